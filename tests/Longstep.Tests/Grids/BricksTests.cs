namespace Longstep.Tests.Grids;

public class BricksTests
{
    [Theory]
    [InlineData(2, 6, 9)]
    [InlineData(2, 7, 9)]
    [InlineData(3, 4, 8)]
    [InlineData(3, 5, 8)]
    public void TileALatticeHoweverItsElementsAreNumberedAndTurned(int dimensions, int along, int count)
    {
        GridShape shape = ShuffledShape.Of(Flows.Unit(dimensions, along, 1), seed: 7).Shape;
        int[] elements = [.. Enumerable.Range(0, shape.Elements)];
        var bricks = new Bricks(shape, elements);
        Assert.Equal(count, bricks.Whole.Count);
        Assert.Equal(elements, bricks.Whole.SelectMany(brick => brick).Concat(bricks.Rest).Order());
        foreach (
            (int[] brick, int axis) in bricks.Whole.SelectMany(brick =>
                Enumerable.Range(0, dimensions).Select(axis => (brick, axis))
            )
        )
        {
            double[] places = Array.ConvertAll(brick, element => shape.Middle(element)[axis]);
            Assert.Equal(1.0 / along, places.Max() - places.Min(), 1e-12);
        }
    }
}
