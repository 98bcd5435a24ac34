namespace Longstep.Tests;

/// <summary>Kernels hold nothing of a grid but its kind, so it can be replaced without compiling again.</summary>
[CollectionDefinition(nameof(RecompilationTests), DisableParallelization = true)]
[Collection(nameof(RecompilationTests))]
public sealed class RecompilationTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnotherGridOfTheSameKindCompilesNoKernel(bool isMapped)
    {
        void Run(int across, int up, double length, double bend)
        {
            Grid box = Grid.Box(Mesh.Uniform(0, length, across, 2), Mesh.Uniform(0, 1, up, 2));
            GridSolution solution = new GridProblem
            {
                Law = new NavierStokes(1e-4) { Dimensions = 2, GravityVector = [0, -0.1] },
                Grid = isMapped ? box.Map(x => [x[0] + bend * x[1] * x[1], x[1]]) : box,
                Initial = x => x[0] < 0.5 ? [1, 0, 0, 1] : [0.2, 0, 0, 0.2],
                Boundaries = new Dictionary<string, Boundary>
                {
                    ["right"] = Boundary.NonReflecting(_ => 0.2),
                    [GridProblem.DefaultBoundary] = Boundary.Wall,
                },
                Time = new() { End = 0.02, Method = Method.Ssprk43 },
            }.Solve(cancellation: TestContext.Current.CancellationToken);
            Assert.Contains(solution.Shares, share => share > 0);
        }

        // Twice, since a cache that is full may be emptied during the first.
        Run(4, 4, 1, 0.1);
        Run(4, 4, 1, 0.1);
        Compilation[] before = Compilation.Cached;
        Run(7, 5, 1.5, 0.2);
        Assert.Empty(Compilation.Cached.Except(before).Select(kernel => kernel.Name));
    }
}
