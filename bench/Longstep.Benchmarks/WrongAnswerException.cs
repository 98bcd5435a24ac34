namespace Longstep.Benchmarks;

/// <summary>A run's answer is not good enough for its time to count.</summary>
internal sealed class WrongAnswerException(string message) : Exception(message)
{
    public static double Check(double error, double bound, string what) =>
        error <= bound
            ? error
            : throw new WrongAnswerException($"{what} has an error of {error:0.0e0}, above {bound:0.0e0}");
}
