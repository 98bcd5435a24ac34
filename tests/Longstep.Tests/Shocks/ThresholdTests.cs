namespace Longstep.Tests;

/// <summary>Each of these goes wrong without one of the thresholds of shock capturing, which it names.</summary>
public sealed unsafe class ThresholdTests
{
    // DgGuard.MostOvershoot
    [Fact]
    public void LongStepsKeepANonConvexLawInTheRangeOfItsData()
    {
        Solution solution = Load(
                30,
                "equation={type=custom, variables=[u], flux=[sin(u)]}",
                "initial.u=if(x < 0.4, 0.785, 11)",
                "boundary={left=fixed, right=fixed}",
                "time={end=0.1, cfl=6}"
            )
            .Run();
        Assert.All(solution["u"], u => Assert.InRange(u, 0.785 - 0.05, 11 + 0.05));
    }

    // StepControl.Outrun
    [Fact]
    public void StepsByCflNumberFollowAFloodIntoADryBasin()
    {
        using var simulation = new Simulation(
            Load(
                20,
                "equation.type=shallow-water",
                "initial={h=0, v=0}",
                "boundary={left={q=1}, right=wall}",
                "time={end=2, cfl=1, method=si2-2}"
            )
        );
        simulation.AdvanceTo(0.1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0.1, simulation.Totals()[0], 0.002);
    }

    // Capturing.RobustPeclet. Artificial viscosity would take 60 times as many rates.
    [Fact]
    public void AMildlyViscousShockTubeRunsAtThePaceOfItsWaves()
    {
        Solution solution = Load(
                20,
                "equation={type=navier-stokes, viscosity=0.001, gas_constant=1}",
                "initial={rho=if(x < 0.3, 1, 0.1), v=0, p=if(x < 0.3, 1, 0.1)}",
                "boundary={left=wall, right=wall}",
                "time.end=0.2"
            )
            .Run();
        Assert.InRange(solution.Statistics.RhsEvaluations, 1, 1000);
    }

    // DgPolicy.FirstCut
    [Fact]
    public void AutomaticStepsAreWithinTwoPercentOfTheShortOnesOfAnExplicitMethod()
    {
        static double Error(string time) => Case.Load("sod-paper", time).Problem.Run().Errors["rho"].L1;
        Assert.InRange(Error("time={end=0.2}"), 0, 1.02 * Error("time={end=0.2, method=tvd-rk3, steps=1500}"));
    }

    // Reconstruction.Steepness. The steep reach makes roll waves of whatever the sonic point sheds.
    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void AFlowThroughASonicPointOnNodalSubcellsComesToRest(int degree)
    {
        Solution solution = Everyday.EverydayCaseTests.Load("mild-to-steep", $"mesh.degree={degree}").Run();
        double[] below = solution.Sample(1900);
        Assert.Equal(2, below[0] * below[1], 1e-4);
    }

    // ShockSensor.SecondMode
    [Fact]
    public void TheSensorFindsAFrontInTheMiddleOfAnElement()
    {
        using var simulation = new Simulation(
            Load(
                9,
                "equation.type=burgers",
                "initial.u=1 - 2*x",
                "boundary={left=outflow, right=outflow}",
                "time.end=1"
            )
        );
        Layout layout = simulation.System.Space.Layout;
        Field front = layout.Pack(layout.Nodes, (element, node) => Math.Tanh(1000 * (0.5 - layout.X(element, node))));
        Assert.True(simulation.System.Capturing.Sensor!.Sense(front.Pointer, 0));
    }

    private static Problem Load(int elements, params string[] settings) =>
        Case.Parse("", [$"mesh={{domain=[0, 1], elements={elements}, degree=4}}", .. settings]).Problem;
}
