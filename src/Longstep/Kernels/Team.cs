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

    // A thread takes its part of uneven work in this many pieces, so that the others can take over what is left.
    private const int Pieces = 32;

    // Integers from one thread's cursor to the next, which keeps them on different cache lines.
    private const int CursorSpacing = 32;

    private readonly Worker[] workers;
    private readonly int[] cursors;
    private Action<int, Worker>? task;
    private int taskBegin;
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
        workers = [.. Enumerable.Range(0, threads).Select(index => new Worker(index))];
        cursors = new int[threads * CursorSpacing];
        for (int member = 1; member < threads; member++)
        {
            new Thread(index => Serve((int)index!)) { IsBackground = true, Name = "Longstep" }.Start(member);
        }
    }

    public int Threads => workers.Length;

    /// <summary>
    /// The kernels built for this team that the JIT will not optimize. Only very long formulas of a user should lead to
    /// one.
    /// </summary>
    public List<string> TooLarge { get; } = [];

    /// <summary>Runs the kernel over 0 to <paramref name="count"/>, divided among the threads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Kernel kernel, int count, void* arguments)
    {
        if (workers.Length == 1)
        {
            RunAlone(kernel, 0, count, arguments);
        }
        else
        {
            Divide(kernel, count, arguments);
        }
    }

    public void RunAlone(Kernel kernel, int begin, int end, void* arguments) =>
        kernel.Run(begin, end, arguments, workers[0].Scratch(kernel));

    /// <summary>
    /// Runs a task for each item of a range. The items may differ in cost, and must not depend on each other.
    /// </summary>
    public void ForEach(int begin, int end, Action<int, Worker> work)
    {
        (task, taskBegin, jobCount) = (work, begin, end - begin);
        for (int member = 0; member < Threads; member++)
        {
            cursors[member * CursorSpacing] = PartStart(member);
        }

        if (Threads == 1 || jobCount <= 1)
        {
            WorkOnTask(0);
            return;
        }

        Divide(null, jobCount, null);
    }

    public void Dispose()
    {
        disposed = true;
        StartRound();
    }

    private void Divide(Kernel? kernel, int count, void* arguments)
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

    private int PartStart(int member) => (int)((long)jobCount * member / Threads);

    private void Work(int member)
    {
        if (job is null)
        {
            WorkOnTask(member);
            return;
        }

        job.Run(PartStart(member), PartStart(member + 1), jobArguments, workers[member].Scratch(job));
    }

    private void WorkOnTask(int member)
    {
        int piece = jobCount / (Threads * Pieces) + 1;
        for (int turn = 0; turn < Threads; turn++)
        {
            int owner = (member + turn) % Threads;
            int last = PartStart(owner + 1);
            int first;
            while ((first = Interlocked.Add(ref cursors[owner * CursorSpacing], piece) - piece) < last)
            {
                for (int item = first; item < Math.Min(first + piece, last); item++)
                {
                    task!(taskBegin + item, workers[member]);
                }
            }
        }
    }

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
