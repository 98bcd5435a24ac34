namespace Longstep;

/// <summary>
/// Joins the faces of periodic pairs, and moves their nodes so that the two sides agree to round-off.
/// </summary>
internal sealed class Periodicity(CellMesh mesh)
{
    // Two shifts are one if they differ by this part of their length.
    private const double ShiftTolerance = 1e-6;

    // A copy of a node may be off by this part of its face's shortest edge. Gmsh curves each side on its own.
    private const double NodeTolerance = 1e-3;

    private readonly MshFile file = mesh.File;
    private readonly List<double[]> shifts = [];

    // For each node, the others that are its images, and the shift to each.
    private readonly SortedDictionary<int, List<(int Node, double[] Shift)>> images = [];

    public static bool AreAlike(double[] shift, double[] other) =>
        Frame.Distance(shift, other) <= ShiftTolerance * Frame.Length(shift);

    /// <param name="slotsOfEntity">The open faces on each curve or surface.</param>
    public void JoinPairs(ILookup<int, int> slotsOfEntity)
    {
        PeriodicPair[] pairs = [.. file.Pairs.Where(pair => pair.Dimension == mesh.Dimensions - 1)];
        int[] open = pairs.Length == 0 ? [] : [.. slotsOfEntity.SelectMany(slots => slots).Distinct()];
        int width = 2 * mesh.Dimensions;
        var boxes = new double[open.Length * width];
        for (int i = 0; i < open.Length; i++)
        {
            BoxTree.Enclose(mesh.Middle(open[i]), Tolerance(open[i]), boxes.AsSpan(i * width, width));
        }

        var middles = new BoxTree(mesh.Dimensions, boxes);

        // If one region is meshed as a copy of another, for symmetry, Gmsh lists their borders as pairs too.
        bool mustJoin = !file.Pairs.Exists(pair => pair.Dimension == mesh.Dimensions);
        foreach (PeriodicPair pair in pairs)
        {
            double[]? shift = pair.Shift is null ? null : Shared(pair.Shift);
            foreach (int slot in slotsOfEntity[file.ParentOf(pair.Dimension, pair.Entity)].Where(IsOpen))
            {
                IEnumerable<int> Originals(double[] by) =>
                    middles
                        .Find([.. mesh.Middle(slot).Zip(by, (x, step) => x - step)])
                        .Select(i => open[i])
                        .Where(IsOpen);

                bool isJoined = shift is not null && Originals(shift).Any(other => TryJoin(slot, other, shift));
                if (mustJoin && !isJoined)
                {
                    throw file.Scanner.Error(
                        $"periodic {mesh.BoundaryWord} {pair.Entity} is not a translation of its partner at {mesh.Place(slot)}. Pairs that are rotated or mirrored are not supported: write 'Periodic {mesh.BoundaryWord} {{a}} = {{b}} Translate {{x, y, z}};' with both in physical groups, or drop the pair.",
                        pair.Mark
                    );
                }
            }
        }

        AlignNodes();
    }

    private static double[] Reversed(double[] shift) => Array.ConvertAll(shift, x => -x);

    private bool IsOpen(int slot) => mesh.Links[slot].Cell < 0;

    // Pairs that meet at a corner must shift it by the very same numbers.
    private double[] Shared(double[] shift)
    {
        if (shifts.Find(known => AreAlike(known, shift)) is { } same)
        {
            return same;
        }

        shifts.AddRange(shift, Reversed(shift));
        return shift;
    }

    private double Tolerance(int slot)
    {
        int[] nodes = Array.ConvertAll(mesh.CornersAt(slot), corner => mesh.NodeAt(slot, corner));
        return NodeTolerance
            * nodes
                .Select((node, i) => Frame.Distance(file.Point(node), file.Point(nodes[(i + 1) % nodes.Length])))
                .Min();
    }

    private bool TryJoin(int slot, int other, double[] shift)
    {
        double tolerance = Tolerance(slot);
        for (int start = 0; start < mesh.CornersAt(slot).Length; start++)
        {
            (int Copy, int Original)[]? nodes = mesh.Match(slot, other, start)
                ?.Select(pair => (mesh.NodeAt(slot, pair.Own), mesh.NodeAt(other, pair.Across)))
                .ToArray();
            if (
                nodes?.All(pair => Frame.Distance(file.Point(pair.Copy), Shifted(pair.Original, shift)) <= tolerance)
                == true
            )
            {
                mesh.Join(slot, other, start);
                foreach ((int copy, int original) in nodes)
                {
                    ImagesOf(original).Add((copy, shift));
                    ImagesOf(copy).Add((original, Reversed(shift)));
                }

                return true;
            }
        }

        return false;
    }

    private List<(int Node, double[] Shift)> ImagesOf(int node) =>
        images.TryGetValue(node, out var list) ? list : images[node] = [];

    private double[] Shifted(int node, double[] shift) =>
        [.. shift.Select((step, axis) => file.Point(node)[axis] + step)];

    // The first node of each family stays, and places the others.
    private void AlignNodes()
    {
        HashSet<int> placed = [];
        Queue<int> waiting = [];
        foreach (int first in images.Keys.Where(placed.Add))
        {
            waiting.Enqueue(first);
            while (waiting.TryDequeue(out int node))
            {
                foreach ((int image, double[] shift) in images[node].Where(image => placed.Add(image.Node)))
                {
                    Shifted(node, shift).CopyTo(file.Point(image));
                    waiting.Enqueue(image);
                }
            }
        }
    }
}
