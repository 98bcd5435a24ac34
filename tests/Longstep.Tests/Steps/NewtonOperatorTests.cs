using static Longstep.Tests.Problems;

namespace Longstep.Tests;

public sealed class NewtonOperatorTests
{
    [Theory]
    [InlineData(CollocationPoints.Radau, 2, 3)]
    [InlineData(CollocationPoints.Radau, 3, 5)]
    [InlineData(CollocationPoints.Gauss, 2, 4)]
    [InlineData(CollocationPoints.Lobatto, 3, 4)]
    public void ItHasTheOrderOfItsNodes(CollocationPoints points, int nodes, int order)
    {
        double Error(int steps) => (
                DensityWave(
                    Mesh.Uniform(0, 1, 6, 11),
                    new()
                    {
                        End = 0.5,
                        Steps = steps,
                        Nodes = nodes,
                        Points = points,
                    }
                ) with
                {
                    Operator = ImplicitOperator.Newton,
                }
            ).Run().Errors["rho"].L2;
        Assert.InRange(Math.Log2(Error(24) / Error(48)), order - 0.3, order + 0.7);
    }

    // One node and one sweep are implicit Euler only if the operator is the exact Jacobian; else further sweeps would
    // change the result.
    [Theory]
    [InlineData("periodic", 1, 4)]
    [InlineData("periodic", 21, 1)]
    [InlineData("wall", 13, 5)]
    [InlineData("flux", 9, 3)]
    public void OneSweepSolvesALinearSystem(string kind, int elements, int degree)
    {
        Boundary left = kind switch
        {
            "periodic" => Boundary.Periodic,
            "wall" => Boundary.Wall,
            _ => Boundary.Flux(_ => 0.1, _ => 1),
        };
        Solution Solve(int sweeps) =>
            new Problem
            {
                Law = new CustomLaw(["p", "v"], (u, _, _) => [4 * u[1], u[0]])
                {
                    Diffusion = (_, _, _) => [0.01, 0.03],
                },
                Mesh = Mesh.Graded(0, 1, elements, degree, 3),
                Initial = x => [Math.Cos(2 * Math.PI * x), x * (1 - x)],
                Left = left,
                Right = kind == "periodic" ? left : Boundary.Fixed,
                Operator = ImplicitOperator.Newton,
                ShockCapturing = NoCapturing,
                Time = new()
                {
                    End = 0.3,
                    Steps = 1,
                    Nodes = 1,
                    Sweeps = sweeps,
                },
            }.Run();
        Assert.InRange(LargestDifference(Solve(1)["p"], Solve(4)["p"]), 0, 1e-11);
    }

    [Fact]
    public void ASteadyBoundaryLayerIsReachedInFewSteps()
    {
        Solution solution = new Problem
        {
            Law = new AdvectionDiffusion(1, 0.002),
            Mesh = Mesh.Graded(0, 1, 20, 7, 60, 1),
            Initial = _ => [0],
            Exact = (x, _) => [1 - Math.Exp((x - 1) / 0.002)],
            Left = Boundary.Data(_ => 1),
            Right = Boundary.Fixed,
            Time = new() { End = 100 },
        }.Run();
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-5);
        Assert.InRange(solution.Statistics.Steps, 1, 1000);
    }

    [Fact]
    public void ASlowViscousShockTakesStepsOfItsOwnTimeScale()
    {
        Solution solution = Case.Load("viscous-shock").Problem.Run();
        Assert.InRange(solution.Errors["rho"].L2, 0, 1e-6);
        Assert.InRange(solution.Statistics.Steps, 1, 20);
    }

    [Fact]
    public void OtherMethodsRefuseIt() =>
        Assert.Equal(
            "time.operator",
            Assert
                .Throws<InputException>(Case.Load("sod-paper", "time.method=si2-2", "time.operator=newton").Problem.Run)
                .Key
        );
}
