namespace Longstep;

// The members that release 1 had for a line.
public sealed partial record Problem
{
    /// <summary><see cref="Grid"/> on a line.</summary>
    /// <exception cref="InputException">The grid is no plain line.</exception>
    public Mesh Mesh
    {
        get => Grid.Line;
        init => Grid = value;
    }

    /// <summary><see cref="InitialAt"/> as a function of x alone.</summary>
    public Func<double, double[]> Initial
    {
        get => x => InitialAt([x]);
        init => InitialAt = x => value(x[0]);
    }

    /// <summary><see cref="ExactAt"/> as a function of x alone.</summary>
    public Func<double, double, double[]>? Exact
    {
        get => ExactAt is { } exact ? (x, t) => exact([x], t) : null;
        init => ExactAt = value is null ? null : (x, t) => value(x[0], t);
    }

    /// <summary>The entry "left" of <see cref="Boundaries"/>.</summary>
    public Boundary Left
    {
        get => BoundaryOn("left");
        init => Boundaries = new Dictionary<string, Boundary>(Boundaries) { ["left"] = value };
    }

    /// <summary>The entry "right" of <see cref="Boundaries"/>.</summary>
    public Boundary Right
    {
        get => BoundaryOn("right");
        init => Boundaries = new Dictionary<string, Boundary>(Boundaries) { ["right"] = value };
    }
}
