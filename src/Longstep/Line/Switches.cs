namespace Longstep;

/// <summary>
/// The places inside the elements at which formulas switch branches, whatever the state and the time.
/// </summary>
internal sealed class Switches
{
    private const int SearchesPerNode = 4,
        Bisections = 50;

    // Relative to the element: a switch this near a face lies on it.
    private const double OnFace = 1e-9;

    private readonly Layout layout;
    private readonly Tape[] gaps;

    public Switches(Layout layout, Expr[] formulas, Expr x)
    {
        this.layout = layout;
        bool IsOfPlace(Expr gap) =>
            Calculus.Order([gap]).FindAll(part => part.Op == Op.Symbol) is [var only] && only == x;
        IEnumerable<Expr> comparisons = Calculus.Order(formulas).Where(part => part.Op is Op.Less or Op.LessOrEqual);
        gaps =
        [
            .. comparisons
                .Select(part => part.Operands[0] - part.Operands[1])
                .Where(IsOfPlace)
                .Select(gap => new Tape([gap], [x])),
        ];
    }

    public bool IsEmpty => gaps.Length == 0;

    /// <summary>From -1 to 1, in ascending order.</summary>
    public double[] In(int element) =>
        [
            .. gaps.SelectMany(gap => Roots(local => gap.Value(layout.Mesh.Position(element, local)), layout.Nodes))
                .Order(),
        ];

    private static IEnumerable<double> Roots(Func<double, double> gap, int nodes)
    {
        int searches = SearchesPerNode * nodes;
        for (int search = 0; search < searches; search++)
        {
            (double from, double to) = (2.0 * search / searches - 1, 2.0 * (search + 1) / searches - 1);
            bool startsBelow = gap(from) < 0;
            if (startsBelow == gap(to) < 0)
            {
                continue;
            }

            for (int pass = 0; pass < Bisections; pass++)
            {
                double middle = (from + to) / 2;
                (from, to) = gap(middle) < 0 == startsBelow ? (middle, to) : (from, middle);
            }

            if (Math.Abs(from) < 1 - OnFace)
            {
                yield return from;
            }
        }
    }
}
