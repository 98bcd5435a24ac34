namespace Longstep;

/// <summary>
/// A dataset that grows by a row at a time. Without a width, each row is one number and the dataset has rank 1.
/// </summary>
internal sealed record Column(string Path, int? Width = null)
{
    /// <summary>
    /// Where several processes write it: the stretch of each row that this one has. If there is no width, it is a
    /// stretch of the rows.
    /// </summary>
    public (int First, int Count)? Slab { get; init; }

    public int Size => Width ?? 1;

    /// <summary>The numbers of a row that this process has.</summary>
    public int OwnSize => Slab?.Count ?? Size;

    /// <summary>With so many items for each element of a grid.</summary>
    public static Column OfElements(string path, ProcessGroup processes, int elements, int items)
    {
        (int first, int count) = Slabs.Of(processes, elements);
        return new(path, elements * items) { Slab = processes.Count > 1 ? (first * items, count * items) : null };
    }
}
