using Longstep.Tests.Grids;

namespace Longstep.Tests.Processes;

/// <summary>Implicit runs on several processes agree with those on one, as far as their solvers go.</summary>
public sealed class SharedImplicitTests
{
    // A layer on the lower wall, which sets the explicit step.
    private const string Layer = """
        equation = { type = "advection-diffusion", velocity = [1, 0.1], viscosity = 0.02 }
        mesh = { domain = [[0, 1], [0, 1]], elements = [5, 6], degree = 3, map = ["x", "(exp(6*y) - 1)/(exp(6) - 1)"] }
        initial.u = "y*(1 + 0.3*sin(2*pi*x))"
        boundary = { default = "periodic", bottom = { u = 0 }, top = { u = "1 + 0.3*sin(2*pi*x)" } }
        shock_capturing.method = "none"
        time.end = 0.05
        """;

    // No line is cut, so the lines' solves do the same arithmetic.
    [Theory]
    [InlineData(3, "time.method=imex-lines")]
    [InlineData(7, "time.method=auto")]
    public void StepsAlongLinesGiveTheSameBits(int count, string method)
    {
        (double[] alone, RunStatistics cost) = Solve(1, method);
        (double[] shared, RunStatistics sharedCost) = Solve(count, method);
        Assert.InRange(cost.Factorizations, 1, cost.Steps + cost.RejectedSteps);
        Assert.Equal(cost with { Seconds = 0 }, sharedCost with { Seconds = 0 });
        Assert.Equal(alone, shared);
    }

    [Theory]
    [InlineData(3, 1e-6, "time.method=sdc-si", "time.operator=newton", "time.tolerance=1e-6")]
    [InlineData(2, 1e-5, "time.method=sdc-si", "time.tolerance=1e-5", "time.end=0.002")]
    [InlineData(3, 1e-8, "time.end=", "time.until=steady", "time.residual=1e-11")]
    public void KrylovSolvesAgreeToTheirTolerance(int count, double tolerance, params string[] settings)
    {
        (double[] alone, _) = Solve(1, settings);
        (double[] shared, RunStatistics cost) = Solve(count, settings);
        Assert.True(cost.LinearIterations > 0);
        Assert.InRange(Flows.LargestDifference(alone, shared), 0, tolerance);
    }

    /// <summary>It is saved and taken up again after some steps.</summary>
    private static (double[] Values, RunStatistics Cost) Solve(int count, params string[] settings)
    {
        GridSolution[] parts = ThreadNetwork.Run(count, processes =>
        {
            GridProblem problem = Flows.Parse(Layer, settings) with { Processes = processes };
            using var first = new GridSimulation(problem, threads: 1);
            first.Step();
            first.Step();
            using var run = GridSimulation.Resume(problem, first.Save(), threads: 1);
            run.AdvanceTo(double.PositiveInfinity);
            return run.Snapshot();
        });
        IEnumerable<(int Element, double[] Values)> elements = parts.SelectMany(part =>
            part.Elements.Zip(part["u"].Chunk(part.Problem.Grid.Cube.Nodes))
        );
        return ([.. elements.OrderBy(own => own.Element).SelectMany(own => own.Values)], parts[0].Statistics);
    }
}
