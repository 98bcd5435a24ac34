namespace Longstep;

/// <summary>An interval cut into elements, each with a polynomial of one degree on Gauss-Lobatto nodes.</summary>
public sealed class Mesh
{
    // Relative to its position: a narrower element would have its nodes lost in rounding.
    private const double LeastRelativeWidth = 1e-12;

    internal const int MaxDegree = 32;
    internal const int MaxNodes = 50_000_000;

    private readonly double[] edges;

    /// <summary>A mesh with the given element edges, in ascending order.</summary>
    public Mesh(IEnumerable<double> edges, int degree)
        : this([.. edges], degree, isUniform: false) { }

    private Mesh(double[] edges, int degree, bool isUniform)
    {
        string key = isUniform ? "mesh.domain" : "mesh.edges";
        InputException.Require(edges.Length >= 2, key, $"a mesh needs at least 2 edges; give both ends of the domain.");
        CheckSize(edges.Length - 1, degree);
        for (int i = 1; i < edges.Length; i++)
        {
            double width = edges[i] - edges[i - 1];
            if (!(double.IsFinite(width) && width > LeastRelativeWidth * Math.Abs(edges[i])))
            {
                InputException.Require(
                    false,
                    key,
                    $"element {i} runs from {edges[i - 1]} to {edges[i]}; edges must be finite, ascending and clearly apart."
                );
            }
        }

        this.edges = edges;
        Degree = degree;
        IsUniform = isUniform;
    }

    /// <summary>The element edges, one more than there are elements.</summary>
    public IReadOnlyList<double> Edges => edges;

    /// <summary>The number of elements.</summary>
    public int Elements => edges.Length - 1;

    /// <summary>The polynomial degree, from 1 to 32.</summary>
    public int Degree { get; }

    internal bool IsUniform { get; }

    internal Grid AsGrid => LazyInitializer.EnsureInitialized(ref field, () => new Grid(new BoxShape([this]), Degree));

    internal double Left => edges[0];

    internal double Right => edges[^1];

    internal double LeastWidth => Enumerable.Range(0, Elements).Min(Width);

    internal int NodeCount => Elements * (Degree + 1);

    /// <summary>A mesh of equal elements.</summary>
    public static Mesh Uniform(double left, double right, int elements, int degree) =>
        Mapped(left, right, elements, degree, s => s, isUniform: true);

    /// <summary>
    /// A mesh whose elements grow geometrically away from <paramref name="focus"/> (the middle, if null),
    /// so that the widest is about <paramref name="grading"/> times the narrowest.
    /// </summary>
    public static Mesh Graded(double left, double right, int elements, int degree, double grading, double? focus = null)
    {
        CheckGrading(grading);
        if (grading == 1 || elements < 2 || !(left < right))
        {
            return Uniform(left, right, elements, degree);
        }

        double center = focus is { } x ? (x - left) / (right - left) : 0.5;
        InputException.Require(
            center is >= 0 and <= 1,
            "mesh.focus",
            $"the focus of the grading is {focus}; it must lie in the domain, from {left} to {right}."
        );

        // The longer side has n elements, whose widths span n - 1 factors of growth; n depends weakly on the growth.
        double reach = Math.Max(center, 1 - center),
            stretch = Math.Log(grading),
            before = 0,
            after = 0,
            scale = 0;
        for (int pass = 0; pass < 20; pass++)
        {
            scale = double.ExpM1(stretch) / reach;
            (before, after) = (double.LogP1(scale * center), double.LogP1(scale * (1 - center)));
            double count = Math.Max(2, elements * Math.Max(before, after) / (before + after));
            stretch = Math.Log(grading) * count / (count - 1);
        }

        double Position(double s)
        {
            double distance = s * (before + after) - before;
            return center + Math.CopySign(double.ExpM1(Math.Abs(distance)), distance) / scale;
        }

        return Mapped(left, right, elements, degree, Position, isUniform: false);
    }

