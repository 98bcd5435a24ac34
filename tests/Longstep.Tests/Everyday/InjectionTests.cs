using CsCheck;
using static System.FormattableString;

namespace Longstep.Tests.Everyday;

/// <summary>What the data inject is what the totals gain, whenever it happens and however briefly.</summary>
public sealed class InjectionTests : IDisposable
{
    private const double End = 10,
        Amount = 1e-3;

    // A closed rod that starts at 0. Each test injects the same amount, in the time from "start" to "stop".
    private const string Rod = """
        [equation]
        type = "advection-diffusion"
        velocity = 0
        viscosity = 0.1
        [constants]
        width = "stop - start"
        strip = "if(from < x < to, 1/(to - from), 0)"
        box = "if(start < t < stop, amount/width, 0)"
        bell = "amount*exp(-((t - start)/width)^2)/(width*sqrt(pi))"
        [mesh]
        domain = [0, 1]
        elements = 9
        degree = 4
        [initial]
        u = 0
        [boundary]
        left = { flux = 0 }
        right = { flux = 0 }
        """;

    private static readonly string[] Basin = ["equation={type=shallow-water, gravity=1}", "initial={h=1, v=0}"];

    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("boundary.left.flux=box")]
    [InlineData("boundary.right.flux=-bell")]
    [InlineData("equation.source=bell*2*x")]
    [InlineData("equation.source=box*strip")]
    [InlineData("equation.source=2*box", "equation.area=x")]
    [InlineData("equation.source=box*strip*2/(from + to)", "equation.area=x")]
    [InlineData("equation.source=box*if(x < to, 3/to^3, 0)", "equation.area=x^2")]
    [InlineData("equation.source=box*if(x < to/9, 3/(to/9)^3, 0)", "equation.area=x^2")]
    [InlineData("equation.source=box*strip", "mesh.operators=grid")]
    [InlineData("equation.source=box*if(x < to/9, 3/(to/9)^3, 0)", "equation.area=x^2", "mesh.operators=grid")]
    [InlineData("boundary.right.flux=-box/3", "equation.area=1 + 2*x")]
    public void ARodGainsWhatAFormulaInjects(params string[] settings) =>
        Assert.All(Pulses(shortest: -5), pulse => AssertGain(Load(pulse, settings)));

    [Theory]
    [InlineData("boundary={left={q=box}, right=wall}")]
    [InlineData("boundary={left=wall, right={q=-bell}}")]
    [InlineData("boundary={left=wall, right=wall}", "equation.source={h=box*strip}")]
    public void ABasinGainsWhatAFormulaInjects(params string[] settings) =>
        Assert.All(Pulses(shortest: -3), pulse => AssertGain(Load(pulse, [.. Basin, .. settings])));

    [Fact]
    public void ABasinGainsWhatARecordInjects() => Assert.All(Pulses(shortest: -3), pulse =>
        {
            double q = Amount / (pulse.Stop - pulse.Start);
            (double T, double Q)[] rows =
            [
                (0, 0),
                (pulse.Start, 0),
                (pulse.Start, q),
                (pulse.Stop, q),
                (pulse.Stop, 0),
                (End, 0),
            ];
            folder.Write(
                "gate.csv",
                string.Join('\n', rows.Select(row => Invariant($"{row.T},{row.Q}")).Prepend("t,q"))
            );
            AssertGain(Load(pulse, [.. Basin, "boundary={left={file=gate.csv}, right=wall}"]));
        });

    // A delegate can only be sampled, so its pulses are no shorter than the manual promises to find.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ARodGainsWhatADelegateInjects(bool isSmooth) => Assert.All(Pulses(shortest: -3.7), pulse =>
        {
            double width = pulse.Stop - pulse.Start;
            double Shape(double s) =>
                isSmooth ? Math.Exp(-s * s) / Math.Sqrt(Math.PI)
                : s is > 0 and < 1 ? 1
                : 0;
            AssertGain(
                Load(pulse) with
                {
                    Left = Boundary.Flux(t => Amount / width * Shape((t - pulse.Start) / width)),
                }
            );
        });

    /// <summary>Pulses that last from 10^shortest of the run to a hundredth of it.</summary>
    private static IEnumerable<Pulse> Pulses(double shortest)
    {
        Gen<double> part = Gen.Int[0, 100_000].Select(count => count / 100_000.0);
        var pulses = Gen.Select(part, part, part, part, (time, length, place, size) =>
        {
            double start = End * (0.07 + 0.86 * time),
                width = End * Math.Pow(10, double.Lerp(shortest, -2, length));
            return new Pulse(start, start + width, 0.7 * place, 0.7 * place + 0.01 + 0.25 * size);
        });
        return Seeded.Draw(pulses, 6);
    }

    private static void AssertGain(Problem problem)
    {
        using var simulation = new Simulation(problem);
        double before = simulation.Totals()[0];
        simulation.Finish();
        Assert.Equal(Amount, simulation.Totals()[0] - before, 1e-5 * Amount);
    }

    private Problem Load(Pulse pulse, params string[] settings) =>
        folder
            .Load(
                Rod,
                [
                    Invariant($"constants.start={pulse.Start}"),
                    Invariant($"constants.stop={pulse.Stop}"),
                    Invariant($"constants.from={pulse.From}"),
                    Invariant($"constants.to={pulse.To}"),
                    Invariant($"constants.amount={Amount}"),
                    Invariant($"time.end={End}"),
                    .. settings,
                ]
            )
            .Problem;

    private sealed record Pulse(double Start, double Stop, double From, double To);
}
