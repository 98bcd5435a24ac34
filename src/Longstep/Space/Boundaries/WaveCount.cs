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
    public static WaveCount At(BoundaryFace end, Expr[] state)
    {
        (BoundaryPoint point, int size) = (end.Point, end.Point.Size);
        double[] jacobian = end.Evaluate(end.TapeOf(point.Law.Jacobian(state, point.Site)));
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
        double[] inward = [.. speeds.Select(speed => -point.Normal * speed)];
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
    public static string? Mismatch(BoundaryFace end)
    {
        WaveCount onBoundary = At(end, end.Closure.Value);
        int given = end.Demands.Length,
            needed = Math.Max(onBoundary.Entering, At(end, end.Point.Inner).Entering);
        string names = string.Join(", ", end.Demands.Select(demand => demand.Name));
        string Describe(int waves) =>
            $"{end.Point.Key} gives {Count(given, "condition")} ({names}), but {Count(waves, "wave")} {(waves == 1 ? "enters" : "enter")} there, so it needs {waves}";
        if (given < needed)
        {
            return $"{Describe(needed)}; add {needed - given}.";
        }

        // Diffusion takes conditions of its own. Where no wave enters, a back pressure may still send in a shock.
        bool isTooMany =
            !end.Point.Traits.HasDiffusion
            && onBoundary.Entering > 0
            && given > onBoundary.Entering + onBoundary.Standing;
        return isTooMany
            ? $"{Describe(onBoundary.Entering)}; remove {given - onBoundary.Entering}, or give the whole state outside."
            : null;
    }

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
