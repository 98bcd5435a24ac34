namespace Longstep;

/// <summary>
/// What kernels know of the shape of the elements. A straight box needs only a few numbers for each element, and counts
/// as having a Jacobian of 1. Every other part is stored only if the problem has a use for it. They know no law, and
/// kernels read all their values from memory, so another grid of the same kind runs on the same machine code.
/// </summary>
internal sealed class Metrics
{
    /// <summary>
    /// A block begins with the volume of a unit of weight, which is 0 in padding, and on a box 2 / width along each
    /// axis.
    /// </summary>
    public const int Volume = 0,
        FirstScale = 1;

    private readonly GridLayout layout;
    private readonly Grid grid;
    private readonly FixedField[] fields;
    private readonly Func<double[], double>? area;

    /// <param name="layout">The elements.</param>
    /// <param name="fields">What to sample at the nodes.</param>
    /// <param name="area">The cross-section, by which every mass and flux is weighted. Null is 1.</param>
    /// <param name="needsPositions">Whether any formula depends on the place.</param>
    /// <param name="threads">The threads to compute on.</param>
    public Metrics(
        GridLayout layout,
        FixedField[] fields,
        Func<double[], double>? area,
        bool needsPositions,
        int threads
    )
    {
        this.layout = layout;
        this.fields = fields;
        this.area = area;
        grid = layout.Grid;
        IsBox = grid.Shape.Axes is not null;
        HasPositions = needsPositions;
        (int dimensions, int nodes) = (Cube.Dimensions, Cube.Nodes);
        SiteItems = (HasPositions ? dimensions : 0) + FieldCount;
        FirstNormal = FirstScale + (IsBox ? dimensions : 0);
        FirstJacobian = FirstNormal + (IsBox ? 0 : nodes * dimensions * dimensions);
        FirstInverseMass = FirstJacobian + (IsBox ? 0 : nodes);
        FirstSite = FirstInverseMass + (HasUnitMass ? 0 : nodes);
        FirstArea = FirstSite + nodes * SiteItems;
        Values = new BlockField(layout, FirstArea + (HasArea ? nodes * AreaItems : 0));
        layout.Pack(Values.Values, threads, Compute);
    }

    public Cube Cube => layout.Cube;

    public BlockField Values { get; }

    public bool IsBox { get; }

    public bool HasPositions { get; }

    public int FieldCount => fields.Length;

    public bool HasHeights => FieldCount > 0;

    public bool HasArea => area is not null;

    public bool HasUnitMass => IsBox && !HasArea;

    /// <summary>As [direction][node][axis].</summary>
    public int FirstNormal { get; }

    public int FirstJacobian { get; }

    /// <summary>Of the Jacobian times the cross-section.</summary>
    public int FirstInverseMass { get; }

    /// <summary>For each node its coordinates, if they are stored, and then the fixed fields.</summary>
    public int FirstSite { get; }

    public int SiteItems { get; }

    /// <summary>
    /// For each node the cross-section, 1 plus the face toward which it lies on the axis or else 0, and J ∇area.
    /// </summary>
    public int FirstArea { get; }

    public int AreaItems => 2 + Cube.Dimensions;

    public FaceView NormalView =>
        new(Cube, Cube.Dimensions, Values.Stride, (face, point, _) =>
            FirstNormal + (face / 2 * Cube.Nodes + Cube.FaceNode(face, point)) * Cube.Dimensions
        );

    public FaceView SiteView =>
        new(Cube, SiteItems, Values.Stride, (face, point, _) => FirstSite + Cube.FaceNode(face, point) * SiteItems);

    public BlockMetric In(KernelBuilder k, Vectors block) => new(k, this, k[block]);

    public double At(int place, int item) => Values.Values[GridLayout.Index(place, Values.Stride, item)];

    public double[] At(int place, int first, int count, int spacing = 1)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = At(place, first + i * spacing);
        }

        return values;
    }

    /// <summary>The Jacobian times the cross-section, node by node.</summary>
    public double[] Masses(int place) =>
        [
            .. Enumerable
                .Range(0, Cube.Nodes)
                .Select(node =>
                    (IsBox ? 1 : At(place, FirstJacobian + node))
                    * (HasArea ? At(place, FirstArea + node * AreaItems) : 1)
                ),
        ];

    /// <summary>J ∇ξ of a direction, node by node.</summary>
    public double[] Normals(int place, int direction)
    {
        int count = Cube.Nodes * Cube.Dimensions;
        return IsBox
            ?
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => i % Cube.Dimensions == direction ? At(place, FirstScale + direction) : 0),
            ]
            : At(place, FirstNormal + direction * count, count);
    }

    /// <summary>The quadrature weights of the nodes of <see cref="GridPart.Own"/>, without the cross-section.</summary>
    public double[] Weights()
    {
        double[] reference = Cube.Product(grid.Element.Weights);
        var weights = new double[layout.Count * reference.Length];
        for (int place = 0; place < layout.Count; place++)
        {
            Span<double> own = weights.AsSpan(layout.OwnAt(place) * reference.Length, reference.Length);
            for (int node = 0; node < own.Length; node++)
            {
                own[node] = reference[node] * At(place, IsBox ? Volume : FirstJacobian + node);
            }
        }

        return weights;
    }

    private double[] Compute(int place)
    {
        (int element, int dimensions) = (layout.ElementAt(place), Cube.Dimensions);
        var values = new double[Values.Stride];
        values[Volume] = place < layout.Count ? 1 : 0;
        ElementMetric? curved = IsBox ? null : ElementMetric.Of(grid, element);
        for (int direction = 0; direction < dimensions; direction++)
        {
            if (curved is null)
            {
                double width = grid.Shape.Width(direction, element);
                values[FirstScale + direction] = 2 / width;
                values[Volume] *= width / 2;
            }

            curved?.Normals[direction].CopyTo(values, FirstNormal + direction * Cube.Nodes * dimensions);
        }

        for (int node = 0; node < Cube.Nodes && !HasUnitMass; node++)
        {
            values[FirstInverseMass + node] = 1 / curved?.Jacobians[node] ?? 1;
        }

        curved?.Jacobians.CopyTo(values, FirstJacobian);
        if (SiteItems > 0)
        {
            AddSites(values, element);
        }

        if (area is not null)
        {
            double[] Normal(int direction) =>
                curved?.Normals[direction]
                ??
                [
                    .. Enumerable
                        .Range(0, Cube.Nodes * dimensions)
                        .Select(i => i % dimensions == direction ? values[FirstScale + direction] : 0),
                ];
            AxialSymmetry.Describe(
                grid,
                element,
                area,
                Normal,
                values.AsSpan(FirstArea),
                values.AsSpan(FirstInverseMass, Cube.Nodes)
            );
        }

        return values;
    }

    private void AddSites(double[] values, int element)
    {
        foreach ((int node, double[] x) in grid.InnerNodes(element).Chunk(Cube.Dimensions).Index())
        {
            int first = FirstSite + node * SiteItems;
            if (HasPositions)
            {
                x.CopyTo(values, first);
            }

            int item = first + SiteItems - FieldCount;
            foreach (FixedField field in fields)
            {
                if (!double.IsFinite(values[item++] = field.At(x)))
                {
                    throw new InputException(
                        $"{field.Key} is not a finite number at {Fault.Describe(x)}; check its formula.",
                        field.Key
                    );
                }
            }
        }
    }
}
