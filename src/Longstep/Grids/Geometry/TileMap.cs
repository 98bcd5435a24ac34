namespace Longstep;

/// <summary>
/// Applies a square matrix along every direction of an element or a face, in place, in the lanes where a mask is above
/// 0.
/// </summary>
internal sealed unsafe class TileMap
{
    private readonly Kernel<Arguments> kernel;

    public TileMap(Team team, Cube cube, int items, double[][] matrix)
    {
        var map = new MirrorMatrix(matrix, sign: 1);
        kernel = new(team, "TileMap", (k, arguments) =>
        {
            k.Unrolls = cube.Dimensions * cube.Count * (cube.Count + 6) * items <= 2 * KernelBuilder.MostUnrolled;
            var values = new NodeBlock(k[arguments.Values], cube, items);
            Expr mask = k[arguments.Mask][0];
            k.IfAny(mask > 0, () =>
            {
                for (int direction = 0; direction < cube.Dimensions; direction++)
                {
                    NodeBlock.ForLines(k, cube, direction, (_, start) =>
                    {
                        NodeLine line = values.Line(direction, start);
                        map.Apply(k, line, (point, image) => line[point] = Blocks.Choose(mask > 0, image, line[point]));
                    });
                }
            });
        });
    }

    public void Apply(double* values, double* mask, Worker worker) =>
        kernel.Call(worker, new() { Values = values, Mask = mask });

    private struct Arguments
    {
        public required Vectors Values,
            Mask;
    }
}
