using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>
/// Runs kernels on a fixed set of threads. Each thread always gets the same part of a range, so its data stay in its
/// cache. No kernel's result depends on how its range is split.
/// </summary>
internal sealed unsafe class Team : IDisposable
{
    // Kernels follow each other within microseconds, far sooner than a sleeping thread wakes.
    private static readonly TimeSpan SpinTime = TimeSpan.FromMilliseconds(1);

    private readonly Field[] scratch;
    private readonly object gate = new();
    private Kernel? job;
    private void* jobArguments;
    private int jobCount;
    private int round,
        unfinished,
        sleepers;
    private volatile bool disposed;

    public Team(int threads)
    {
        scratch = Field.Many(threads, 0);
        for (int member = 1; member < threads; member++)
        {
            new Thread(index => Serve((int)index!)) { IsBackground = true, Name = "Longstep" }.Start(member);
        }
    }

    public int Threads => scratch.Length;

    /// <summary>
    /// The kernels built for this team that the JIT will not optimize. Only very long formulas of a user should lead to
    /// one.
    /// </summary>
    public List<string> TooLarge { get; } = [];

    /// <summary>Runs the kernel over 0 to <paramref name="count"/>, divided among the threads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Kernel kernel, int count, void* arguments)
    {
        if (scratch.Length == 1)
        {
            RunAlone(kernel, 0, count, arguments);
        }
        else
        {
            Divide(kernel, count, arguments);
        }
    }

    public void RunAlone(Kernel kernel, int begin, int end, void* arguments) =>
        kernel.Run(begin, end, arguments, Scratch(0, kernel));

    public void Dispose()
    {
        disposed = true;
        StartRound();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Field Scratch(int member, Kernel kernel) =>
        scratch[member].Length >= kernel.ScratchLength
            ? scratch[member]
            : scratch[member] = new Field(kernel.ScratchLength);

    private void Divide(Kernel kernel, int count, void* arguments)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        jobArguments = arguments;
        (job, jobCount, unfinished) = (kernel, count, Threads - 1);
        StartRound();
        Work(0);
        for (int spins = 1; Volatile.Read(ref unfinished) > 0; spins++)
        {
            Pause(spins);
        }
    }

    private void StartRound()
    {
        Interlocked.Increment(ref round);
        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
            }
        }
    }

    private void Work(int member) =>
        job!.Run(
            (int)((long)jobCount * member / Threads),
            (int)((long)jobCount * (member + 1) / Threads),
            jobArguments,
            Scratch(member, job)
        );

    private void Serve(int member)
    {
        for (int seen = 0; ; seen++)
        {
            long start = Stopwatch.GetTimestamp();
            for (int spins = 1; Volatile.Read(ref round) == seen; spins++)
            {
                if (Pause(spins) && Stopwatch.GetElapsedTime(start) > SpinTime)
                {
                    Sleep(seen);
                }
            }

            if (disposed)
            {
                return;
            }

            Work(member);
            Interlocked.Decrement(ref unfinished);
        }
    }

    private void Sleep(int seen)
    {
        lock (gate)
        {
            Interlocked.Increment(ref sleepers);
            while (Volatile.Read(ref round) == seen)
            {
                Monitor.Wait(gate);
            }

            Interlocked.Decrement(ref sleepers);
        }
    }

    // Yields now and then, in case the thread being waited for has no core.
    private static bool Pause(int spins)
    {
        Thread.SpinWait(1);
        if (spins % 256 != 0)
        {
            return false;
        }

        Thread.Yield();
        return true;
    }
}
