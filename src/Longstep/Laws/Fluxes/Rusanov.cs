namespace Longstep;

/// <summary>The flux of Rusanov (1961): the mean, damped as by the fastest wave.</summary>
internal static class Rusanov
{
    public static RiemannSolver Solver { get; } = new(NumericalFlux.Rusanov, Flux, TellsWavesApart: false);

    private static Expr[] Flux(RiemannProblem face)
    {
        Expr speed = face.Law.SpeedBetween(face.LeftState, face.RightState, face.At);
        Expr[] fromLeft = face.Flux(face.Left),
            fromRight = face.Flux(face.Right);
        return Expr.Build(fromLeft.Length, c =>
            0.5 * (fromLeft[c] + fromRight[c] - speed * (face.Right[c] - face.Left[c]))
        );
    }
}
