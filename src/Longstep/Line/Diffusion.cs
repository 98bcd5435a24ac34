namespace Longstep;

/// <summary>
/// The diffusion matrix at a node in a kernel, from the state there and the node's items in a field of coefficients.
/// </summary>
internal delegate Expr[] DiffusionMatrix(Expr[] u, Expr[] coefficients, Site at);

/// <summary>Gives the closure of a boundary, from the state and the diffusion matrix inside it.</summary>
internal delegate LinearClosure ClosureSource(
    BoundaryFace end,
    ReadOnlySpan<double> inner,
    ReadOnlySpan<double> matrix,
    double t
);

/// <summary>What a <see cref="Diffusion"/> applies.</summary>
internal sealed class DiffusionModel
{
    /// <summary>Gives A.</summary>
    public required DiffusionMatrix Matrix { get; init; }

    /// <summary>1 if A is a multiple of the identity, else the square of the number of variables.</summary>
    public required int Entries { get; init; }

    /// <summary>The items that the field of coefficients has at each node.</summary>
    public required int Coefficients { get; init; }

    public required ClosureSource Closure { get; init; }

    /// <summary>Whether A is the first of those items, and 0 in most elements.</summary>
    public bool IsSparse { get; init; }

    /// <summary>Whether A includes the cross-section, and the result is wanted times the mass matrix.</summary>
    public bool IsWeighted { get; init; }

    /// <summary>The subcells that take each element's share of the law's diffusion, if it has fronts.</summary>
    public Subcells? Fronts { get; init; }
}

