namespace Longstep;

/// <summary>The conserved variables at a node of one of this process's elements.</summary>
internal delegate double[] NodeState(int element, int node);

/// <summary>
/// Looks at a bounded sample of the elements, so that a check costs nothing beside a large run. Elements have their
/// numbers in the whole grid. Each process looks at its own, and all get the same answers.
/// </summary>
internal sealed class SpotCheck(GridPart part)
{
    // The golden ratio keeps a sample off the rows of a box.
    private const double GoldenRatio = 0.6180339887498949;

    private (int Element, double[] Nodes) last = (-1, []);

    public GridPart Part => part;

    public Grid Grid => part.Whole;

    public ProcessGroup Processes => part.Processes;

    /// <summary>All of so many things, or else one from each of <paramref name="most"/> equal stretches.</summary>
    public static int[] Choose(int count, int most)
    {
        var chosen = new int[Math.Min(count, Math.Max(most, 1))];
        for (int i = 0; i < chosen.Length; i++)
        {
            long first = (long)i * count / chosen.Length;
            chosen[i] = (int)(first + i * GoldenRatio % 1 * ((i + 1L) * count / chosen.Length - first));
        }

        return chosen;
    }

    /// <summary>Σ weight(i) term(i).</summary>
    public static double[] Sum(int count, Func<int, double> weight, Func<int, double[]> term)
    {
        double[]? sums = null;
        for (int i = 0; i < count; i++)
        {
            double[] values = term(i);
            sums ??= new double[values.Length];
            for (int c = 0; c < sums.Length; c++)
            {
                sums[c] += weight(i) * values[c];
            }
        }

        return sums!;
    }

    /// <summary>Elements that have about so many nodes together.</summary>
    public int[] WithNodes(int nodes) => Choose(Grid.Elements, nodes / Grid.Cube.Nodes);

    /// <summary>The number in <see cref="GridPart.Own"/>, or -1 if another process has the element.</summary>
    public int Own(int element) => element < 0 ? -1 : part.Own.Shape.Find(element);

    /// <summary>Some numbers for each element of a list, from its place in the list. Those of -1 are none.</summary>
    public double[][] Rows(int[] elements, Func<int, double[]> row)
    {
        var rows = new double[elements.Length][];
        List<double> own = [];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = Own(elements[i]) < 0 ? [] : row(i);
            own.AddRange(Processes.Count > 1 && rows[i].Length > 0 ? [i, rows[i].Length, .. rows[i]] : []);
        }

        double[] all = Processes.Count > 1 ? Processes.GatherAll([.. own]) : [];
        for (int at = 0; at < all.Length; at += 2 + (int)all[at + 1])
        {
            rows[(int)all[at]] = all.AsSpan(at + 2, (int)all[at + 1]).ToArray();
        }

        return rows;
    }

    /// <summary>The same from the element across a face of each, and its face there. Boundaries have none.</summary>
    public double[][] RowsAcross(int[] elements, int face, Func<int, int, double[]> row)
    {
        double[][] links = Rows(elements, i =>
            Grid.Shape.Link(elements[i], face) is { Boundary: < 0 } link ? [link.Element, link.Face] : [-1, 0]
        );
        return Rows(Array.ConvertAll(links, link => (int)link[0]), i => row((int)links[i][0], (int)links[i][1]));
    }

    public int[] Where(int[] elements, Func<int, bool> holds) =>
        [
            .. Rows(elements, i => holds(elements[i]) ? [elements[i]] : [])
                .SelectMany(row => row)
                .Select(number => (int)number),
        ];

    /// <summary>The first thing that is found in a list of elements, from the place in the list.</summary>
    public string? First(int[] elements, Func<int, string?> find)
    {
        string? found = null;
        int next = 0;
        for (; next < elements.Length && found is null; next++)
        {
            found = Own(elements[next]) < 0 ? null : find(next);
        }

        return Processes.Least(found is null ? null : next) is { } rank ? Processes.Broadcast(found, rank) : null;
    }

    /// <summary>Where formulas are taken for a node.</summary>
    public double[] Node(int element, int node)
    {
        last = last.Element == element ? last : (element, Grid.InnerNodes(element));
        return last.Nodes[(node * Grid.Dimensions)..((node + 1) * Grid.Dimensions)];
    }

    public string Describe(int element, int node) =>
        Fault.Describe(Grid.Nodes(element).Chunk(Grid.Dimensions).ElementAt(node));

    /// <summary>The points that have the same places along each direction of an element, or of one of its faces.</summary>
    public double[] Lattice(int element, int? face, double[] places) =>
        Grid.Shape.Place(
            element,
            [.. Enumerable.Range(0, Grid.Dimensions).Select(d => d == face / 2 ? [face % 2 == 0 ? -1 : 1] : places)]
        );

    /// <summary>A point that lies at <paramref name="local"/> along one direction, and sideways along the others.</summary>
    public double[] Along(int element, int direction, double local, double sideways = 0) =>
        Grid.Shape.Place(
            element,
            [.. Enumerable.Range(0, Grid.Dimensions).Select(double[] (d) => [d == direction ? local : sideways])]
        );

    /// <summary>The node in the middle of a face.</summary>
    public int MiddleOf(int face) =>
        Grid.Cube.FaceNode(
            face,
            Enumerable.Range(0, Grid.Dimensions - 1).Sum(d => Grid.Cube.Count / 2 * Grid.Cube.Stride(d))
        );

    /// <summary>The outward unit normal there.</summary>
    public double[] Normal(int element, int face)
    {
        double[] normal = Grid.Shape.Axes is null
            ? ElementMetric.Of(Grid, element).Normals[face / 2].Chunk(Grid.Dimensions).ElementAt(MiddleOf(face))
            : [.. Enumerable.Range(0, Grid.Dimensions).Select(axis => axis == face / 2 ? 1.0 : 0)];
        double scale = (face % 2 == 0 ? -1 : 1) / Frame.Length(normal);
        return Array.ConvertAll(normal, part => scale * part);
    }

    public double Width(int element, int direction) =>
        Math.Sqrt(Along(element, direction, -1).Zip(Along(element, direction, 1), (a, b) => (a - b) * (a - b)).Sum());

    /// <summary>Roughly, as if the element were a box.</summary>
    public double Volume(int element) =>
        Enumerable.Range(0, Grid.Dimensions).Aggregate(1.0, (volume, d) => volume * Width(element, d));
}
