using Longstep.Tests.Grids;

namespace Longstep.Tests.Processes;

public sealed class PartitionTests
{
    // The borders are measured against those of as many equal squares or cubes.
    [Theory]
    [InlineData(2, 64, 16, false, 1.0)]
    [InlineData(2, 61, 7, false, 1.25)]
    [InlineData(2, 30, 7, true, 1.25)]
    [InlineData(3, 16, 8, false, 1.0)]
    [InlineData(3, 11, 13, true, 1.3)]
    public void PartsAreEqualAndTheirBordersShort(int dimensions, int side, int count, bool isShuffled, double excess)
    {
        Grid grid = Flows.Unit(dimensions, side, 1);
        grid = isShuffled ? ShuffledShape.Of(grid, 3) : grid;
        int[] owners = Owners(grid, [], count);
        int[] sizes = [.. owners.CountBy(rank => rank).Select(part => part.Value)];
        Assert.InRange(sizes.Max() - sizes.Min(), 0, 1);
        double ideal = dimensions * (Math.Pow(count, 1.0 / dimensions) - 1) * Math.Pow(side, dimensions - 1);
        Assert.InRange(Border(grid, owners), 1, excess * ideal + 1e-9);
    }

    [Fact]
    public void ASpiralIsCutAcrossItsArm()
    {
        GridShape strip = Grid.Box(Mesh.Uniform(0, 30, 200, 1), Mesh.Uniform(0, 3, 4, 1))
            .Map(x => [(5 + x[0] + x[1]) * Math.Cos(x[0]), (5 + x[0] + x[1]) * Math.Sin(x[0])])
            .Shape;
        var grid = new Grid(new ShuffledShape(strip, 1), 1);

        // Four cuts, slanted at worst. A straight one would cross the arm about ten times.
        Assert.InRange(Border(grid, Owners(grid, [], 5)), 4 * 4, 4 * 8);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(16)]
    public void NoChainIsCut(int count)
    {
        Grid grid = Flows.Example("naca0012").Grid;
        Grid layer = Grid.Box(
            Mesh.Uniform(0, 1, 40, 1),
            new Mesh([.. Enumerable.Range(0, 21).Select(i => Math.Pow(i / 20.0, 4))], 1)
        );
        foreach (Grid mesh in new[] { grid, layer })
        {
            ChainLink[][] chains = StiffLines.Find(mesh, new bool[mesh.Boundaries.Count]);
            int[] owners = Owners(mesh, chains, count);
            Assert.True(mesh == grid || chains.Length >= 40);
            Assert.All(chains, chain => Assert.Single(chain.Select(link => owners[link.Element]).Distinct()));
            Assert.InRange(owners.CountBy(rank => rank).Max(part => part.Value), 1, 1.25 * mesh.Elements / count);
        }
    }

    private static int[] Owners(Grid grid, ChainLink[][] chains, int count)
    {
        (int Element, int Rank)[] all =
        [
            .. from rank in Enumerable.Range(0, count)
            from element in Partition.Of(grid.Shape, new bool[grid.Boundaries.Count], chains, rank, count)
            orderby element
            select (element, rank),
        ];
        Assert.Equal(Enumerable.Range(0, grid.Elements), all.Select(pair => pair.Element));
        return Array.ConvertAll(all, pair => pair.Rank);
    }

    private static int Border(Grid grid, int[] owners) =>
        Enumerable
            .Range(0, grid.Elements * grid.Cube.Faces)
            .Count(i =>
                grid.Shape.Link(i / grid.Cube.Faces, i % grid.Cube.Faces) is { Boundary: < 0 } link
                && owners[link.Element] > owners[i / grid.Cube.Faces]
            );
}