/// <summary>The term ∂/∂x(A ∂u/∂x) by the symmetric interior penalty method, applied without a matrix.</summary>
internal sealed unsafe class Diffusion
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly DiffusionModel model;
    private readonly FacePass faces;
    private readonly BlockKernel<TraceArguments> trace;
    private readonly BlockKernel<VolumeArguments> volume;
    private readonly Field traces;
    private readonly SubcellDiffusion? onSubcells;
    private readonly CrossSection? section;
    private readonly double[] endPenalties;
    private readonly int size;

    public Diffusion(Discretization space, DiffusionModel model)
    {
        (this.space, layout, size, this.model) = (space, space.Layout, space.Law.Size, model);
        section = model.IsWeighted ? null : space.Section;
        onSubcells = model.Fronts is null ? null : new SubcellDiffusion(space, model.Fronts);
        traces = layout.NewField(2 * TraceItems);
        endPenalties = Array.ConvertAll(space.Ends, end => space.Faces.Penalty(end.Face));
        faces = new FacePass(space, "DiffusiveFlux", TraceItems, 2, FaceItems, FaceTerms);
        trace = new(space, "DiffusionTrace", KernelBuilder.Unrolled, RecordTrace);
        volume = new(space, "Diffusion", layout.Nodes * (layout.Stride + 4 * model.Entries + 4 * size), RecordVolume);
    }

    /// <summary>A trace is u, A ∂u/∂x and A.</summary>
    private int TraceItems => 2 * size + model.Entries;

    /// <summary>A face gives the jump of u and the flux.</summary>
    private int FaceItems => 2 * size;

    /// <summary>Adds the term, times <paramref name="weight"/>, to <paramref name="rate"/>.</summary>
    public void Add(double* u, Field? coefficients, double t, double weight, double* rate)
    {
        var inputs = new Inputs
        {
            State = u,
            Coefficients = coefficients,
            Areas = section?.Values,
            Shares = model.Fronts?.Shares,
            Time = t,
        };
        trace.Run(new() { Inputs = inputs, Traces = traces });
        faces.Run(traces.Pointer, t);
        foreach (BoundaryFace end in space.Ends)
        {
            Close(end, t);
        }

        volume.Run(
            new()
            {
                Inputs = inputs,
                Faces = faces.Results,
                InverseMass = section?.InverseMass,
                Rate = rate,
                Weight = weight,
            }
        );
        onSubcells?.Add(u, faces.Results, t, weight, rate);
    }

    /// <summary>A ∂u/∂x at an end, for a unit of area, in the last <see cref="Add"/>.</summary>
    public double[] FluxAt(BoundaryFace end) =>
        [.. Enumerable.Range(size, size).Select(item => faces.Result(end.Side, item) / end.Point.Area)];

    private Expr[] FaceTerms(Face face)
    {
        Expr[] jump = Expr.Build(size, c => face.Left[c] - face.Right[c]);
        Expr[] Mean(Site at) => MeanDiffusion.Between(space.Law, face.Left[..size], face.Right[..size], at);
        Expr[] matrix = model.Fronts is null
            ? Blocks.Interface(face.Left[(2 * size)..], face.Right[(2 * size)..])
            : Blocks.Scale(face.Geometry.Area, Blocks.Interface(Mean(face.LeftSite), Mean(face.RightSite)));
        Expr[] penalty = Blocks.Apply(Blocks.Scale(face.Geometry.Penalty, matrix), jump);
        return [.. jump, .. Expr.Build(size, c => 0.5 * (face.Left[size + c] + face.Right[size + c]) - penalty[c])];
    }

    private void Close(BoundaryFace end, double t)
    {
        Span<double> record = stackalloc double[TraceItems];
        for (int i = 0; i < record.Length; i++)
        {
            record[i] = faces.Inner(traces.Pointer, end.Side, i);
        }

        Span<double> inner = record[..size],
            flux = record[size..(2 * size)],
            matrix = record[(2 * size)..];
        LinearClosure closure = model.Closure(end, inner, matrix, t);
        if (model.Fronts is not null)
        {
            end.MeanDiffusion(matrix);
        }

        Span<double> jump = stackalloc double[size];
        for (int c = 0; c < size; c++)
        {
            double outer = Blocks.RowTimes(closure.Reflection, c, inner) + closure.OuterData[c];
            faces.Result(end.Side, c) = jump[c] = end.Point.Normal * (inner[c] - outer);
        }

        for (int c = 0; c < size; c++)
        {
            flux[c] -= endPenalties[(int)end.Side] * Blocks.RowTimes(matrix, c, jump);
        }

        for (int c = 0; c < size; c++)
        {
            double given = Blocks.RowTimes(closure.FluxSlope, c, inner) + closure.FluxData[c];
            faces.Result(end.Side, size + c) = Blocks.RowTimes(closure.Passed, c, flux) + given;
        }
    }

    private Expr[] MatrixAt(KernelBuilder k, Inputs inputs, ElementBlock block, Position node)
    {
        Expr[] coefficients = block.Line(inputs.Coefficients, model.Coefficients)[node];
        Expr[] matrix = model.Matrix(block.State(inputs.State)[node], coefficients, block.Site(node, k[inputs.Time]));
        return Blocks.Scale(section is null ? 1 : block.Line(inputs.Areas, 1)[node, 0], matrix);
    }

    private Expr SmoothPart(Inputs inputs, ElementBlock block) =>
        model.Fronts is null ? 1 : 1 - block.Item(inputs.Shares);

    private void RecordTrace(KernelBuilder k, TraceArguments arguments, ElementBlock block)
    {
        NodeLine u = block.State(arguments.Inputs.State);
        Expr scale = block.Geometry.Scale * SmoothPart(arguments.Inputs, block);
        var results = new NodeLine(block.Items(arguments.Traces, 2 * TraceItems), 2, TraceItems);
        var endSlopes = new MirrorMatrix([layout.Element.Derivative[0], layout.Element.Derivative[^1]], -1);
        endSlopes.Apply(k, size, u.Fold(k), (side, slope) =>
        {
            Position node = side * layout.Mesh.Degree;
            Expr[] matrix = MatrixAt(k, arguments.Inputs, block, node);
            results[side] = [.. u[node], .. Blocks.Apply(Blocks.Scale(scale, matrix), slope), .. matrix];
        });
    }

    private void RecordVolume(KernelBuilder k, VolumeArguments arguments, ElementBlock block)
    {
        int nodes = layout.Nodes;
        NodeLine u = block.State(arguments.Inputs.State);
        NodeLine rate = block.State(arguments.Rate);
        NodeLine coefficients = block.Line(arguments.Inputs.Coefficients, model.Coefficients);
        NodeLine face = block.Faces(arguments.Faces, FaceItems);
        Expr faceFluxes = Expr.Sum(2 * size, i => Expr.Abs(face[i / size, size + i % size]));
        Expr acts = model.IsSparse ? Expr.Sum(nodes, i => coefficients[i, 0]) + faceFluxes > 0 : 1;
        k.IfAny(acts, () =>
        {
            Expr scale = block.Geometry.Scale;
            Expr[] Flux(Position node, Expr[] slope) =>
                Blocks.Apply(Blocks.Scale(scale, MatrixAt(k, arguments.Inputs, block, node)), slope);
            Func<int, int, Expr> withJumps = MirrorMatrix.FoldVariables(k, nodes + 2, size, (point, c) => point == 0
                    ? -face[0, c]
                : point > nodes ? face[1, c]
                : u[point - 1, c]);
            var divergence = new WeakDivergence(k, layout, nodes - 1);
            LiftedGradient()
                .Apply(
                    k,
                    size,
                    withJumps,
                    (node, slope) => divergence.SetMiddle(node, Flux(node, slope)),
                    (node, mirror, low, high) => divergence.SetPair(node, mirror, Flux(node, low), Flux(mirror, high))
                );
            divergence.SetFaces(face[0][size..], face[1][size..]);
            Expr factor = k.Pin(k[arguments.Weight] * scale * SmoothPart(arguments.Inputs, block));
            ILineMap? inverseMass = section is null ? null : block.Matrix(arguments.InverseMass);
            divergence.Apply(inverseMass, (node, c, value) => rate[node, c] -= factor * value);
        });
    }

    /// <summary>
    /// The symmetrizing face term is a correction of the gradient at the end nodes, by half the jump.
    /// </summary>
    private MirrorMatrix LiftedGradient()
    {
        double lift = 0.5 / layout.Element.Weights[0];
        int last = layout.Nodes - 1;
        return new(
            [
                .. layout.Element.Derivative.Select(
                    double[] (row, i) => [i == 0 ? lift : 0, .. row, i == last ? -lift : 0]
                ),
            ],
            -1
        );
    }

    private struct Inputs
    {
        public required Vectors State,
            Coefficients,
            Areas,
            Shares;
        public required Number Time;
    }

    private struct TraceArguments
    {
        public required Inputs Inputs;
        public required Vectors Traces;
    }

    private struct VolumeArguments
    {
        public required Inputs Inputs;
        public required Vectors Faces,
            InverseMass,
            Rate;
        public required Number Weight;
    }
}
