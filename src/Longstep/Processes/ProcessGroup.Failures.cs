using System.Runtime.ExceptionServices;

namespace Longstep;

// How processes end together. One that fails sounds an alarm, which every wait listens for. All then throw away the
// messages that are under way, and throw the same error. After that the group is as good as new.
public sealed partial class ProcessGroup
{
    // The operations that all take part in, so far.
    private long operations;

    // That count in the process before this one, when it came to its end.
    private long? farewell;

    // The sums and maxima that this process has finished, and those that a process had when it failed.
    private long meetings;
    private long? alarm;
    private Exception? shared;
    private bool hasLeft;

    /// <summary>Work whose failure on any process is a failure on all.</summary>
    internal TValue Together<TValue>(Func<TValue> work)
    {
        try
        {
            Meet();
            TValue result = work();
            Meet();
            return result;
        }
        catch (Exception error) when (IsLocal(error))
        {
            Share(error);
            throw;
        }
    }

    internal void Together(Action work) =>
        Together(() =>
        {
            work();
            return true;
        });

    /// <summary>Whether the others may not know of an error.</summary>
    internal bool IsLocal(Exception error) => Count > 1 && error != shared;

    /// <summary>Notes an error that every process has found by itself, so that it needs no alarm.</summary>
    internal void NoteCommon(Exception error) => shared = Count > 1 ? error : null;

    /// <summary>
    /// Makes the others throw this error, wherever they wait. If several fail at once, all throw that of the first.
    /// </summary>
    internal void Share(Exception error)
    {
        if (Settle(error) is var agreed && agreed != error)
        {
            ExceptionDispatchInfo.Throw(agreed);
        }
    }

    /// <summary>Ends the use of MPI, once all have come to their ends.</summary>
    internal void Leave()
    {
        while (Count > 1 && !hasLeft)
        {
            try
            {
                mail.Send<long>(new[] { operations }, (Rank + 1) % Count, Channel.Farewell);

                // No farewell is early for a process that has nothing left to do.
                operations = long.MinValue;
                Combine([], isSum: false, Channel.Leaving);
                while (farewell is null && mail.Take(Channel.Farewell) is null)
                {
                    Thread.Yield();
                }

                hasLeft = true;
                transport!.Close();
            }
            catch (Exception error) when (error == shared)
            {
                // The process that failed reports it.
            }
        }
    }

    private void LookUp()
    {
        // What the failed process has finished can be finished here too. So no error comes before its cause.
        alarm ??= TakeNumber(Channel.Alarm);
        if (alarm <= meetings)
        {
            throw Settle(null);
        }

        farewell ??= TakeNumber(Channel.Farewell);
        if (farewell < operations)
        {
            throw Settle(
                new InvalidOperationException(
                    $"Process {Rank} waits for process {(Rank + Count - 1) % Count}, which has ended. "
                        + "Every process must make the same calls to a shared simulation or solution."
                )
            );
        }
    }

    private long? TakeNumber(Channel channel) =>
        mail.Take(channel) is { } message ? BitConverter.ToInt64(message) : null;

    private Exception Settle(Exception? error)
    {
        // Each wakes those at a power of 2 ahead of it, so that all are awake after a few hops.
        mail.Abandon();
        for (int hop = 1; hop < Count; hop *= 2)
        {
            mail.Send<long>(new[] { meetings }, (Rank + hop) % Count, Channel.Alarm);
        }

        mail.Abandon();
        Span<double> found = [error is null ? 0 : Count - Rank];
        Combine(found, isSum: false, Channel.Settling);
        int first = Count - (int)found[0];
        char[] words = Broadcast(
            Rank == first ? Failure.Describe(error!).ToCharArray() : null,
            first,
            Channel.Settling
        );
        ThrowAwayMessages();
        (operations, farewell, meetings, alarm) = (0, null, 0, null);
        return shared = Rank == first ? error! : Failure.Rebuild(new string(words), first);
    }

    private void ThrowAwayMessages()
    {
        Span<double> underWay = [1];
        while (underWay[0] != 0)
        {
            foreach (Channel channel in Enum.GetValues<Channel>())
            {
                while (channel != Channel.Settling && mail.Take(channel) is not null) { }
            }

            // Each process counts between the same two operations, so the messages of those cancel.
            underWay[0] = mail.Balance;
            Combine(underWay, isSum: true, Channel.Settling);
        }

        mail.ReleaseAbandoned();
    }
}
