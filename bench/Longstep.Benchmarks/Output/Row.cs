namespace Longstep.Benchmarks;

/// <summary>What one side took, in seconds or bytes, and how far its answer was off.</summary>
internal readonly record struct Measure(double Amount, double Error = double.NaN, string Settings = "");

/// <summary>
/// One ratio. It is how many times as fast we are, or, with <see cref="IsCost"/>, how many times as much we take.
/// </summary>
internal sealed record Row(string Work, string Against, double? Target, Measure Ours, Measure Theirs)
{
    public bool IsCost { get; init; }

    public bool IsMemory { get; init; }

    public double Ratio => IsCost ? Ours.Amount / Theirs.Amount : Theirs.Amount / Ours.Amount;

    public string Verdict =>
        Target is null ? ""
        : (IsCost ? Ratio <= Target : Ratio >= Target) ? "met"
        : "missed";
}
