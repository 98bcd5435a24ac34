using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The flux of Harten, Lax and van Leer (1983): one mean state between the slowest and the fastest wave, whose speeds
/// are bounded as by Davis (1988).
/// </summary>
internal static class Hll
{
    public static RiemannSolver Solver { get; } = new(NumericalFlux.Hll, Flux, TellsWavesApart: false);

    public static Expr[] Flux(RiemannProblem face)
    {
        (Expr Least, Expr Most)[] speeds =
        [
            .. face.Law.StatesBetween(face.LeftState, face.RightState).Select(face.Speeds),
        ];
        Expr slowest = Smaller(speeds.Select(range => range.Least).Aggregate(Smaller), 0);
        Expr fastest = Larger(speeds.Select(range => range.Most).Aggregate(Larger), 0);
        Expr[] fromLeft = face.Flux(face.Left),
            fromRight = face.Flux(face.Right);

        // Where no wave moves, the flux is still that of the law.
        Expr rightWeight = If(fastest > slowest, slowest / (slowest - fastest), 0.5);
        return Build(fromLeft.Length, c =>
            fromLeft[c] + rightWeight * (fromRight[c] - fromLeft[c] - fastest * (face.Right[c] - face.Left[c]))
        );
    }
}
