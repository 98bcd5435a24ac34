namespace Longstep;

/// <summary>A flux across a face, toward its right side: one formula for each conserved variable.</summary>
/// <example><code>FaceFlux central = face => [(face.Flux(face.Left)[0] + face.Flux(face.Right)[0]) / 2];</code></example>
public delegate Expr[] FaceFlux(RiemannProblem face);

/// <summary>The two states that meet at a face, and the law along its normal, as formulas.</summary>
public sealed class RiemannProblem
{
    internal RiemannProblem(Law law, Expr[] left, Expr[] right, Site at) =>
        (Law, LeftState, RightState, At) = (law, left, right, at);

    /// <summary>The conserved variables on the left.</summary>
    public IReadOnlyList<Expr> Left => LeftState;

    /// <summary>The conserved variables on the right.</summary>
    public IReadOnlyList<Expr> Right => RightState;

    /// <summary>The unit normal, which points from the left side to the right.</summary>
    public IReadOnlyList<Expr> Normal => At.Normal;

    internal Law Law { get; }

    internal Expr[] LeftState { get; }

    internal Expr[] RightState { get; }

    internal Site At { get; }

    /// <summary>The law's flux of a conserved state.</summary>
    public Expr[] Flux(IReadOnlyList<Expr> state) => Law.Flux([.. state], At);

    /// <summary>The speeds of the slowest and the fastest wave of a conserved state.</summary>
    public (Expr Least, Expr Most) Speeds(IReadOnlyList<Expr> state) => Law.Speeds([.. state], At);
}
