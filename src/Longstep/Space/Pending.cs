namespace Longstep;

internal static class Pending
{
    public static Expr HyperbolicityDoubt(this CustomLaw law, Expr[] u, Expr x, Expr t) => 0;

    public static string? NotHyperbolic(this CustomLaw law, ReadOnlySpan<double> u, double x, double t) => null;
}
