using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// A part of an element's matrix in which every block of a column is a multiple of one block that belongs to the
/// column's node.
/// </summary>
/// <param name="Pattern">
/// The multiple, by the nodes of row and column, from -1 to P + 1. It is further multiplied by 2 h / width.
/// </param>
/// <param name="Values">The blocks: one for each node, or as <see cref="FacePass.Results"/> two for each face.</param>
/// <param name="IsOnFaces">Which of the two.</param>
internal sealed record ColumnTerm(Func<int, int, double> Pattern, Field Values, bool IsOnFaces = false)
{
    /// <summary>
    /// For each element a matrix over its own nodes, by which the pattern is multiplied entry by entry.
    /// </summary>
    public Field? ByElement { get; init; }
}

/// <summary>
/// What the whole Jacobian has beyond the frozen diffusion: how the fluxes at the nodes and across the faces change
/// with the values there. It is taken at the nodes rather than the quadrature points, which is close enough to
/// precondition.
/// </summary>
internal sealed unsafe class Transport
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Subcells? fronts;

    // Subcells that hold a jump of the material. They stay rough even at rest, so the sweeps must converge on them.
    private readonly Subcells? layers;
    private readonly BlockKernel<Arguments> kernel;
    private readonly FacePass faces;

    // The derivative of the convective flux, and that of the diffusive one with the gradient held fixed.
    private readonly Field nodal;
    private readonly Field? viscous;

    // The push of a duct's walls; a subcell's flux through its left and its right edge; and by end, the flux by
    // the element's mean.
    private readonly Field? walls,
        leftEdges,
        rightEdges;
    private readonly Field?[] byMean;
    private readonly KeptTape[] endJacobians;
    private readonly int entries;

    public Transport(Discretization space, Capturing capturing)
    {
        (this.space, layout, entries) = (space, space.Layout, space.Law.Size * space.Law.Size);
        fronts = capturing.FollowsFronts ? capturing.Subcells : null;
        layers = space.Interfaces.LieInsideElements ? capturing.Subcells : null;
        faces = new FacePass(space, "FaceJacobian", layout.Variables, layout.Nodes, 2 * entries, FaceJacobians);
        endJacobians = Array.ConvertAll(space.Ends, end => end.FluxJacobians());

        (ReferenceElement element, int last) = (layout.Element, layout.Nodes - 1);
        bool IsOwn(int node) => node >= 0 && node <= last;
        int Is(int node, int other) => node == other ? 1 : 0;
        Field Add(Func<int, int, double> pattern, Field? byElement = null)
        {
            Terms.Add(
                new ColumnTerm(
                    (row, column) => IsOwn(column) ? pattern(row, column) : 0,
                    layout.NewField(layout.Nodes * entries)
                )
                {
                    ByElement = byElement,
                }
            );
            return Terms[^1].Values;
        }

        double Stiffness(int row, int column) =>
            IsOwn(row) ? element.Weights[column] * element.Derivative[column][row] : 0;
        double Minus(int row, int column) => IsOwn(row) ? -1 : 0;
        nodal = space.Section is { } section
            ? Add(Minus, section.Stiffness)
            : Add((row, column) => -Stiffness(row, column));
        Terms.Add(
            new ColumnTerm(
                (row, column) =>
                    row == 0 && column <= 0 ? -1
                    : row == last && column >= last ? 1
                    : 0,
                faces.Results,
                IsOnFaces: true
            )
        );
        if (!space.Traits.HasConstantDiffusion)
        {
            // Each element adds its diffusive flux to the mean on its faces.
            viscous = Add(
                (row, column) =>
                    Stiffness(row, column)
                    + 0.5
                        * (
                            Is(column, 0) * (Is(row, 0) - Is(row, -1))
                            + Is(column, last) * (Is(row, last + 1) - Is(row, last))
                        )
            );
        }

        walls = space.Section is not null && space.Fluxes.SplitsPressure ? Add(Minus, space.Section.Widening) : null;
        leftEdges = Subcells is null ? null : Add((row, column) => Is(row, column) - Is(row, column - 1));
        rightEdges = Subcells is null ? null : Add((row, column) => Is(row, column) - Is(row, column + 1));
        byMean = Array.ConvertAll(space.Ends, end =>
            end.UsesMean && layout.Variables > 1
                ? Add((row, column) => Is(row, end.Node) * end.Point.Normal * element.Weights[column] / 2)
                : null
        );
        Shares = fronts is null ? null : layout.NewField(1);
        kernel = new(space, "Transport", KernelBuilder.Looped, Record);
    }

    public List<ColumnTerm> Terms { get; } = [];

    /// <summary>
    /// Where subcells take the diffusion: each element's share, by which the frozen diffusion inside it is less.
    /// </summary>
    public Field? Shares { get; }

    private Subcells? Subcells => fronts ?? layers;

    public void Freeze(double* w, double t)
    {
        fronts?.Shares.Span.CopyTo(Shares!.Span);
        kernel.Run(
            new()
            {
                State = w,
                Shares = Subcells?.Shares,
                Areas = space.Section?.Values,
                Cells = Subcells?.Geometry.Values,
                Nodal = nodal,
                Viscous = viscous,
                Walls = walls,
                LeftEdges = leftEdges,
                RightEdges = rightEdges,
                Time = t,
            }
        );
        faces.Run(w, t);
        foreach (BoundaryFace end in space.Ends)
        {
            FreezeEnd(end, new ReadOnlySpan<double>(w, layout.Length), t);
        }
    }

    private static Expr[] Derivative(Func<Expr[], Expr[]> formula, Expr[] at) =>
        Array.ConvertAll(Calculus.JacobianAt(formula, at), FiniteOrZero);

    private void FreezeEnd(BoundaryFace end, ReadOnlySpan<double> w, double t)
    {
        Span<double> jacobians = stackalloc double[2 * entries];
        end.Load(w, t, isRough: false);
        end.Evaluate(endJacobians[(int)end.Side], jacobians);
        (int inner, int outer) = end.Side == Side.Left ? (entries, 0) : (0, entries);
        for (int entry = 0; entry < entries; entry++)
        {
            faces.Result(end.Side, inner + entry) = jacobians[entry];
            faces.Result(end.Side, outer + entry) = 0;
            for (int node = 0; byMean[(int)end.Side] is { } field && node < layout.Nodes; node++)
            {
                field[layout.Index(end.Element, layout.Nodes * entries, node * entries + entry)] = jacobians[
                    entries + entry
                ];
            }
        }
    }

    /// <summary>The derivative of the convective flux by the left state, then by the right.</summary>
    private Expr[] ConvectiveJacobians(Face face) =>
        [
            .. Derivative(u => space.Fluxes.Whole(face with { Left = u }), face.Left),
            .. Derivative(u => space.Fluxes.Whole(face with { Right = u }), face.Right),
        ];

    /// <summary>The same for all that crosses a face between elements.</summary>
    private Expr[] FaceJacobians(Face face)
    {
        FaceGeometry at = face.Geometry;
        Expr[] both = ConvectiveJacobians(face);
        (Expr[] byLeft, Expr[] byRight) = (both[..entries], both[entries..]);
        if (fronts is not null)
        {
            // The potential changes with each side's own matrix, where the frozen penalty has one for both.
            Expr[] Matrix(Expr[] left, Expr[] right) =>
                Blocks.Interface(
                    space.Law.DiffusionMatrix(left, face.LeftSite),
                    space.Law.DiffusionMatrix(right, face.RightSite)
                );
            Expr[] frozen = Matrix(face.Left, face.Right),
                ofLeft = Matrix(face.Left, face.Left),
                ofRight = Matrix(face.Right, face.Right);
            byLeft = Build(entries, entry => byLeft[entry] + at.Penalty * (ofLeft[entry] - frozen[entry]));
            byRight = Build(entries, entry => byRight[entry] - at.Penalty * (ofRight[entry] - frozen[entry]));
        }

        return Blocks.Scale(at.Area, [.. byLeft, .. byRight]);
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        (Law law, Expr t, Expr scale) = (space.Law, k[arguments.Time], block.Geometry.Scale);
        NodeLine u = block.State(arguments.State),
            areas = block.Line(arguments.Areas, 1);
        var slopes = NodeLine.Scratch(k, u.Count, u.Items);
        var derivative = new MirrorMatrix(layout.Element.Derivative, -1);
        if (viscous is not null)
        {
            derivative.Apply(k, u, (node, slope) => slopes[node] = Blocks.Scale(scale, slope));
        }

        Expr share = Subcells is null ? 0 : block.Item(arguments.Shares);
        k.For(0, u.Count, node =>
        {
            (Expr[] w, Site at) = (u[node], block.Site(node, t));
            Expr area = space.Section is null ? 1 : areas[node, 0];
            if (viscous is not null)
            {
                Expr[] slope = slopes[node];
                Expr[] diffusive = Blocks.Scale(
                    area * (fronts is null ? 1 : 1 - share),
                    Derivative(state => Blocks.Apply(law.DiffusionMatrix(state, at), slope), w)
                );
                block.Line(arguments.Viscous, entries)[node] = diffusive;
            }

            block.Line(arguments.Nodal, entries)[node] = Blocks.Scale(
                layers is null ? 1 : 1 - share,
                law.Jacobian(w, at)
            );
            if (walls is not null)
            {
                block.Line(arguments.Walls, entries)[node] = Derivative(state => law.PressureFlux(state, at), w);
            }

            if (Subcells is not null)
            {
                SubcellBlock cells = Subcells.Geometry.In(k, block, arguments.Cells);
                Expr[] Through(Position edge) =>
                    fronts is null
                        ? Blocks.Zeros(entries)
                        : Blocks.Scale(
                            share * scale * SubcellDiffusion.Conductance(k, fronts.Grid, cells, edge),
                            law.DiffusionMatrix(w, new Site(cells.EdgeX(edge), t))
                        );
                block.Line(arguments.LeftEdges, entries)[node] = Through(node);
                block.Line(arguments.RightEdges, entries)[node] = Through(node + 1);
            }
        });
        if (layers is not null)
        {
            k.IfAny(share > 0, () => AddSubcellConvection(k, arguments, block, share));
        }
    }

    /// <summary>The derivatives of first-order fluxes between the nodes, which stand in for the limited ones.</summary>
    private void AddSubcellConvection(KernelBuilder k, Arguments arguments, ElementBlock block, Expr share)
    {
        NodeLine u = block.State(arguments.State),
            leftOf = block.Line(arguments.LeftEdges, entries),
            rightOf = block.Line(arguments.RightEdges, entries);
        SubcellBlock cells = layers!.Geometry.In(k, block, arguments.Cells);
        k.For(1, u.Count, edge =>
        {
            Expr area = cells.EdgeArea(edge);
            var place = new FaceGeometry(cells.EdgeX(edge), cells.X(edge - 1), cells.X(edge), 0, 0, area, area, area);
            var face = new Face(u[edge - 1], u[edge], place, k[arguments.Time]);
            Expr[] both = k.Pin(Blocks.Scale(share * area, ConvectiveJacobians(face)));
            rightOf[edge - 1] = Build(entries, entry => rightOf[edge - 1, entry] + both[entry]);
            leftOf[edge] = Build(entries, entry => leftOf[edge, entry] - both[entries + entry]);
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Areas,
            Cells,
            Nodal,
            Viscous,
            Walls,
            LeftEdges,
            RightEdges;
        public required Number Time;
    }
}
