namespace Longstep;

/// <summary>
/// Where each number lives. The domain is cut into one stretch for each vector lane, and block b holds element b of
/// every stretch, as [node][variable][lane]. An element's neighbours are then in the same lane of the adjacent blocks,
/// so fluxes and eliminations need no shuffles; only the few seams between stretches do.
/// </summary>
/// <remarks>
/// The places after the last element are padding. They hold a valid state, and every rate there is 0.
/// </remarks>
internal sealed class Layout
{
    // A few roundings of a coordinate.
    private const double RelativeInset = 2e-15;

    private const int GeometryVectors = 4;

    public Layout(Mesh mesh, int variables)
    {
        (Mesh, Variables, Element) = (mesh, variables, ReferenceElement.Of(mesh.Degree));
        Blocks = Lanes.Cover(mesh.Elements);
        Geometry = Field.Vectors(Blocks * GeometryVectors);
        Inset = RelativeInset * Math.Max(Math.Abs(mesh.Left), Math.Abs(mesh.Right));
        for (int place = 0; place < Blocks * Lanes.Count; place++)
        {
            int e = Math.Min(place, mesh.Elements - 1);
            Geometry[Index(place, GeometryVectors, 0)] = place == e ? 2 / mesh.Width(e) : 0;
            Geometry[Index(place, GeometryVectors, 1)] = mesh.Width(e) / 2;
            Geometry[Index(place, GeometryVectors, 2)] = mesh.Edges[e] + Inset;
            Geometry[Index(place, GeometryVectors, 3)] = mesh.Edges[e + 1] - mesh.Edges[e] - 2 * Inset;
        }
    }

    public Mesh Mesh { get; }

    public ReferenceElement Element { get; }

    public int Variables { get; }

    public int Blocks { get; }

    public int Elements => Mesh.Elements;

    public int Nodes => Mesh.Degree + 1;

    /// <summary>The lanes that hold at least one element.</summary>
    public int LanesUsed => (Elements + Blocks - 1) / Blocks;

    /// <summary>The vectors of a state in one block.</summary>
    public int Stride => Nodes * Variables;

    public int Length => Blocks * Stride * Lanes.Count;

    /// <summary>
    /// How far inside its element an end node takes a formula of x, so that a jump on a face stays there.
    /// </summary>
    public double Inset { get; }

    public Field Geometry { get; }

    /// <summary>An element's item in a field that has <paramref name="stride"/> vectors in each block.</summary>
    public int Index(int element, int stride, int item) =>
        (element % Blocks * stride + item) * Lanes.Count + element / Blocks;

    public int StateIndex(int element, int node, int variable) => Index(element, Stride, node * Variables + variable);

    public double X(int element, int node) => Mesh.Position(element, Element.Nodes[node]);

    public int NodeAt(Side end) => end == Side.Left ? 0 : Nodes - 1;

    /// <summary>Where an end node takes a formula of x.</summary>
    public double InnerX(int element, Side end) => X(element, NodeAt(end)) + (end == Side.Left ? Inset : -Inset);

    /// <summary>Where a kernel takes a formula of x for a node.</summary>
    public double FormulaX(int element, int node) =>
        double.Lerp(InnerX(element, Side.Left), InnerX(element, Side.Right), (Element.Nodes[node] + 1) / 2);

    public Field NewField(int stride) => Field.Vectors((long)Blocks * stride);

    /// <summary>A field from its value by element and item. Padding repeats the last element.</summary>
    public Field Pack(int stride, Func<int, int, double> value)
    {
        Field field = NewField(stride);
        for (int place = 0; place < Blocks * Lanes.Count; place++)
        {
            for (int item = 0, first = Index(place, stride, 0); item < stride; item++)
            {
                field[first + item * Lanes.Count] = value(Math.Min(place, Elements - 1), item);
            }
        }

        return field;
    }

    /// <summary>A field from the items of each element.</summary>
    public Field Pack(int stride, Func<int, double[]> items)
    {
        double[] current = [];
        return Pack(stride, (element, item) => (item == 0 ? current = items(element) : current)[item]);
    }

    public void ReadNode(ReadOnlySpan<double> state, int element, int node, Span<double> u)
    {
        for (int c = 0, first = StateIndex(element, node, 0); c < Variables; c++)
        {
            u[c] = state[first + c * Lanes.Count];
        }
    }

    public NodeState NodesOf(Field state) =>
        (element, node) => [.. Enumerable.Range(0, Variables).Select(c => state[StateIndex(element, node, c)])];

    public void ReadMean(ReadOnlySpan<double> state, int element, Span<double> mean)
    {
        mean[..Variables].Clear();
        for (int i = 0, at = StateIndex(element, 0, 0); i < Nodes; i++)
        {
            for (int c = 0; c < Variables; c++, at += Lanes.Count)
            {
                mean[c] += Element.Weights[i] / 2 * state[at];
            }
        }
    }

    /// <summary>A block's geometry in a kernel, from an argument that is <see cref="Geometry"/>.</summary>
    public BlockGeometry GeometryOf(KernelBuilder k, Address geometry, Position block) =>
        new(geometry + block * GeometryVectors, k.Table(Array.ConvertAll(Element.Nodes, x => (x + 1) / 2)));
}

/// <summary>The elements of one block, in a kernel.</summary>
internal sealed class BlockGeometry(Address data, Address fractions)
{
    /// <summary>2 / width, and 0 in padding.</summary>
    public Expr Scale => data[0];

    public Expr HalfWidth => data[1];

    public Expr IsReal => Scale > 0;

    public Expr X(Position node) => At(fractions[node]);

    /// <summary>The x at a fraction of the way through the element.</summary>
    public Expr At(Expr fraction) => data[2] + data[3] * fraction;
}