    /// <summary>
    /// A mesh whose elements grow geometrically from both ends toward the middle, as across a channel, so that the
    /// widest is <paramref name="grading"/> times the narrowest.
    /// </summary>
    public static Mesh GradedToEnds(double left, double right, int elements, int degree, double grading)
    {
        CheckGrading(grading);
        int growths = (elements - 1) / 2;
        if (grading == 1 || growths < 1)
        {
            return Uniform(left, right, elements, degree);
        }

        // The summed widths of the first so many elements, up to the middle, in some unit.
        double rate = Math.Log(grading) / growths;
        double Reach(int count) => double.ExpM1(rate * count);
        double length = Reach(elements / 2) + Reach(elements - elements / 2);
        double Position(double s) =>
            (int)Math.Round(s * elements) is var edge && 2 * edge <= elements
                ? Reach(edge) / length
                : 1 - Reach(elements - edge) / length;
        return Mapped(left, right, elements, degree, Position, isUniform: false);
    }

    /// <summary>The same mesh with every element cut into <paramref name="parts"/> equal ones.</summary>
    public Mesh Refine(int parts)
    {
        CheckSize((long)Elements * parts, Degree);
        return IsUniform
            ? Uniform(Left, Right, Elements * parts, Degree)
            : new Mesh(
                [
                    .. Enumerable
                        .Range(0, Elements * parts)
                        .Select(i => edges[i / parts] + Width(i / parts) * (i % parts) / parts),
                    Right,
                ],
                Degree,
                false
            );
    }

    internal Mesh WithDegree(int degree) => new(edges, degree, IsUniform);

    // Equal elements get the very same width, so that one factorization serves them all.
    internal double Width(int element) => IsUniform ? (Right - Left) / Elements : edges[element + 1] - edges[element];

    /// <summary>The point at <paramref name="local"/>, from -1 to 1, in an element.</summary>
    internal double Position(int element, double local) =>
        local == 1 ? edges[element + 1] : edges[element] + (local + 1) / 2 * (edges[element + 1] - edges[element]);

    /// <summary>
    /// The element that holds <paramref name="x"/> (on a face, the right one), and the position in it from -1 to 1.
    /// </summary>
    internal (int Element, double Local) Locate(double x)
    {
        InputException.Require(
            x >= Left && x <= Right,
            "x",
            $"x = {x} is outside the domain; choose a point from {Left} to {Right}."
        );
        int found = Array.BinarySearch(edges, x);
        int element = Math.Min(found >= 0 ? found : ~found - 1, Elements - 1);
        return (element, 2 * (x - edges[element]) / (edges[element + 1] - edges[element]) - 1);
    }

    private static Mesh Mapped(
        double left,
        double right,
        int elements,
        int degree,
        Func<double, double> position,
        bool isUniform
    )
    {
        InputException.Require(
            left < right,
            "mesh.domain",
            $"the domain runs from {left} to {right}; its left end must lie below its right end."
        );
        InputException.Require(
            double.IsFinite(right - left),
            "mesh.domain",
            $"the domain from {left} to {right} is too long for a number; use a larger unit of length."
        );
        CheckSize(elements, degree);
        var edges = new double[elements + 1];
        for (int i = 1; i < elements; i++)
        {
            edges[i] = left + (right - left) * position((double)i / elements);
        }

        (edges[0], edges[elements]) = (left, right);
        return new Mesh(edges, degree, isUniform);
    }

    private static void CheckGrading(double grading) =>
        InputException.Require(
            grading is >= 1 and <= 1e9,
            "mesh.grading",
            $"mesh.grading is {grading}; it is the widest element over the narrowest, from 1 to 1e9."
        );

    private static void CheckSize(long elements, int degree)
    {
        InputException.RequireRange(degree, 1, MaxDegree, "mesh.degree");
        InputException.Require(elements >= 1, "mesh.elements", $"mesh.elements is {elements}; it must be 1 or more.");
        InputException.Require(
            elements * (degree + 1) <= MaxNodes,
            "mesh.elements",
            $"{elements} elements of degree {degree} have more than the limit of {MaxNodes} nodes; use fewer."
        );
    }
}
