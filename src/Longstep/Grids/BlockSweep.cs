namespace Longstep;

/// <summary>Work on one block, with the inputs of its sweep.</summary>
internal delegate void BlockWork<TInputs>(in TInputs inputs, int block, Worker worker);

/// <summary>A <see cref="GridSpace.Sweep"/> whose work takes arguments. Unlike a closure, it allocates nothing.</summary>
internal sealed class BlockSweep<TInputs>
{
    private readonly GridSpace space;
    private readonly Action<int, Worker> onBlock;

    // Only while it runs.
    private TInputs? current;

    public BlockSweep(GridSpace space, BlockWork<TInputs> work)
    {
        this.space = space;
        onBlock = (block, worker) => work(in current!, block, worker);
    }

    public void Run(in TInputs inputs, params ReadOnlySpan<OuterFaces?> across)
    {
        current = inputs;
        space.Sweep(onBlock, across);
        current = default;
    }
}
