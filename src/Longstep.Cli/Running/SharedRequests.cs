namespace Longstep.Cli;

/// <summary>What a run does between two steps because of a clock or a signal, which differ between processes.</summary>
[Flags]
internal enum Requests
{
    None = 0,
    Stop = 1,
    Checkpoint = 2,
    ExplainPace = 4,
}

/// <summary>Makes all processes act on the requests of any, at the same step and without a message of its own.</summary>
internal sealed class SharedRequests : IDisposable
{
    private readonly ProcessGroup processes;
    private readonly Func<Requests> own;

    public SharedRequests(ProcessGroup processes, Func<Requests> own)
    {
        (this.processes, this.own) = (processes, own);
        if (processes.Count > 1)
        {
            processes.OwnRequests = () => (int)own();
            processes.Meet();
        }
    }

    public bool Has(Requests request) => ((processes.Count > 1 ? (Requests)processes.Requests : own()) & request) != 0;

    public void Dispose() => processes.OwnRequests = null;
}
