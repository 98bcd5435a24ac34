namespace Longstep;

/// <summary>A sweep that works on the inner blocks while the faces that the outer ones need are under way.</summary>
internal sealed class OverlappedSweep
{
    private readonly GridSpace space;
    private readonly Borders borders;
    private readonly Action<int, Worker> onInner,
        onOuter;
    private Action<int, Worker>? work;

    public OverlappedSweep(GridSpace space, Borders borders)
    {
        (this.space, this.borders) = (space, borders);
        onOuter = (i, worker) => work!(borders.OuterBlocks[i], worker);
        onInner = (i, worker) =>
        {
            work!(borders.InnerBlocks[i], worker);
            if (worker.Index == 0)
            {
                space.Processes.Poll();
            }
        };
    }

    public void Run(Action<int, Worker> task, ReadOnlySpan<OuterFaces?> across)
    {
        work = task;
        space.Processes.BeginExchange();
        foreach (OuterFaces? view in across)
        {
            view?.BeginExchange();
        }

        space.Team.ForEach(0, borders.InnerBlocks.Length, onInner);
        space.Processes.Wait();
        space.Team.ForEach(0, borders.OuterBlocks.Length, onOuter);
    }
}
