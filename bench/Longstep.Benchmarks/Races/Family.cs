using System.Text.Json.Serialization;

namespace Longstep.Benchmarks;

/// <summary>Who takes part in a race.</summary>
internal static class Sides
{
    public const string Ours = "Longstep, tuned",
        Defaults = "Longstep, defaults",
        Explicit = "TVD-RK3",
        Cvode = "CVODE",
        Arkode = "ARKODE";

    public static readonly string[] All = [Ours, Explicit, Cvode, Arkode, Defaults];
}

/// <summary>
/// A method with all of its settings but one, its effort: the number of equal steps, or else a tolerance.
/// </summary>
[JsonDerivedType(typeof(OurFamily), "longstep")]
[JsonDerivedType(typeof(SundialsFamily), "sundials")]
internal abstract record Family(bool IsAdaptive)
{
    public abstract string Side { get; }

    public abstract string Name { get; }

    /// <summary>The highest order that it can have with equal steps.</summary>
    public abstract int Order { get; }

    /// <summary>Times the stepping alone, and gives up once it has taken <paramref name="patience"/> seconds.</summary>
    public abstract Outcome Run(Race race, double effort, double patience);

    /// <summary>The families that are worth trying if this one leads.</summary>
    public virtual IEnumerable<Family> Neighbours(Problem problem) => [];
}

/// <summary>All the settings of a run.</summary>
internal sealed record Entry(Family Family, double Effort)
{
    public override string ToString() =>
        Family.IsAdaptive ? $"{Family.Name}, tolerance {Effort:0.#e0}" : $"{Family.Name}, {Effort:N0} steps";
}

/// <summary>What a run took. Its error is infinite if it failed or gave up.</summary>
internal sealed record Outcome(double Seconds, double Error, double SecondsPerStep, bool GaveUp, string Work);
