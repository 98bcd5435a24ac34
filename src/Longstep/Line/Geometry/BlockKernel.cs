namespace Longstep;

/// <summary>A kernel that runs over the blocks of a mesh, and has their geometry at hand.</summary>
internal sealed class BlockKernel<TArguments>
    where TArguments : unmanaged
{
    private readonly Team team;
    private readonly Layout layout;
    private readonly Kernel<Arguments> kernel;

    /// <param name="space">The discretization.</param>
    /// <param name="name">The name of the compiled method.</param>
    /// <param name="operations">
    /// About how many operations a block takes, which decides whether loops are written out.
    /// </param>
    /// <param name="record">Records the work on one block.</param>
    public BlockKernel(
        Discretization space,
        string name,
        int operations,
        Action<KernelBuilder, TArguments, ElementBlock> record
    )
    {
        (team, layout) = (space.Team, space.Layout);
        kernel = new(team, name, (k, arguments) =>
        {
            k.Unrolls = operations <= KernelBuilder.MostUnrolled;
            k.ForRange(index =>
            {
                BlockGeometry geometry = layout.GeometryOf(k, k[arguments.Geometry], index);
                record(k, arguments.Own, new ElementBlock(k, layout, index, geometry));
            });
        });
    }

    public void Run(TArguments arguments) =>
        kernel.Run(team, layout.Blocks, new() { Own = arguments, Geometry = layout.Geometry });

    /// <summary>Runs on one block alone.</summary>
    public void Run(int block, TArguments arguments) =>
        kernel.RunAlone(team, block, block + 1, new() { Own = arguments, Geometry = layout.Geometry });

    private struct Arguments
    {
        public required TArguments Own;
        public required Vectors Geometry;
    }
}
