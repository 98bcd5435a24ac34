using Longstep.Tests.Everyday;
using static Longstep.Tests.Problems;

namespace Longstep.Tests;

/// <summary>Runs to a steady state, and imex-lines, in one dimension.</summary>
public sealed class SteadyMarchTests
{
    [Theory]
    [InlineData("danckwerts-reactor")]
    [InlineData("fanno-subsonic")]
    [InlineData("nozzle-back-pressure")]
    [InlineData("macdonald-channel")]
    [InlineData("flume-with-sill")]
    public void AFlowThatSettlesReachesItsKnownAnswerInFewSteps(string name)
    {
        Solution solution = Steady(name).Run();
        Assert.InRange(solution.Statistics.Steps, 1, 60);
        Assert.InRange(solution.Statistics.Residual!.Value, 0, 1e-8);
        string file = Path.Combine(AppContext.BaseDirectory, "Everyday", "Cases", name + ".toml");
        Assert.All(Check.ReadAll(File.ReadLines(file)).Select(check => check.Judge(Profile.Of(solution))), verdict =>
            Assert.True(verdict.Holds, verdict.Line)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(13)]
    public void OnARingItKeepsTheTotal(int elements)
    {
        Solution solution = new Problem
        {
            Law = new Burgers(0.1),
            Mesh = Mesh.Uniform(0, 1, elements, 8),
            Initial = x => [2 + Math.Sin(2 * Math.PI * x)],
            Time = TimeSettings.Steady(),
        }.Run();
        Assert.All(solution["u"], u => Assert.Equal(2, u, 1e-7));
    }

    [Fact]
    public void ItResumesToTheSameBits()
    {
        Problem problem = Steady("rayleigh-heating");
        using var whole = new Simulation(problem);
        whole.AdvanceTo(5, cancellation: TestContext.Current.CancellationToken);
        using var resumed = Simulation.Resume(problem, whole.Save());
        whole.Finish();
        resumed.Finish();
        Assert.Equal(whole.Save().Conserved, resumed.Save().Conserved);
    }

    [Fact]
    public void ARodThatIsHeatedForEverHasNone()
    {
        Problem problem = Case.Parse(
            """
            equation = { type = "advection-diffusion", velocity = 0, viscosity = 1, source = 1 }
            mesh = { domain = [0, 1], elements = 4, degree = 3 }
            initial.u = 1
            time = { until = "steady", most_steps = 200 }
            """
        ).Problem;
        Assert.Contains(
            "no steady state",
            Assert.Throws<SimulationException>(problem.Run).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void DataThatChangeAreRefused() =>
        Assert.Equal("time.until", Assert.Throws<InputException>(Steady("pulse-train").Run).Key);

    [Fact]
    public void ImexLinesStepsFarBeyondTheExplicitLimit()
    {
        Solution solution = Case.Load("viscous-shock", "time.method=imex-lines", "time.steps=40").Problem.Run();
        Assert.Equal(ImplicitOperator.Newton, solution.Problem.Operator);
        Assert.InRange(solution.Statistics.CflMax, 50, 1e4);
        Assert.InRange(solution.Errors["rho"].L2, 0, 1e-6);
    }

    private static Problem Steady(string name) => EverydayCaseTests.Load(name) with { Time = TimeSettings.Steady() };
}
