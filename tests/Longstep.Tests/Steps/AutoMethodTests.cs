using Longstep.Tests.Everyday;

namespace Longstep.Tests;

/// <summary>The choice of the method in one dimension.</summary>
public sealed class AutoMethodTests
{
    [Theory]
    [InlineData("sod", Method.Ssprk43)]
    [InlineData("noh-sphere", Method.Ssprk43)]
    [InlineData("faint-sound", Method.Lsrk4)]
    [InlineData("viscous-shock", Method.SdcSi)]
    [InlineData("atmosphere", Method.SdcSi)]
    [InlineData("shock-with-stiff-relaxation", Method.SdcEu)]
    public void AFlowOfOneKindKeepsOneMethod(string name, Method method)
    {
        using var simulation = new Simulation(EverydayCaseTests.Load(name));
        simulation.Finish();
        MethodUse use = Assert.Single(simulation.Methods);
        Assert.Equal((method, simulation.Statistics.Steps), (use.Method, use.Steps));
        Assert.Equal(Method.Auto, simulation.Problem.Time.Method);
    }

    [Fact]
    public void AFlowThatSettlesTurnsToLongSteps()
    {
        // The pulse leaves by t = 1, and explicit steps would need 300 more for each unit of time.
        static double[] Pulse(double x, double t) => [1 + 0.1 * Math.Exp(-400 * Math.Pow(x - 0.4 - t, 2))];
        using var simulation = new Simulation(
            new Problem
            {
                Law = new Burgers(),
                Mesh = Mesh.Uniform(0, 1, 60, 5),
                Initial = x => Pulse(x, 0),
                Left = Boundary.Fixed,
                Right = Boundary.Outflow,
                Time = new() { End = 1000 },
            }
        );
        simulation.Finish();
        Assert.Contains(simulation.Methods, use => use.Method == Method.Lsrk4);
        Assert.InRange(simulation.Statistics.RhsEvaluations, 0, 30_000);
        Assert.All(simulation.Snapshot()["u"], u => Assert.Equal(1, u, 1e-6));
    }

    [Theory]
    [InlineData("toro-1", 40)]
    [InlineData("smooth-wave-after-a-shock", 211)]
    [InlineData("pulse-lorentz", 17)]
    [InlineData("late-pulse-in-a-pipe", 13)]
    [InlineData("macdonald-channel", 61)]
    public void ARunThatIsWatchedAndResumedMakesTheSameChoices(string name, int stepsBetween)
    {
        Problem problem = EverydayCaseTests.Load(name);
        using var whole = new Simulation(problem);
        whole.Finish();

        var pieces = new Simulation(problem);
        while (!pieces.IsFinished)
        {
            pieces.Step();
            pieces.Sample(problem.Mesh.Left);
            if (pieces.Statistics.Steps % stepsBetween == 0)
            {
                using Simulation before = pieces;
                pieces = Simulation.Resume(before.Problem, before.Save());
            }
        }

        using Simulation last = pieces;
        Assert.Equal(whole.Save().Conserved, last.Save().Conserved);
        Assert.Equal(whole.Methods, last.Methods);
    }

    [Fact]
    public void AStateWithoutTheChoosersNumbersResumes()
    {
        Problem problem = Case.Load("acoustics").Problem;
        using var earlier = new Simulation(problem with { Time = problem.Time with { Method = Method.SdcSi } });
        earlier.AdvanceTo(problem.Time.End / 2, cancellation: TestContext.Current.CancellationToken);
        using var resumed = Simulation.Resume(problem, earlier.Save());
        resumed.Finish();
        Assert.Equal(resumed.Statistics.Steps, resumed.Methods.Sum(use => use.Steps));
        Assert.All(resumed.Snapshot().Errors.Values, error => Assert.InRange(error.L1, 0, 2e-6));
    }

    [Theory]
    [InlineData("time.nodes=3")]
    [InlineData("time.sweeps=4")]
    [InlineData("time.points=radau")]
    [InlineData("time.operator=jacobian")]
    [InlineData("time.solver=fgmres")]
    [InlineData("time.steps=100")]
    [InlineData("time.cfl=1")]
    public void GivenStepsAndAnySettingOfSdcAskForSdc(string setting)
    {
        Problem problem = Case.Load("sod", setting).Problem;
        using var simulation = new Simulation(problem);
        Assert.Equal((Method.SdcSi, Method.SdcSi), (problem.Time.Method, simulation.Problem.Time.Method));
    }

    /// <summary>From explicit steps at the waves' limit, through shorter ones, to SDC.</summary>
    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-4)]
    [InlineData(2e-3)]
    public void AViscousShockTubeComesOutAsWithSdc(double viscosity)
    {
        string equation = FormattableString.Invariant($"equation={{type=navier-stokes, viscosity={viscosity}}}");
        IReadOnlyList<double> Density(params string[] settings) =>
            Case.Load("sod", [equation, "mesh.elements=40", .. settings]).Problem.Run()["rho"];
        double distance = Density().Zip(Density("time.method=sdc-si"), (a, b) => Math.Abs(a - b)).Average();
        Assert.InRange(distance, 0, 2e-4);
    }

    [Theory]
    [InlineData("", 1.1)]
    [InlineData("x", 1.7)]
    [InlineData("x^2", 1.6)]
    public unsafe void TheStiffnessBoundsTheFastestModeOfDiffusion(string area, double slack)
    {
        foreach (int degree in (int[])[1, 2, 3, 5, 8, 15])
        {
            Problem problem = Case.Parse(
                $$"""
                equation = { type = "advection-diffusion", velocity = 0, viscosity = 3{{(
                    area == "" ? "" : $", area = '{area}'"
                )}} }
                mesh = { domain = [0, 2], elements = 6, degree = {{degree}} }
                initial.u = 0
                boundary = { left = "outflow", right = "fixed" }
                time.end = 1
                shock_capturing.method = "none"
                """
            ).Problem;
            using var simulation = new Simulation(problem);
            double bound = new Stiffness(simulation.System.Space).Of(simulation.State.Pointer, 0);
            Assert.InRange(FastestRate(simulation.System), bound / slack, bound);
        }
    }

    private static double FastestRate(DgSystem system)
    {
        double[] mode = [.. Enumerable.Range(0, system.Length).Select(i => Math.Sin(1 + i * i))];
        double size = 0;
        for (int i = 0; i < 200; i++)
        {
            var result = new Field(mode.Length);
            system.AddImplicit(Field.Of(mode), 0, result);
            double[] rate = result.Span.ToArray();
            size = Math.Sqrt(rate.Sum(value => value * value));
            mode = Array.ConvertAll(rate, value => value / size);
        }

        return size;
    }
}
