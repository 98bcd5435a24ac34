namespace Longstep;

/// <summary>The elements of a grid that fall to this process. For a process that is alone they are all.</summary>
internal sealed class GridPart
{
    // From so many elements on, the memory of the whole mesh is worth a collection.
    private const int LargeMesh = 20_000;

    /// <param name="whole">The grid.</param>
    /// <param name="isPeriodic">By boundary: whether it is joined to its partner.</param>
    /// <param name="processes">Those that share it.</param>
    /// <param name="chains">Elements that must stay together.</param>
    public GridPart(Grid whole, bool[] isPeriodic, ProcessGroup processes, ChainLink[][] chains)
    {
        (Whole, Processes) = (whole, processes);
        Elements = Partition.Of(whole.Shape, isPeriodic, chains, processes.Rank, processes.Count);
        Own = processes.Count == 1 ? whole : new Grid(new PartShape(whole.Shape, Elements), whole.Degree);
        Slabs = new Slabs(processes, whole.Elements, Elements);
    }

    public Grid Whole { get; }

    public ProcessGroup Processes { get; }

    /// <summary>Their numbers in the whole, ascending.</summary>
    public int[] Elements { get; }

    /// <summary>They as a grid of their own, on which all output works.</summary>
    public Grid Own { get; }

    public Slabs Slabs { get; }

    /// <summary>Frees the rest of the mesh, before the large fields come.</summary>
    public void ShedOthers()
    {
        if (Processes.Count > 1)
        {
            Whole.KeepOnly(Elements);
            if (Whole.Elements >= LargeMesh)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
            }
        }
    }

    /// <summary>
    /// Finds points, on all processes together. Each is in <see cref="Own"/> on one of them and null on the others, in
    /// the element that a search of the whole would give.
    /// </summary>
    /// <exception cref="InputException">A point is outside the domain.</exception>
    public (int Element, double[] Local)?[] Locate(IReadOnlyList<double[]> points)
    {
        Location?[] found = [.. points.Select(point => Own.Search(Whole.RequirePoint(point)))];
        double[] fits = Array.ConvertAll(found, location => -location?.Miss ?? double.NegativeInfinity);
        Processes.Max(fits);
        if (Array.IndexOf(fits, double.NegativeInfinity) is >= 0 and var outside)
        {
            throw Whole.Outside(points[outside]);
        }

        double Claim(int i) => -found[i]?.Miss == fits[i] ? -Elements[found[i]!.Element] : double.NegativeInfinity;
        double[] claims = [.. found.Select((_, i) => Claim(i))];
        Processes.Max(claims);
        return [.. found.Select((at, i) => Claim(i) == claims[i] ? (at!.Element, at.Local) : ((int, double[])?)null)];
    }
}
