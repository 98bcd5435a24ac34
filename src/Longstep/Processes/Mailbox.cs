using System.Buffers;
using System.Diagnostics;

namespace Longstep;

/// <summary>The kinds of message, which never wait for each other.</summary>
internal enum Channel
{
    /// <summary>All of a run. Every process sends and receives these in the same order.</summary>
    Work,

    /// <summary>A process has failed.</summary>
    Alarm,

    /// <summary>What follows an alarm.</summary>
    Settling,

    /// <summary>A process is about to end.</summary>
    Farewell,

    /// <summary>The wait for all others to be so.</summary>
    Leaving,
}

/// <summary>The messages that one process has under way, and the wait for them.</summary>
internal sealed unsafe class Mailbox(ITransport transport)
{
    // A wait looks up from its messages after the first of these. It sleeps after the second, or at once if other
    // processes need the core.
    private static readonly TimeSpan Short = TimeSpan.FromMilliseconds(0.2),
        Long = TimeSpan.FromMilliseconds(50);

    private readonly List<Request> requests = [];

    // Sends that were given up keep their data until they have been thrown away at the other end.
    private readonly List<Request> abandoned = [];

    /// <summary>Whether there are more processes than cores.</summary>
    public bool IsCrowded { get; set; } = true;

    /// <summary>Messages sent less those received. Over all processes it adds up to those that are under way.</summary>
    public long Balance { get; private set; }

    public void Send<TValue>(ReadOnlyMemory<TValue> data, int peer, Channel channel)
        where TValue : unmanaged
    {
        MemoryHandle pin = data.Pin();
        requests.Add(
            new(transport.Send(pin.Pointer, checked(data.Length * sizeof(TValue)), peer, (int)channel), pin, true)
        );
        Balance++;
    }

    public void Receive<TValue>(Memory<TValue> data, int peer, Channel channel)
        where TValue : unmanaged
    {
        MemoryHandle pin = data.Pin();
        nint handle = transport.Receive(pin.Pointer, checked(data.Length * sizeof(TValue)), peer, (int)channel);
        requests.Add(new(handle, pin, false));
        Balance--;
    }

    /// <summary>Whether all is done. MPI moves long messages only while it is asked.</summary>
    public bool Poll()
    {
        while (requests.Count > 0 && transport.IsDone(requests[^1].Handle))
        {
            requests[^1].Pin.Dispose();
            requests.RemoveAt(requests.Count - 1);
        }

        return requests.Count == 0;
    }

    /// <summary>Waits until all is done.</summary>
    /// <param name="lookUp">Called again and again in a wait that is not short. It may throw.</param>
    public void Wait(Action? lookUp = null)
    {
        long start = Stopwatch.GetTimestamp();
        while (!Poll())
        {
            TimeSpan waited = Stopwatch.GetElapsedTime(start);
            if (waited > Short)
            {
                lookUp?.Invoke();
            }

            if (waited > (IsCrowded ? Short : Long))
            {
                Thread.Sleep(1);
            }
            else if (IsCrowded || waited > Short)
            {
                Thread.Yield();
            }
        }
    }

    /// <summary>A message that nobody has asked for, if there is one.</summary>
    public byte[]? Take(Channel channel)
    {
        if (transport.Probe((int)channel) is not var (peer, bytes))
        {
            return null;
        }

        var message = new byte[bytes];
        fixed (byte* data = message)
        {
            Finish(transport.Receive(data, bytes, peer, (int)channel));
        }

        Balance--;
        return message;
    }

    /// <summary>Gives up all that is under way.</summary>
    public void Abandon()
    {
        foreach (Request request in requests)
        {
            if (request.IsSend)
            {
                abandoned.Add(request);
            }
            else
            {
                Balance += transport.Cancel(request.Handle) ? 1 : 0;
                request.Pin.Dispose();
            }
        }

        requests.Clear();
    }

    /// <summary>Once every message has been received.</summary>
    public void ReleaseAbandoned()
    {
        requests.AddRange(abandoned);
        abandoned.Clear();
        Wait();
    }

    private void Finish(nint request)
    {
        while (!transport.IsDone(request))
        {
            Thread.Yield();
        }
    }

    private readonly record struct Request(nint Handle, MemoryHandle Pin, bool IsSend);
}
