namespace Longstep.Tests;

/// <summary>A state that a run cannot go on from is named alike by both sets of operators.</summary>
public sealed class AdmissibilityTests
{
    public static TheoryData<string> Operators => ["line", "grid"];

    [Theory]
    [MemberData(nameof(Operators))]
    public void ALawThatStopsBeingHyperbolicEndsTheRunAtThatTime(string operators)
    {
        SimulationException error = Failure("acoustics", operators, "equation.flux=[v, p*(0.2 - t)]");
        Assert.Contains("not hyperbolic", error.Message, StringComparison.Ordinal);
        Assert.Equal(0.2, error.Time, 0.01);
    }

    [Theory]
    [MemberData(nameof(Operators))]
    public void AnUnstableScalarIsStoppedLongBeforeItOverflows(string operators)
    {
        SimulationException error = Failure(
            "wave-packet",
            operators,
            "shock_capturing.method=none",
            "time={end=10, method=tvd-rk3, cfl=2}"
        );
        Assert.Contains("u has blown up to", error.Message, StringComparison.Ordinal);
    }

    private static SimulationException Failure(string example, string operators, params string[] settings) =>
        Assert.Throws<SimulationException>(
            Case.Load(example, [$"mesh.operators={operators}", .. settings]).Problem.Run
        );
}
