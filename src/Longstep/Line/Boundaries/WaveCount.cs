using MathNet.Numerics.LinearAlgebra;

namespace Longstep;

/// <summary>
/// The waves at a boundary. Each one that enters needs a condition, and one that stands may have one.
/// </summary>
internal sealed record WaveCount(int Entering, int Standing)
{
    // Relative to the fastest: a wave this slow stands. A choked inlet hovers about there.
    private const double StandingSpeed = 0.02;

    /// <summary>For a conserved state, at the time that the boundary has loaded last.</summary>
    public static WaveCount At(BoundaryFace end, Expr[] state) =>
        Of(end.Evaluate(end.TapeOf(end.Point.Law.Jacobian(state, end.Point.Site))), end.Point.Normal);

    /// <summary>From the Jacobian along a normal that points out (1) or in (-1).</summary>
    public static WaveCount Of(double[] jacobian, double outward)
    {
        int size = Blocks.SizeOf(jacobian.Length);
        if (!Array.TrueForAll(jacobian, double.IsFinite))
        {
            return new(0, size);
        }

        IEnumerable<double> speeds =
            size == 1
                ? jacobian
                : Matrix<double>
                    .Build.DenseOfRowMajor(size, size, jacobian)
                    .Evd(Symmetricity.Asymmetric)
                    .EigenValues.Select(value => value.Real);
        double[] inward = [.. speeds.Select(speed => -outward * speed)];
        double slowest = StandingSpeed * inward.Max(Math.Abs);
        return new(inward.Count(speed => speed > slowest), inward.Count(speed => Math.Abs(speed) <= slowest));
    }

    /// <summary>Whether a boundary gives values, but not for every variable.</summary>
    public static bool IsPartial(BoundaryFace end) =>
        end.Demands.Count(demand => demand.Kind == ConditionKind.Value) is > 0 and var values
        && values < end.Point.Size;

    /// <summary>
    /// Why such a boundary has too few or too many conditions for the state loaded last, or null if it has not.
    /// </summary>
    public static string? Mismatch(BoundaryFace end) =>
        Mismatch(end.Point, end.Demands, At(end, end.Closure.Value), At(end, end.Point.Inner));

    /// <summary>
    /// The same from the waves of the state on the boundary and of the one inside. The shear waves of a fluid need no
    /// condition.
    /// </summary>
    public static string? Mismatch(
        BoundaryPoint point,
        Demand[] demands,
        WaveCount onBoundary,
        WaveCount inside,
        int shearWaves = 0
    )
    {
        int given = demands.Length;
        int needed = Math.Max(onBoundary.Entering, inside.Entering);
        needed -=
            needed > shearWaves + 1 ? shearWaves
            : needed > 1 && shearWaves > 0 ? needed - 1
            : 0;
        string names = string.Join(", ", demands.Select(demand => demand.Name));
        string Describe(int waves) =>
            $"{point.Key} gives {Count(given, "condition")} ({names}), but {Count(waves, "wave")} {(waves == 1 ? "enters" : "enter")} there, so it needs {waves}";
        if (given < needed)
        {
            return $"{Describe(needed)}; add {needed - given}.";
        }

        // Diffusion takes conditions of its own. Where no wave enters, a back pressure may still send in a shock.
        bool isTooMany =
            !point.Traits.HasDiffusion && onBoundary.Entering > 0 && given > onBoundary.Entering + onBoundary.Standing;
        return isTooMany
            ? $"{Describe(onBoundary.Entering)}; remove {given - onBoundary.Entering}, or give the whole state outside."
            : null;
    }

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
