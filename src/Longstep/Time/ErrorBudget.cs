namespace Longstep;

/// <summary>How the tolerance of a whole run is spent on its steps.</summary>
/// <param name="Tolerance">The relative error to aim for at the end.</param>
/// <param name="End">The length of the run.</param>
/// <param name="LeastError">The error in a step below which nothing is gained.</param>
internal readonly record struct ErrorBudget(double Tolerance, double End, double LeastError)
{
    // A step gets its part of the run, but no less than this, or a fast transient would stall it.
    private const double LeastPart = 1e-3;

    private const double LeastAllowance = 5e-14;

    // Steps aim at the first multiple of their allowance, and stand up to the second.
    private const double Aim = 0.4,
        Slack = 2;

    private const double LeastGrowth = 0.2,
        MostGrowth = 4;

    // A change of the step between these factors is not worth new factorizations.
    private const double SlightLoss = 0.97,
        SlightGain = 1.1;

    /// <summary>
    /// The step to try after one of length <paramref name="dt"/>, which may have been cut short of its proposal.
    /// </summary>
    public static double NextLength(double dt, double proposal, double growth, bool stands)
    {
        double length = dt * (growth > LeastGrowth ? Math.Min(growth, MostGrowth) : LeastGrowth);
        bool keeps = stands && growth >= SlightLoss && length < SlightGain * proposal;
        return keeps ? proposal : length;
    }

    /// <summary>
    /// What an unfinished iteration may leave in a step. It is mostly in stiff modes, which decay, so it adds up more
    /// slowly than the steps.
    /// </summary>
    public double Iteration(double dt) => AtLeastFloor(0.5 * Tolerance * Math.Sqrt(Part(dt)));

    /// <summary>
    /// Whether a step's errors are within their allowances, and by what factor its length would meet them best.
    /// </summary>
    public (bool IsMet, double Growth) Judge(double dt, ErrorEstimate truncation, ErrorEstimate iteration)
    {
        double truncated = truncation.Size / AtLeastFloor(Tolerance * Part(dt));
        double unfinished = iteration.Size / Iteration(dt);
        double growth = Math.Min(Growth(truncated, truncation.Power), Growth(unfinished, iteration.Power));
        return (Math.Max(truncated, unfinished) <= Slack, growth);
    }

    // The allowance grows with the step, which takes one off the power.
    private static double Growth(double excess, double power) => Math.Pow(Aim / excess, 1 / Math.Max(power - 1, 1));

    private double AtLeastFloor(double error) => Math.Max(error, Math.Max(LeastError, LeastAllowance));

    private double Part(double dt) => Math.Max(dt / End, LeastPart);
}
