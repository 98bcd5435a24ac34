namespace Longstep;

/// <summary>
/// The processes that share a run on a grid. Each runs the same program, and must make the same calls to a shared
/// simulation in the same order, from one thread at a time.
/// </summary>
/// <example><code>if (ProcessGroup.World.Rank == 0) Console.WriteLine(solution.Totals[0]);</code></example>
public sealed partial class ProcessGroup
{
    private static readonly Lazy<ProcessGroup> Launched = new(Launch);

    private readonly ITransport? transport;
    private readonly Mailbox mail;
    private readonly Action lookUp;

    internal ProcessGroup(ITransport? transport)
    {
        (this.transport, Rank, Count) = (transport, transport?.Rank ?? 0, transport?.Count ?? 1);
        (mail, lookUp) = (new Mailbox(transport!), LookUp);
        if (Count > 1)
        {
            Seat[] seats = GatherAll([Seat.Find()]);
            OnThisMachine = seats.Count(seat => seat.Machine == seats[Rank].Machine);
            OnTheseCores = seats.Count(seat => seat == seats[Rank]);
            mail.IsCrowded = OnTheseCores > Environment.ProcessorCount;
        }
    }

    /// <summary>
    /// All that <c>mpirun</c> or <c>srun</c> has started. MPI is loaded at the first use, and only if they are several.
    /// </summary>
    /// <exception cref="InputException">They are several, and no MPI library joins them.</exception>
    public static ProcessGroup World => Launched.Value;

    /// <summary>This process by itself.</summary>
    public static ProcessGroup Alone { get; } = new(null);

    /// <summary>The number of this process, from 0.</summary>
    public int Rank { get; }

    /// <summary>How many there are.</summary>
    public int Count { get; }

    /// <summary>The first speaks to the user and keeps the output folder.</summary>
    internal bool IsFirst => Rank == 0;

    /// <summary>How many share this one's memory.</summary>
    internal int OnThisMachine { get; } = 1;

    /// <summary>The cores that fall to this one.</summary>
    internal int Cores => Math.Max(1, Environment.ProcessorCount / OnTheseCores);

    /// <summary>What this one has done so far.</summary>
    internal Traffic Traffic { get; private set; }

    private int OnTheseCores { get; } = 1;

    /// <summary>Begins a round of messages between neighbours, in which all take part, if only with none.</summary>
    internal void BeginExchange()
    {
        operations++;
        Traffic = Traffic with { Exchanges = Traffic.Exchanges + 1 };
    }

    /// <summary>The data must stay as they are until <see cref="Wait()"/>.</summary>
    internal void Send(ReadOnlyMemory<double> data, int peer)
    {
        mail.Send(data, peer, Channel.Work);
        Traffic = Traffic with
        {
            Messages = Traffic.Messages + 1,
            Bytes = Traffic.Bytes + (long)data.Length * sizeof(double),
        };
    }

    internal void Receive(Memory<double> data, int peer) => mail.Receive(data, peer, Channel.Work);

    /// <summary>Keeps messages moving while the process works.</summary>
    internal void Poll() => mail.Poll();

    /// <summary>Waits for all messages, or throws what another process has failed with.</summary>
    internal void Wait() => Wait(Channel.Work);

    private static ProcessGroup Launch()
    {
        if (Launcher.Find(Environment.GetEnvironmentVariable) is not { } launcher)
        {
            return Alone;
        }

        var world = new ProcessGroup(Mpi.Start(launcher));
        AppDomain.CurrentDomain.ProcessExit += (_, _) => world.Leave();
        return world;
    }

    private void Wait(Channel channel) => mail.Wait(channel == Channel.Settling ? null : lookUp);
}

/// <summary>Counts for one process.</summary>
/// <param name="Exchanges">The rounds of messages between neighbours.</param>
/// <param name="Messages">The messages that it has sent in those.</param>
/// <param name="Bytes">Their length.</param>
/// <param name="Reductions">The operations over all processes.</param>
internal readonly record struct Traffic(long Exchanges, long Messages, long Bytes, long Reductions)
{
    public static Traffic operator -(Traffic later, Traffic earlier) =>
        new(
            later.Exchanges - earlier.Exchanges,
            later.Messages - earlier.Messages,
            later.Bytes - earlier.Bytes,
            later.Reductions - earlier.Reductions
        );
}
