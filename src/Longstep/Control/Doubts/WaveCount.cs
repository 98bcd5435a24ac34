using MathNet.Numerics.LinearAlgebra;

namespace Longstep;

/// <summary>The waves at a boundary. Each one that enters needs a condition, and one that stands may have one.</summary>
internal sealed record WaveCount(int Entering, int Standing)
{
    // Relative to the fastest: a wave this slow stands. A choked inlet hovers about there.
    private const double StandingSpeed = 0.02;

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

    /// <summary>
    /// Why a boundary has too few or too many conditions for the waves of the state on it and of the one inside, or
    /// null if it has not.
    /// </summary>
    public static string? Mismatch(BoundaryPoint point, Demand[] demands, WaveCount onBoundary, WaveCount inside)
    {
        // A fluid's velocity along the boundary need not be given.
        int shearWaves = point.Law.Fluid is null ? 0 : point.Law.Dimensions - 1;
        int entering = Math.Max(onBoundary.Entering, inside.Entering);
        int needed = Math.Max(entering - shearWaves, Math.Min(entering, 1)),
            given = demands.Length;
        string names = string.Join(", ", demands.Select(demand => demand.Name));
        string Describe(int waves) =>
            $"{point.Key} gives {given} condition{(given == 1 ? "" : "s")} ({names}), but {Enter(waves)} there, so it needs {waves}";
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

    public static string Enter(int waves) => waves == 1 ? "1 wave enters" : $"{waves} waves enter";
}
