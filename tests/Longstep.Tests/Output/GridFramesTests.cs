namespace Longstep.Tests;

/// <summary>The pixels of frames, against the coordinates and the point search.</summary>
public sealed class GridFramesTests
{
    private static readonly Dictionary<string, Func<Grid>> Grids = new()
    {
        ["box"] = () => Grid.Box(Mesh.Uniform(-1, 3, 8, 3), Mesh.Uniform(2, 3, 5, 3)),
        ["brick"] = () => Grid.Box(Mesh.Uniform(0, 1, 2, 2), Mesh.Uniform(2, 4, 3, 2), Mesh.Uniform(-3, 0, 4, 2)),
        ["mirrored sector"] = () =>
            Grid.Box(Mesh.Uniform(0, 2, 12, 4), Mesh.Uniform(1, 2, 6, 4))
                .Map(x => [x[1] * Math.Cos(x[0]), x[1] * Math.Sin(x[0])]),
        ["ring"] = () => MeshFiles.Load("ring-mixed-3", 4).Refine(2),
        ["bend"] = () => MeshFiles.Load("bend-tetrahedra-4", 4),
    };

    public static TheoryData<string> Names => [.. Grids.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void APixelShowsTheFieldAtItsCenter(string name)
    {
        Grid grid = Grids[name]();
        var view = new GridView(grid);
        double[][] coordinates = Solution.CoordinatesOf(grid);
        foreach (Pane pane in view.Normals.Select(normal => view.Slice(normal, 4000).Resized(61, 47)))
        {
            var raster = new GridRaster(view, pane);
            double[][] seen = Array.ConvertAll(coordinates, x => raster.Sample(x, new double[grid.Elements]));
            double pixelSize = Math.Max(pane.Across.PixelSize, pane.Up.PixelSize);
            Assert.Contains(seen[0], double.IsFinite);
            for (int pixel = 0; pixel < pane.Pixels; pixel++)
            {
                var center = new double[3];
                center[pane.Across.Axis] = pane.Across.Center(pixel % pane.Across.Pixels);
                center[pane.Up.Axis] = pane.Up.Center(pixel / pane.Across.Pixels);
                center[pane.Normal] = pane.Depth;
                bool isInside = grid.Locate(center.AsSpan(0, grid.Dimensions)) is not null;

                // A pixel that the boundary cuts may show the boundary's value.
                if (isInside || !double.IsNaN(seen[0][pixel]))
                {
                    double tolerance = isInside ? pixelSize / 2 : pixelSize;
                    Assert.All(seen.Index(), x => Assert.Equal(center[x.Index], x.Item[pixel], tolerance));
                }
            }
        }
    }

    [Fact]
    public void ARoughElementDoesNotOvershoot()
    {
        Grid grid = Grids["box"]();
        var view = new GridView(grid);
        var raster = new GridRaster(view, view.Slice(2, 4000));
        double[] step = Array.ConvertAll(Solution.CoordinatesOf(grid)[0], x => x < 0.3 ? 1.0 : 0);
        Assert.True(raster.Sample(step, new double[grid.Elements]).Max() > 1.05);
        Assert.All(raster.Sample(step, [.. Enumerable.Repeat(0.1, grid.Elements)]), value =>
            Assert.InRange(value, -1e-15, 1 + 1e-15)
        );
    }

    [Fact]
    public void AFarFieldIsLeftOut()
    {
        Grid box = Grid.Box(Mesh.Uniform(0, 2 * Math.PI, 32, 2), Mesh.Uniform(0, Math.Log(100), 24, 2));
        var view = new GridView(box.Map(x => [Math.Exp(x[1]) * Math.Cos(x[0]), Math.Exp(x[1]) * Math.Sin(x[0])]));
        Assert.InRange(view.Side(0).High, 2, 30);
        Assert.Equal(-view.Side(0).Low, view.Side(1).High, 1e-9);
        Assert.False(new GridView(box).IsNearField);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(300, 300)]
    [InlineData(20_000, 1)]
    public void AFrameIsSmall(int across, int up) =>
        Assert.InRange(
            new GridFrames(
                new GridView(Grid.Box(Mesh.Uniform(0, across, across, 3), Mesh.Uniform(0, up, up, 3)))
            ).Width,
            256,
            26_000
        );
}
