namespace Longstep;

/// <summary>
/// Moves values between the processes that own elements and those that hold slabs, which are equal stretches of the
/// elements' numbers. A slab is one piece of an array in a file, and its holder knows who owns each of its elements.
/// </summary>
internal sealed class Slabs
{
    // From so many numbers on, moving them takes far longer than a collection.
    private const int Large = 1 << 19;

    private readonly ProcessGroup processes;
    private readonly int total,
        owned;

    // Each holder of some of this process's elements, with their places among its own.
    private readonly (int Peer, int First, int Count)[] holders;

    // Each owner of some of this slab, with those elements.
    private readonly (int Peer, int[] Values)[] owners;

    /// <param name="processes">All of them take part in this, and in every method.</param>
    /// <param name="total">The number of elements.</param>
    /// <param name="own">Those of this process, ascending.</param>
    public Slabs(ProcessGroup processes, int total, int[] own)
    {
        (this.processes, this.total, owned) = (processes, total, own.Length);
        (First, Count) = Of(processes, total);
        (int Peer, int[] Values)[] parcels = processes.Count == 1 ? [] : ByHolder(own);
        holders = Array.ConvertAll(parcels, parcel =>
            (parcel.Peer, Array.BinarySearch(own, parcel.Values[0]), parcel.Values.Length)
        );
        owners = processes.Route(parcels);
        InputException.Require(
            processes.Count == 1
                || owners.SelectMany(owner => owner.Values).Order().SequenceEqual(Enumerable.Range(First, Count)),
            "mesh",
            $"the processes do not agree on the mesh; give all the same files, on machines of one kind."
        );
    }

    /// <summary>The first element of this process's slab. That of the first process is never empty.</summary>
    public int First { get; }

    public int Count { get; }

    /// <summary>This process's slab of so many things.</summary>
    public static (int First, int Count) Of(ProcessGroup processes, int total)
    {
        int Start(int rank) => (int)(((long)rank * total + processes.Count - 1) / processes.Count);
        return (Start(processes.Rank), Start(processes.Rank + 1) - Start(processes.Rank));
    }

    /// <summary>By element, the process that owns it.</summary>
    public Dictionary<int, int> OwnersOf(IEnumerable<int> elements)
    {
        var here = new int[Count];
        foreach ((int peer, int[] values) in owners)
        {
            Array.ForEach(values, element => here[element - First] = peer);
        }

        (int Peer, int[] Values)[] questions = ByHolder(elements.Distinct().Order());
        (int Peer, int[] Values)[] answers = processes.Route(
            processes
                .Route(questions)
                .Select(asked => (asked.Peer, Array.ConvertAll(asked.Values, element => here[element - First])))
        );
        return questions.Zip(answers).SelectMany(pair => pair.First.Values.Zip(pair.Second.Values)).ToDictionary();
    }

    /// <summary>From so many items for each own element to the same for the slab.</summary>
    public double[] FromOwners(double[] own, int items)
    {
        if (processes.Count == 1)
        {
            return own;
        }

        (double[] packed, double[] slab) = (NewBuffer(items), new double[Count * items]);
        Exchange(own, packed, items, toOwners: false);
        Pair((at, element) => Array.Copy(packed, at * items, slab, element * items, items));
        return slab;
    }

    public double[] ToOwners(double[] slab, int items)
    {
        if (processes.Count == 1)
        {
            return slab;
        }

        (double[] packed, double[] own) = (NewBuffer(items), new double[owned * items]);
        Pair((at, element) => Array.Copy(slab, element * items, packed, at * items, items));
        Exchange(own, packed, items, toOwners: true);
        return own;
    }

    // The runtime sizes its garbage by the machine's memory, which many processes share.
    private double[] NewBuffer(int items)
    {
        if (Count * items >= Large)
        {
            GC.Collect();
        }

        return new double[Count * items];
    }

    private (int Peer, int[] Values)[] ByHolder(IEnumerable<int> ascending) =>
        [
            .. ascending
                .GroupBy(element => (int)((long)element * processes.Count / total))
                .Select(group => (group.Key, group.ToArray())),
        ];

    /// <summary>Pairs each element's place in the order of the owners with that in the slab.</summary>
    private void Pair(Action<int, int> pair)
    {
        foreach ((int at, int element) in owners.SelectMany(owner => owner.Values).Index())
        {
            pair(at, element - First);
        }
    }

    private void Exchange(double[] own, double[] packed, int items, bool toOwners)
    {
        void Move(Memory<double> values, int peer, bool sends)
        {
            if (sends)
            {
                processes.Send(values, peer);
            }
            else
            {
                processes.Receive(values, peer);
            }
        }

        processes.BeginExchange();
        for (int i = 0, at = 0; i < owners.Length; at += owners[i++].Values.Length)
        {
            Move(packed.AsMemory(at * items, owners[i].Values.Length * items), owners[i].Peer, sends: toOwners);
        }

        foreach ((int peer, int first, int count) in holders)
        {
            Move(own.AsMemory(first * items, count * items), peer, sends: !toOwners);
        }

        processes.Wait();
    }
}
