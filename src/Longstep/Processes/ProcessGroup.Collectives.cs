using System.Numerics;

namespace Longstep;

// What all processes do together. It is made of plain messages, in about log2(Count) rounds, since MPI's own collective
// operations cannot be left when a process has failed, and need not give every process the same bits.
public sealed partial class ProcessGroup
{
    private double[] own = [],
        others = [];

    /// <summary>
    /// Gives the flags that this process would like all to act on. They ride on every reduction, and so cost none.
    /// </summary>
    internal Func<int>? OwnRequests { get; set; }

    /// <summary>The flags that any process had at the last reduction.</summary>
    internal int Requests { get; private set; }

    /// <summary>Adds up each value over all processes, in place. All get the same bits.</summary>
    internal void Sum(Span<double> values) => Combine(values, isSum: true, Channel.Work);

    /// <summary>The same for the largest, which is NaN if any is.</summary>
    internal void Max(Span<double> values) => Combine(values, isSum: false, Channel.Work);

    internal double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    internal double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    internal bool Any(bool holds) => Max(holds ? 1 : 0) > 0;

    /// <summary>Waits for all.</summary>
    internal void Meet() => Max([]);

    /// <summary>The first of the processes with the least key, or null if none has a key.</summary>
    internal int? Least(double? key)
    {
        double least = -Max(-key ?? double.NegativeInfinity);
        return Max(key == least ? Count - Rank : 0) is > 0 and var found ? Count - (int)found : null;
    }

    /// <summary>What one process has, on all.</summary>
    internal TValue[] Broadcast<TValue>(TValue[]? values, int from = 0)
        where TValue : unmanaged => Broadcast(values, from, Channel.Work);

    internal string Broadcast(string? text, int from = 0) => new(Broadcast(text?.ToCharArray(), from));

    /// <summary>On the first process what each has, by rank. On the others nothing.</summary>
    internal TValue[][] Gather<TValue>(TValue[] values)
        where TValue : unmanaged => [.. Route([(0, values)]).Select(parcel => parcel.Values)];

    /// <summary>On every process what all have, one after the other.</summary>
    internal TValue[] GatherAll<TValue>(TValue[] values)
        where TValue : unmanaged => Broadcast(Gather(values).SelectMany(part => part).ToArray());

    /// <summary>
    /// Delivers parcels to processes that do not know from whom to expect any, and gives those for this one by their
    /// senders. A parcel moves on by each power of 2 in its distance (Bruck's method).
    /// </summary>
    internal (int Peer, TValue[] Values)[] Route<TValue>(IEnumerable<(int Peer, TValue[] Values)> parcels)
        where TValue : unmanaged
    {
        List<Parcel<TValue>> held = [.. parcels.Select(parcel => new Parcel<TValue>(Rank, parcel.Peer, parcel.Values))];
        CountReduction();
        for (int hop = 1; hop < Count; hop *= 2)
        {
            bool Moves(Parcel<TValue> parcel) => ((parcel.To - Rank + Count) % Count & hop) != 0;
            (int next, int previous) = ((Rank + hop) % Count, (Rank - hop + Count) % Count);
            List<Parcel<TValue>> moving = held.FindAll(Moves);
            held.RemoveAll(Moves);
            Label[] labels = Pass<Label>([.. moving.Select(parcel => parcel.Label)], next, previous, Channel.Work);
            moving.ForEach(parcel => mail.Send<TValue>(parcel.Values, next, Channel.Work));
            foreach (Label label in labels)
            {
                held.Add(new Parcel<TValue>(label.From, label.To, new TValue[label.Length]));
                mail.Receive<TValue>(held[^1].Values, previous, Channel.Work);
            }

            Wait();
        }

        return [.. held.OrderBy(parcel => parcel.From).Select(parcel => (parcel.From, parcel.Values))];
    }

    private void CountReduction()
    {
        if (Count > 1)
        {
            operations++;
            Traffic = Traffic with { Reductions = Traffic.Reductions + 1 };
        }
    }

    private TValue[] Broadcast<TValue>(TValue[]? values, int from, Channel channel)
        where TValue : unmanaged
    {
        CountReduction();
        int place = (Rank - from + Count) % Count;
        for (int hop = 1; hop < Count; hop *= 2)
        {
            if (place < hop && place + hop < Count)
            {
                Pass(values!, (Rank + hop) % Count, null, channel);
            }
            else if (place >= hop && place < 2 * hop)
            {
                values = Pass<TValue>([], null, (Rank - hop + Count) % Count, channel);
            }
        }

        return values!;
    }

    /// <summary>Sends an array to one process, and receives one of any length from another.</summary>
    private TValue[] Pass<TValue>(TValue[] values, int? to, int? from, Channel channel)
        where TValue : unmanaged
    {
        void Move<TItem>(TItem[] sent, TItem[] received)
            where TItem : unmanaged
        {
            if (from is { } sender)
            {
                mail.Receive<TItem>(received, sender, channel);
            }

            if (to is { } receiver)
            {
                mail.Send<TItem>(sent, receiver, channel);
            }

            Wait(channel);
        }

        int[] length = [0];
        Move([values.Length], length);
        var result = new TValue[length[0]];
        Move(values, result);
        return result;
    }

    // Recursive doubling. The two of a pair combine the same two numbers, so their bits agree. Processes beyond the
    // largest power of 2 go through a partner.
    private void Combine(Span<double> values, bool isSum, Channel channel)
    {
        if (Count == 1)
        {
            return;
        }

        CountReduction();
        int length = values.Length + 1,
            paired = 1 << BitOperations.Log2((uint)Count);
        if (own.Length < length)
        {
            (own, others) = (new double[length], new double[length]);
        }

        values.CopyTo(own);
        own[length - 1] = OwnRequests?.Invoke() ?? 0;
        int partner = Rank ^ paired;
        if (Rank >= paired)
        {
            Swap(partner, sends: true, receives: true);
            (own, others) = (others, own);
        }
        else
        {
            if (partner < Count)
            {
                Swap(partner, sends: false, receives: true);
                Merge();
            }

            for (int bit = 1; bit < paired; bit *= 2)
            {
                Swap(Rank ^ bit, sends: true, receives: true);
                Merge();
            }

            Swap(partner, sends: partner < Count, receives: false);
        }

        own.AsSpan(0, values.Length).CopyTo(values);
        Requests = (int)own[length - 1];
        meetings++;

        void Swap(int peer, bool sends, bool receives)
        {
            if (receives)
            {
                mail.Receive(others.AsMemory(0, length), peer, channel);
            }

            if (sends)
            {
                mail.Send<double>(own.AsMemory(0, length), peer, channel);
            }

            Wait(channel);
        }

        void Merge()
        {
            for (int i = 0; i < length - 1; i++)
            {
                own[i] = isSum ? own[i] + others[i] : Math.Max(own[i], others[i]);
            }

            own[length - 1] = (int)own[length - 1] | (int)others[length - 1];
        }
    }

    private readonly record struct Label(int From, int To, int Length);

    private sealed record Parcel<TValue>(int From, int To, TValue[] Values)
    {
        public Label Label => new(From, To, Values.Length);
    }
}
