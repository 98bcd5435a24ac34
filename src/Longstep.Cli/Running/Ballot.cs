namespace Longstep.Cli;

/// <summary>What a run does between two steps because of a clock or a signal, which differ between processes.</summary>
[Flags]
internal enum Wishes
{
    None = 0,
    Stop = 1,
    Checkpoint = 2,
    ExplainPace = 4,
}

/// <summary>Makes all processes act on the wishes of any, at the same step and without a message of its own.</summary>
internal sealed class Ballot : IDisposable
{
    private readonly ProcessGroup processes;
    private readonly Func<Wishes> own;

    public Ballot(ProcessGroup processes, Func<Wishes> own)
    {
        (this.processes, this.own) = (processes, own);
        if (processes.Count > 1)
        {
            processes.Wish = () => (int)own();
            processes.Meet();
        }
    }

    public bool Has(Wishes wish) => ((processes.Count > 1 ? (Wishes)processes.Wishes : own()) & wish) != 0;

    public void Dispose() => processes.Wish = null;
}
