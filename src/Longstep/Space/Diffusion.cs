namespace Longstep;

/// <summary>The diffusion matrix at a node in a kernel, from the state there and the node's items in a field of coefficients.</summary>
internal delegate Expr[] DiffusionMatrix(Expr[] u, Address coefficients, Expr x, Expr t);

/// <summary>The term ∂/∂x(A ∂u/∂x) by the symmetric interior penalty method, applied without a matrix.</summary>
internal sealed unsafe class Diffusion
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly DiffusionMatrix matrix;
    private readonly FacePass faces;
    private readonly Kernel trace, volume;
    private readonly Field traces;
    private readonly double[] penalties;
    private readonly int d, entries, record, itemsPerNode;

    /// <param name="space">The discretization.</param>
    /// <param name="blockSize">1 if A is a multiple of the identity, else the number of variables.</param>
    /// <param name="itemsPerNode">The items that the field of coefficients has at each node.</param>
    /// <param name="isSparse">Whether A is the first of those items, and 0 in most elements.</param>
    /// <param name="matrix">Gives A.</param>
    public Diffusion(Discretization space, int blockSize, int itemsPerNode, bool isSparse, DiffusionMatrix matrix)
    {
        (this.space, layout, d, entries, this.itemsPerNode, this.matrix) = (space, space.Layout, space.Law.Size, blockSize * blockSize, itemsPerNode, matrix);

        // A trace is u, A ∂u/∂x and A. A face gives the jump of u and the flux.
        record = 2 * d + entries;
        traces = layout.NewField(2 * record);
        penalties = [FacePass.Penalty(space, 0), FacePass.Penalty(space, layout.Elements)];
        faces = new FacePass(space, "DiffusiveFlux", record, 2, 2 * d, face =>
        {
            Expr[] jump = Expr.Build(d, c => face.Left[c] - face.Right[c]);
            Expr[] penalty = Blocks.Apply(Array.ConvertAll(Blocks.Interface(face.Left[(2 * d)..], face.Right[(2 * d)..]), a => face.Penalty * a), jump);
            return [.. jump, .. Expr.Build(d, c => 0.5 * (face.Left[d + c] + face.Right[d + c]) - penalty[c])];
        });
        (trace, volume) = (BuildTrace(), BuildVolume(isSparse));
    }

    /// <summary>Adds the term, times <paramref name="weight"/>, to <paramref name="rate"/>.</summary>
    public void Add(double* u, Field? coefficients, double t, bool withData, double weight, double* rate)
    {
        space.Team.Run(trace, layout.Blocks, u, coefficients, traces, t, layout.Geometry);
        faces.Run(traces.Pointer, t);
        foreach (BoundaryRule end in space.Ends)
        {
            Close(end, t, withData);
        }

        space.Team.Run(volume, layout.Blocks, u, coefficients, faces.Results, rate, t, weight, layout.Geometry);
    }

    private void Close(BoundaryRule end, double t, bool withData)
    {
        Span<double> inner = stackalloc double[record], outerData = stackalloc double[d], flux = stackalloc double[d], jump = stackalloc double[d];
        for (int i = 0; i < record; i++)
        {
            inner[i] = faces.Inner(traces.Pointer, end.Side, i);
        }

        if (withData)
        {
            end.DiffusionData(t, inner[(2 * d)..], outerData, flux);
        }

        for (int c = 0; c < d; c++)
        {
            double outward = inner[c] - Blocks.RowTimes(end.Reflection, c, inner[..d]) - outerData[c];
            faces.Result(end.Side, c) = jump[c] = end.Side == Side.Right ? outward : -outward;
        }

        for (int c = 0; c < d; c++)
        {
            faces.Result(end.Side, d + c) = end.IsFree[c] ? inner[d + c] - penalties[(int)end.Side] * Blocks.RowTimes(inner[(2 * d)..], c, jump) : flux[c];
        }
    }

    private Kernel BuildTrace() => space.BlockKernel("DiffusionTrace", KernelBuilder.Unrolled, k =>
    {
        Address state = k.Vectors(), coefficients = k.Vectors(), results = k.Vectors();
        Expr t = k.Number();
        return (block, geometry) =>
        {
            Address u = state + block * layout.Stride;
            Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, layout.Nodes, d, (i, c) => u[i * d + c]);
            new MirrorMatrix([layout.Element.Derivative[0], layout.Element.Derivative[^1]], -1).Apply(k, d, folded, (side, slope) =>
            {
                Position node = side * layout.Mesh.Degree;
                Expr[] value = u.Read(node * d, d), a = matrix(value, coefficients + (block * layout.Nodes + node) * itemsPerNode, geometry.X(node), t);
                Expr scale = geometry.Scale;
                results.Write((block * 2 + side) * record, [.. value, .. Blocks.Apply(Array.ConvertAll(a, entry => scale * entry), slope), .. a]);
            });
        };
    });

    private Kernel BuildVolume(bool isSparse) => space.BlockKernel("Diffusion", layout.Nodes * (layout.Stride + 4 * entries + 4 * d), k =>
    {
        Address state = k.Vectors(), allCoefficients = k.Vectors(), allFaces = k.Vectors(), rates = k.Vectors();
        Expr t = k.Number(), weight = k.Number();
        int n = layout.Nodes;

        // The symmetrizing face term is a correction of the gradient at the end nodes, by half the jump.
        double lift = 0.5 / layout.Element.Weights[0];
        var gradient = new MirrorMatrix([.. layout.Element.Derivative.Select(double[] (row, i) => [i == 0 ? lift : 0, .. row, i == n - 1 ? -lift : 0])], -1);
        return (block, geometry) =>
        {
            Address u = state + block * layout.Stride, rate = rates + block * layout.Stride, face = allFaces + block * (2 * d), coefficients = allCoefficients + block * (n * itemsPerNode);
            Expr acts = !isSparse ? 1 : Expr.Sum(n, i => coefficients[i * itemsPerNode]) + Expr.Sum(d, c => Expr.Abs(face[d + c]) + Expr.Abs(face[3 * d + c])) > 0;
            k.IfAny(acts, () =>
            {
                Expr scale = geometry.Scale;
                Expr[] Flux(Position i, Expr[] slope) =>
                    Blocks.Apply(Array.ConvertAll(matrix(u.Read(i * d, d), coefficients + i * itemsPerNode, geometry.X(i), t), entry => scale * entry), slope);
                Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, n + 2, d, (j, c) => j == 0 ? -face[c] : j > n ? face[2 * d + c] : u[(j - 1) * d + c]);
                var divergence = new WeakDivergence(k, layout, n - 1);
                gradient.Apply(k, d, folded, (i, slope) => divergence.SetMiddle(i, Flux(i, slope)), (i, mirror, low, high) => divergence.SetPair(i, mirror, Flux(i, low), Flux(mirror, high)));
                divergence.SetFaces(face.Read(d, d), face.Read(3 * d, d));
                Expr factor = k.Pin(weight * scale);
                divergence.Apply((item, value) => rate[item] -= factor * value);
            });
        };
    });
}
