namespace Longstep.Tests;

public class OwnSystemTests
{
    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryMethodMeetsATolerance(Method method) =>
        Assert.InRange(
            ScalarOde
                .Nonlinear()
                .Run(
                    new()
                    {
                        End = 2,
                        Method = method,
                        Tolerance = 1e-3,
                    }
                )
                .Error,
            0,
            1e-2
        );

    [Fact]
    public void TheErrorFallsWithTheTolerance()
    {
        double[] tolerances = [1e-3, 1e-6, 1e-9, 1e-12],
            errors =

            [
                .. tolerances.Select(tolerance =>
                    ScalarOde.Nonlinear().Run(new() { End = 10, Tolerance = tolerance }).Error
                ),
            ];
        Assert.All(tolerances.Zip(errors), pair => Assert.InRange(pair.Second, 0, 100 * pair.First));
        Assert.Equal(errors.OrderDescending(), errors);
    }

    [Fact]
    public void AStiffEquationTakesLongSteps()
    {
        Assert.InRange(
            ScalarOde
                .Stiff(1e6)
                .Run(
                    new()
                    {
                        End = 10,
                        Steps = 10,
                        Nodes = 4,
                    }
                )
                .Error,
            0,
            1e-6
        );
        (double error, RunStatistics cost) = ScalarOde.Stiff(1e6).Run(new() { End = 10, Tolerance = 1e-6 });
        Assert.InRange(error, 0, 1e-6);
        Assert.InRange(cost.Steps + cost.RejectedSteps, 1, 200);
    }

    [Theory]
    [InlineData(1, 1.0 / 65, 65)]
    [InlineData(2, 0.005, 400)]
    [InlineData(1, 0.3, 4)]
    public void FixedStepsLeaveNoSliver(double end, double dt, int steps) =>
        Assert.Equal(
            steps,
            ScalarOde
                .Nonlinear()
                .Run(
                    new()
                    {
                        End = end,
                        Dt = dt,
                        Nodes = 2,
                    }
                )
                .Cost.Steps
        );

    [Theory]
    [InlineData(20)]
    [InlineData(null)]
    public void ATimeBetweenStepsIsHitExactly(int? steps)
    {
        var stepper = new TimeStepper(ScalarOde.Nonlinear(), [ScalarOde.Wave(0)], new() { End = 2, Steps = steps });
        stepper.AdvanceTo(0.777, TestContext.Current.CancellationToken);
        Assert.Equal(0.777, stepper.Time);
        Assert.Equal(ScalarOde.Wave(0.777), stepper.State[0], 1e-6);
    }

    [Fact]
    public void ASingularityEndsTheRunWithItsLastGoodState()
    {
        var stepper = new TimeStepper(new ScalarOde((u, _) => u * u, _ => 0, _ => 0), [1], new() { End = 2 });
        SimulationException failure = Assert.Throws<SimulationException>(() =>
            stepper.AdvanceTo(2, TestContext.Current.CancellationToken)
        );
        Assert.Equal(1, failure.Time, 1e-3);
        Assert.True(double.IsFinite(stepper.State[0]) && !stepper.IsFinished);
    }

    [Fact]
    public void AStateOfTheWrongLengthIsRefused() =>
        Assert.Equal(
            "initial",
            Assert.Throws<InputException>(() => new TimeStepper(ScalarOde.Nonlinear(), [1, 2], new() { End = 1 })).Key
        );
}
