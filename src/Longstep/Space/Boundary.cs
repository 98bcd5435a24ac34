namespace Longstep;

internal enum BoundaryKind
{
    Periodic,
    Fixed,
    Outflow,
    Wall,
    Data,
    Flux,
    Gradient,
}

/// <summary>What happens at one end of the domain.</summary>
public sealed class Boundary
{
    private Boundary(BoundaryKind kind, params Func<double, double>[] values)
    {
        Kind = kind;
        Values = values;
    }

    /// <summary>The two ends are joined. Both must be periodic.</summary>
    public static Boundary Periodic { get; } = new(BoundaryKind.Periodic);

    /// <summary>The state outside stays what it was at this end at the start.</summary>
    public static Boundary Fixed { get; } = new(BoundaryKind.Fixed);

    /// <summary>Waves leave without reflection, and nothing diffuses through.</summary>
    public static Boundary Outflow { get; } = new(BoundaryKind.Outflow);

    /// <summary>A solid, adiabatic wall. In one dimension slip and no-slip walls are the same.</summary>
    public static Boundary Wall { get; } = new(BoundaryKind.Wall);

    internal BoundaryKind Kind { get; }

    internal Func<double, double>[] Values { get; }

    internal double? Temperature { get; private init; }

    /// <summary>A solid wall held at a temperature, for <see cref="NavierStokes"/>.</summary>
    public static Boundary IsothermalWall(double temperature) => new(BoundaryKind.Wall) { Temperature = temperature };

    /// <summary>The state outside: a function of time for each of <see cref="Law.Variables"/>.</summary>
    public static Boundary Data(params Func<double, double>[] values) => new(BoundaryKind.Data, values);

    /// <summary>The whole flux, convective and diffusive, toward larger x: a function of time for each conserved variable.</summary>
    public static Boundary Flux(params Func<double, double>[] values) => new(BoundaryKind.Flux, values);

    /// <summary>The derivative in x: a function of time for each conserved variable.</summary>
    public static Boundary Gradient(params Func<double, double>[] values) => new(BoundaryKind.Gradient, values);
}
