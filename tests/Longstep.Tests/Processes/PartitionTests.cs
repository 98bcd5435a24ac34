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
    [InlineData(3, 9, 5, true, 1.3)]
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
    public void ALargeBoxIsSharedWithoutALookAtAllOfIt()
    {
        Grid small = Flows.Unit(2, 37, 1);
        Assert.InRange(Owners(small, [], 131).CountBy(rank => rank).Max(part => part.Value), 11, 12);

        Grid large = Flows.Unit(3, 250, 1);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int[] own = Partition.Of(large.Shape, new bool[6], StiffLines.Find(large, new bool[6]), 7777, 10_000);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8L * large.Elements);
        Assert.Equal(large.Elements / 10_000.0, own.Length, 0.02 * own.Length);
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
    [InlineData(3, false)]
    [InlineData(10, true)]
    public void NoChainIsCut(int count, bool isShuffled)
    {
        var layer = new Mesh([.. Enumerable.Range(0, 13).Select(i => Math.Pow(i / 12.0, 4))], 1);
        Grid grid = Grid.Box(Mesh.Uniform(0, 4, 40, 1), layer);
        grid = isShuffled ? ShuffledShape.Of(grid, 2) : grid;
        ChainLink[][] chains = StiffLines.Find(grid, new bool[grid.Boundaries.Count]);
        int[] owners = Owners(grid, chains, count);
        Assert.Equal(40, chains.Length);
        Assert.All(chains, chain => Assert.Single(chain.Select(link => owners[link.Element]).Distinct()));
        Assert.InRange(owners.CountBy(rank => rank).Max(part => part.Value), 1, 1.15 * grid.Elements / count);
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
