using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Longstep.Tests;

/// <summary>
/// Threads that stand in for processes, so that many are cheap: they share the compiled kernels. It is as strict as MPI
/// may be: no send is done before it is received. A message must have the very length that is asked for.
/// </summary>
internal sealed class ThreadNetwork
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Lock gate = new();
    private readonly List<Post> sends = [],
        receives = [];
    private nint requests;

    /// <summary>Runs a program on each of so many, and gives their results by rank.</summary>
    public static T[] Run<T>(int count, Func<ProcessGroup, T> program, bool sharesFailures = true)
    {
        var network = new ThreadNetwork();
        Task<T>[] tasks =
        [
            .. Enumerable
                .Range(0, count)
                .Select(rank =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            var processes = new ProcessGroup(new End(network, rank, count));
                            try
                            {
                                return sharesFailures
                                    ? processes.Together(() => program(processes))
                                    : program(processes);
                            }
                            finally
                            {
                                processes.Leave();
                            }
                        },
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        Assert.True(Task.WaitAny([Task.WhenAll(tasks)], Patience) == 0, "The processes hang.");
        Exception[] errors = [.. tasks.Select(task => task.Exception?.InnerException).OfType<Exception>()];
        if (errors.Length > 0)
        {
            ExceptionDispatchInfo.Throw(errors.MinBy(error => error is InvalidOperationException)!);
        }

        Assert.Empty(network.sends.Concat(network.receives));
        return Array.ConvertAll(tasks, task => task.Result);
    }

    private unsafe nint Add(Post post, bool isSend)
    {
        lock (gate)
        {
            (List<Post> own, List<Post> others) = isSend ? (sends, receives) : (receives, sends);
            if (others.Find(other => (other.From, other.To, other.Tag) == (post.From, post.To, post.Tag)) is { } match)
            {
                Assert.Equal(match.Bytes, post.Bytes);
                (Post from, Post to) = isSend ? (post, match) : (match, post);
                NativeMemory.Copy((void*)from.Data, (void*)to.Data, (nuint)from.Bytes);
                others.Remove(match);
            }
            else
            {
                own.Add(post with { Request = requests });
            }

            return requests++;
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }

    private sealed record Post(int From, int To, int Tag, nint Data, int Bytes, nint Request = 0);

    private sealed unsafe class End(ThreadNetwork network, int rank, int count) : ITransport
    {
        public int Rank => rank;

        public int Count => count;

        public nint Send(void* data, int bytes, int peer, int tag) =>
            network.Add(new(rank, peer, tag, (nint)data, bytes), isSend: true);

        public nint Receive(void* data, int bytes, int peer, int tag) =>
            network.Add(new(peer, rank, tag, (nint)data, bytes), isSend: false);

        public bool IsDone(nint request) =>
            network.Locked(() => !network.sends.Concat(network.receives).Any(post => post.Request == request));

        public bool Cancel(nint request) =>
            network.Locked(() => network.receives.RemoveAll(post => post.Request == request) > 0);

        public (int Peer, int Bytes)? Probe(int tag) =>
            network.Locked(() => network.sends.Find(post => post.To == rank && post.Tag == tag)) is { } found
                ? (found.From, found.Bytes)
                : null;

        public void Close() { }
    }
}
