namespace Longstep.Tests.Grids;

/// <summary>Runs toward a steady state on grids.</summary>
public class SteadyTests
{
    private const string Plate = """
        equation = { type = "advection-diffusion", velocity = [0, 0], viscosity = 1 }
        mesh = { domain = [[0, 1], [0, 1]], elements = 3, degree = 6, grading = [1, 30], focus = [[], 0] }
        constants = { s = "exp(x)*sin(y)" }
        initial = { u = 0 }
        exact = { u = "s" }
        boundary = { default = { u = "s" } }
        time = { until = "steady" }
        """;

    [Fact]
    public void TheFrictionOnAFlatPlateIsBlasiuss()
    {
        using var run = new GridSimulation(Flows.Example("flat-plate"));
        run.AdvanceTo(double.MaxValue, cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(run.Statistics.Residual!.Value, 0, 1e-8);
        Assert.InRange(run.Statistics.Steps, 1, 40);
        (string[] columns, double[][] rows) = run.Inner.SurfaceTable("plate");
        Assert.All(rows.Where(row => row[0] is > 0.1 and < 0.9), row =>
            Assert.InRange(
                2 * row[Array.IndexOf(columns, "friction_x")] / (0.664 / Math.Sqrt(1e5 * row[0])),
                0.98,
                1.02
            )
        );
    }

    [Fact]
    public void ACavityKeepsItsMass()
    {
        using var run = new GridSimulation(Flows.Example("cavity", "time.until=steady", "mesh.elements=6"));
        double mass = run.Totals()[0];
        run.AdvanceTo(double.MaxValue, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(mass, run.Totals()[0], 1e-13);

        // Ghia, Ghia and Shin (1982).
        Assert.Equal(-0.20581, run.Sample(0.5, 0.5)[1], 0.01);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void LaplacesEquationIsSolvedInAnyUnitOfTime(double diffusivity)
    {
        GridSolution solution = Flows
            .Parse(Plate, FormattableString.Invariant($"equation.viscosity={diffusivity}"))
            .Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-6);
        Assert.InRange(solution.Statistics.Steps, 1, 40);
    }

    [Fact]
    public void ASlowDriftIsNotTakenForRest()
    {
        // Insulated walls let the layers fade quickly, and leave a heating that never ends.
        GridProblem problem = Flows.Parse(
            Plate,
            "boundary.default={gradient=0}",
            "initial.u=1 + cos(9*y)",
            "equation.source=1e-6",
            "time.most_steps=60"
        );
        var error = Assert.Throws<SimulationException>(() =>
            problem.Solve(cancellation: TestContext.Current.CancellationToken)
        );
        Assert.Contains("no steady state was found", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AStateThatIsSteadyAlreadyIsLeftAlone()
    {
        GridSolution solution = Flows
            .Parse(Plate, "constants.s=1 + x", "initial.u=s")
            .Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-10);
    }

    [Theory]
    [InlineData("constants.s=sin(t)", "depends on t")]
    [InlineData("time.cfl=2", "remove time.cfl")]
    [InlineData("time.residual=2", "must be from")]
    public void WhatCannotBeSteadyIsRefused(string setting, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    Flows.Parse(Plate, setting).Solve(cancellation: TestContext.Current.CancellationToken)
                )
                .Message,
            StringComparison.Ordinal
        );
}
