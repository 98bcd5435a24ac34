using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Longstep;

/// <summary>
/// Where each number of this process's part of a grid lives. Elements keep their numbers in the whole grid.
/// An element has a place, which is a lane of a block, and a block holds its values
/// as [node][item][lane].
/// </summary>
/// <remarks>The places after the last element repeat it, with its neighbours, and have no weight.</remarks>
internal sealed class GridLayout
{
    private const int MostCachedNodes = 40_000;

    private readonly int[] elements,
        places;
    private readonly bool[] isPeriodic;
    private ChainLink[][]? chains;

    /// <param name="grid">The grid.</param>
    /// <param name="isPeriodic">By boundary: whether it is joined to its partner.</param>
    /// <param name="processes">Those that share it. They all take part in this.</param>
    /// <param name="keepsChains">Whether each of <see cref="StiffLines"/> must be on one process.</param>
    public GridLayout(Grid grid, bool[] isPeriodic, ProcessGroup processes, bool keepsChains)
    {
        (Grid, Cube, this.isPeriodic) = (grid, grid.Cube, isPeriodic);
        ChainLink[][] all = keepsChains && processes.Count > 1 ? StiffLines.Find(grid, isPeriodic) : [];
        Part = new GridPart(grid, isPeriodic, processes, all);
        chains = processes.Count > 1 ? Array.FindAll(all, chain => Part.Own.Shape.Find(chain[0].Element) >= 0) : null;
        elements = ElementOrder.Of(grid.Shape, Part.Elements);
        elements = processes.Count > 1 ? BordersLast() : elements;
        places = new int[elements.Length];
        for (int place = 0; place < elements.Length; place++)
        {
            places[Part.Own.Shape.Find(elements[place])] = place;
        }

        Blocks = Lanes.Cover(elements.Length);
        OutgrowsCache = (long)elements.Length * Cube.Nodes > MostCachedNodes;
    }

    public Grid Grid { get; }

    public Cube Cube { get; }

    /// <summary>Those that share the grid.</summary>
    public ProcessGroup Processes => Part.Processes;

    public GridPart Part { get; }

    /// <summary>The <see cref="StiffLines"/> of this process. It has the whole of each.</summary>
    public ChainLink[][] Chains => chains ??= StiffLines.Find(Grid, isPeriodic);

    public int Blocks { get; }

    /// <summary>Whether a sweep gains by fetching ahead. On a small grid that only costs time.</summary>
    public bool OutgrowsCache { get; }

    /// <summary>The places that hold an element of their own.</summary>
    public int Count => elements.Length;

    /// <summary>By boundary: whether it is joined to its partner.</summary>
    public bool[] IsPeriodic => isPeriodic;

    public bool HasPeriodicFaces => isPeriodic.Contains(true);

    /// <summary>An item in a field that has <paramref name="stride"/> vectors in each block.</summary>
    public static int Index(int place, int stride, int item) =>
        (place / Lanes.Count * stride + item) * Lanes.Count + place % Lanes.Count;

    /// <summary>All items of a place.</summary>
    public static double[] Read(Field field, int place, int stride)
    {
        var items = new double[stride];
        for (int item = 0, at = Index(place, stride, 0); item < stride; item++, at += Lanes.Count)
        {
            items[item] = field[at];
        }

        return items;
    }

    public static void Write(Field field, int place, ReadOnlySpan<double> items)
    {
        for (int item = 0, at = Index(place, items.Length, 0); item < items.Length; item++, at += Lanes.Count)
        {
            field[at] = items[item];
        }
    }

    public int ElementAt(int place) => elements[Math.Min(place, Count - 1)];

    /// <summary>-1 if another process has it.</summary>
    public int PlaceOf(int element) => Part.Own.Shape.Find(element) is >= 0 and var own ? places[own] : -1;

    /// <summary><see cref="ElementAt"/> as an element of <see cref="GridPart.Own"/>.</summary>
    public int OwnAt(int place) => Part.Own.Shape.Find(ElementAt(place));

    /// <summary>That of an element of <see cref="GridPart.Own"/>.</summary>
    public int PlaceOfOwn(int own) => places[own];

    /// <summary>What lies across a face: either an element or a boundary.</summary>
    public FaceLink Across(int place, int face)
    {
        FaceLink link = Grid.Shape.Link(ElementAt(place), face);
        return link.Boundary < 0 || isPeriodic[link.Boundary]
            ? link with
            {
                Boundary = -1,
            }
            : link with
            {
                Element = -1,
            };
    }

    /// <summary>Starts to fetch vectors that a sweep will soon need.</summary>
    public unsafe void Expect(double* first, int vectors)
    {
        if (OutgrowsCache)
        {
            Prefetch.Vectors(first, vectors);
        }
    }

    public Field NewField(int stride) => Field.Vectors((long)Blocks * stride);

    /// <summary>
    /// Fills a field from the items of each place, on several threads. Of several errors, that of the first place is
    /// thrown.
    /// </summary>
    public Field Pack(Field field, int threads, Func<int, double[]?> items)
    {
        var failures = new ConcurrentDictionary<int, Exception>();
        Parallel.For(0, Blocks, new ParallelOptions { MaxDegreeOfParallelism = threads }, (block, loop) =>
        {
            try
            {
                for (int place = block * Lanes.Count; place < (block + 1) * Lanes.Count; place++)
                {
                    Write(field, place, items(place));
                }
            }
            catch (Exception error)
            {
                failures[block] = error;
                loop.Break();
            }
        });
        if (!failures.IsEmpty)
        {
            ExceptionDispatchInfo.Throw(failures[failures.Keys.Min()]);
        }

        return field;
    }

    /// <summary>Sweeps take the blocks that touch another process last. In that order, they can fetch ahead.</summary>
    private int[] BordersLast()
    {
        bool IsAtBorder(int place) =>
            Enumerable
                .Range(0, Cube.Faces)
                .Any(face => Across(place, face).Element is >= 0 and var other && Part.Own.Shape.Find(other) < 0);
        return
        [
            .. Enumerable
                .Range(0, Count)
                .Chunk(Lanes.Count)
                .OrderBy(block => block.Length < Lanes.Count || block.Any(IsAtBorder))
                .SelectMany(block => block.Select(ElementAt)),
        ];
    }
}
