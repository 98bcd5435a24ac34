namespace Longstep;

/// <summary>
/// The plan by which each block collects what lies across its faces. The lanes of a face fall into groups that look at
/// the same face of one block, turned alike, and a group is one permutation of whole vectors. At a boundary, and
/// toward another process, a lane looks at its own face.
/// </summary>
internal sealed class Neighbours
{
    /// <summary>
    /// A pass fills a face from two groups. Its integers are that face, and for each group a block, a view and a
    /// pattern.
    /// </summary>
    public const int GroupsPerPass = 2,
        GroupItems = 3,
        PassItems = 1 + GroupsPerPass * GroupItems;

    private readonly Dictionary<long, int> patternNumbers = [];
    private readonly List<double> patterns = [];

    public Neighbours(GridLayout layout)
    {
        Cube cube = layout.Cube;
        List<int> passes = [];
        FirstPass = new int[layout.Blocks + 1];
        var sources = new (int Block, int View, int Lane)[Lanes.Count];
        for (int block = 0; block < layout.Blocks; block++)
        {
            for (int face = 0; face < cube.Faces; face++)
            {
                for (int lane = 0; lane < Lanes.Count; lane++)
                {
                    int own = block * Lanes.Count + lane;
                    FaceLink link = layout.Across(own, face);
                    int across = link.Element < 0 ? -1 : layout.PlaceOf(link.Element);
                    (int place, int view) =
                        across < 0 ? (own, face * cube.Turns) : (across, link.Face * cube.Turns + link.Turn);
                    sources[lane] = (place / Lanes.Count, view, place % Lanes.Count);
                }

                AddPasses(passes, face, sources);
            }

            FirstPass[block + 1] = passes.Count / PassItems;
        }

        Passes = Field.OfIntegers(passes);
        Patterns = Field.Of([.. patterns]);
    }

    /// <summary>By block, and one more.</summary>
    public int[] FirstPass { get; }

    public Field Passes { get; }

    /// <summary>Two vectors each: the lane that each lane reads, and 1 in those of the group.</summary>
    public Field Patterns { get; }

    /// <summary>The block and the view of a group, counted through all passes.</summary>
    public unsafe (long Block, long View) Group(int number)
    {
        long* group =
            (long*)Passes.Pointer + number / GroupsPerPass * PassItems + 1 + number % GroupsPerPass * GroupItems;
        return (group[0], group[1]);
    }

    private void AddPasses(List<int> passes, int face, (int Block, int View, int Lane)[] sources)
    {
        (int groups, int done) = (0, 0);
        for (int first = 0; first < sources.Length; first++)
        {
            if ((done >> first & 1) == 1)
            {
                continue;
            }

            // A byte for each lane: 0, or one more than the lane that it reads.
            long pattern = 0;
            for (int lane = first; lane < sources.Length; lane++)
            {
                if (sources[lane].Block == sources[first].Block && sources[lane].View == sources[first].View)
                {
                    pattern |= (sources[lane].Lane + 1L) << 8 * lane;
                    done |= 1 << lane;
                }
            }

            if (groups++ % GroupsPerPass == 0)
            {
                passes.Add(face);
            }

            passes.AddRange(sources[first].Block, sources[first].View, Number(pattern));
        }

        if (groups % GroupsPerPass != 0)
        {
            passes.AddRange(passes[^3], passes[^2], passes[^1]);
        }
    }

    private int Number(long pattern)
    {
        if (patternNumbers.TryAdd(pattern, patternNumbers.Count))
        {
            long[] bytes = [.. Enumerable.Range(0, Lanes.Count).Select(lane => pattern >> 8 * lane & byte.MaxValue)];
            patterns.AddRange(bytes.Select(lane => BitConverter.Int64BitsToDouble(Math.Max(lane - 1, 0))));
            patterns.AddRange(bytes.Select(lane => lane > 0 ? 1.0 : 0));
        }

        return patternNumbers[pattern];
    }
}
