namespace Longstep;

/// <summary>What the kernels of <see cref="LineMatrix"/> are given: one element of a bundle.</summary>
internal struct LineArguments
{
    /// <summary>From the ghost before the element to the one after it.</summary>
    public required Vectors State,
        Geometry;

    /// <summary>The <see cref="Front"/>, and 1 / h.</summary>
    public required Vectors Matrix,
        InverseStep;

    /// <summary>1 where the element is on subcells, whose means then take the place of its nodes.</summary>
    public required Vectors IsRough;

    public required Number Time;

    /// <summary>For a face: 0 at the start of the element and 1 at its end.</summary>
    public Integer Side;

    /// <summary>For a face between two subcells: how far it is from that one, toward the end.</summary>
    public Integer Offset;

    /// <summary>For a boundary: its part of <see cref="LineBundle.Ends"/>, and the values of its series.</summary>
    public Vectors End;
    public Numbers Series;

    /// <summary>For a diffusion: its working space, and its weight.</summary>
    public Vectors Slopes;
    public Number Weight;
}

/// <summary>
/// In a kernel: one element of a line, and its matrix. Node 0 is the ghost before it, and its own are 1 to
/// <see cref="Count"/>.
/// </summary>
internal sealed class LineWindow(KernelBuilder k, LineArguments arguments, GridSpace space, int order)
{
    public KernelBuilder Builder => k;

    public LineArguments Arguments => arguments;

    public int Count => space.Cube.Count;

    /// <summary>On the face that the arguments name: the element's own node, and the one across.</summary>
    public Position Own => k[arguments.Side] * (Count - 1) + k[arguments.Offset] + 1;

    public Position Across => k[arguments.Side] * (Count + 1) + k[arguments.Offset];

    public Expr IsRough => k[arguments.IsRough][0];

    private int Entries => space.Size * space.Size;

    /// <summary>
    /// A Jacobian with 0 for the entries that do not exist at a state. Any operator gives the same order.
    /// </summary>
    public static Expr[] Jacobian(Func<Expr[], Expr[]> function, Expr[] point) =>
        Array.ConvertAll(Calculus.JacobianAt(function, point), entry =>
            entry.IsConstant ? entry : Expr.FiniteOrZero(entry)
        );

    public Expr[] State(Position node) => k[arguments.State].Read(node * space.Size, space.Size);

    public LineNode Node(Position node) =>
        LineNode.Read(k[arguments.Geometry], node, space.Dimensions, k[arguments.Time]);

    public Address Block(Position row, Position column) => k[arguments.Matrix] + (row * order + column) * Entries;

    public void Add(Position row, Position column, Expr factor, Expr[] block)
    {
        Address entries = Block(row, column);
        foreach ((int i, Expr entry) in block.Index().Where(entry => !entry.Item.IsZero))
        {
            entries[i] += factor * entry;
        }
    }

    /// <summary>The length of that face's normal, and its direction out of the element.</summary>
    public (Expr Length, Expr[] Outward) Face()
    {
        Expr[] normal = Node(Own).At.Normal;
        Expr length = k.Pin(Blocks.Length(normal));
        return (length, k.Pin(Blocks.Scale(k.Table(-1, 1)[k[arguments.Side]] / length, normal)));
    }

    /// <summary>The mean of the element's states on the line.</summary>
    public Expr[] Mean()
    {
        Address weights = k.Table(space.Element.Weights);
        return k.Fold(0, Count, Blocks.Zeros(space.Size), (node, sum) =>
            Blocks.AddScaled(sum, 0.5 * weights[node], State(node + 1))
        );
    }

    /// <summary>Takes formulas of a boundary on that face, for a state inside and a mean.</summary>
    public Func<Expr[], Expr[], Expr[], Expr[]> OnBoundary(BoundaryFormula formula)
    {
        (LineNode node, (Expr length, Expr[] outward)) = (Node(Own), Face());
        Expr[] stored = k[arguments.End].Read(0, space.Size + 1),
            series = k[arguments.Series].Read(0, formula.Series.Length);
        return (formulas, inner, mean) =>
            formula.At(
                k,
                formulas,
                new BoundaryInputs(
                    inner,
                    mean,
                    stored[..^1],
                    node.At.Position,
                    node.At.Time,
                    Blocks.Scale(formula.Point.Normal, outward),
                    Width: 2 / (length * node.InverseJacobian),
                    IsRough: 0,
                    IsBalanced: stored[^1],
                    series
                )
            );
    }
}
