using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The mean of the diffusion matrix on the straight way between two states. Times their difference, it is the
/// difference of Kirchhoff's potential, which is continuous even where the diffusion vanishes or jumps.
/// </summary>
internal static class MeanDiffusion
{
    private const int PointsPerPiece = 3,
        MostCuts = 4;

    public static Expr[] Between(Law law, Expr[] from, Expr[] to, Site at)
    {
        Expr[] u = Symbols(law.Size);
        Expr[] matrix = law.DiffusionMatrix(u, at);
        List<Expr> cuts = [0, .. Cuts(matrix, u, from, to), 1];
        (double[] points, double[] weights) = Quadrature.Gauss(PointsPerPiece);
        Expr[] mean = Blocks.Zeros(matrix.Length);
        for (int piece = 0; piece + 1 < cuts.Count; piece++)
        {
            Expr length = cuts[piece + 1] - cuts[piece];
            for (int q = 0; q < points.Length; q++)
            {
                Expr way = cuts[piece] + (points[q] + 1) / 2 * length;
                Expr[] value = Calculus.Substitute(matrix, u, Build(u.Length, c => from[c] + way * (to[c] - from[c])));
                mean = Build(mean.Length, entry => mean[entry] + weights[q] / 2 * length * value[entry]);
            }
        }

        return mean;
    }

    /// <summary>How far along the way the formulas switch branches, in ascending order.</summary>
    private static Expr[] Cuts(Expr[] matrix, Expr[] u, Expr[] from, Expr[] to)
    {
        bool IsLinear(Expr gap) => Calculus.DependsOn([gap], u) && !Calculus.DependsOn(Calculus.Jacobian([gap], u), u);
        Expr[] gaps = [.. Calculus.Switches(matrix).Where(IsLinear).Take(MostCuts)];
        Expr[] before = Calculus.Substitute(gaps, u, from),
            after = Calculus.Substitute(gaps, u, to);
        Expr[] cuts = Build(gaps.Length, i => Smaller(Larger(before[i] / (before[i] - after[i]), 0), 1));
        for (int last = cuts.Length - 1; last > 0; last--)
        {
            for (int i = 0; i < last; i++)
            {
                (cuts[i], cuts[i + 1]) = (Smaller(cuts[i], cuts[i + 1]), Larger(cuts[i], cuts[i + 1]));
            }
        }

        return cuts;
    }
}
