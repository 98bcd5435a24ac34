using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The coefficients of the implicit operator L v + g at a frozen state: the matrix θ/2 A_c² + A_d + ν_s I at the nodes,
/// its penalty on the faces, and the source's Jacobian J where that is stiff.
/// </summary>
internal sealed unsafe class FrozenOperator
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly ImplicitOperator kind;
    private readonly Capturing capturing;
    private readonly Kernel freeze;
    private readonly FacePass faces;
    private readonly double[][] endStates;

    public FrozenOperator(Discretization space, ImplicitOperator kind, Capturing capturing)
    {
        (this.space, layout, this.kind, this.capturing) = (space, space.Layout, kind, capturing);
        BlockSize = BlockSizeFor(space, kind);
        Entries = BlockSize * BlockSize;
        Matrices = layout.NewField(layout.Nodes * Entries);
        (Reactions, Forcing) = space.Traits.HasReaction ? (layout.NewField(layout.Nodes * Entries), layout.NewField(layout.Stride)) : (null, null);
        faces = new FacePass(space, "Penalty", Entries, layout.Nodes, Entries, face => Array.ConvertAll(Blocks.Interface(face.Left, face.Right), a => face.Geometry.Penalty * a));
        Transport = kind == ImplicitOperator.Newton ? new Transport(space) : null;
        endStates = Array.ConvertAll(space.Ends, _ => new double[layout.Variables]);
        freeze = BuildFreeze();
    }

    /// <summary>1 if one scalar operator serves all variables.</summary>
    public int BlockSize { get; }

    public int Entries { get; }

    /// <summary>The time of the frozen state.</summary>
    public double Time { get; private set; }

    public BlockShape Shape => new(BlockSize, BlockSize == 1 && Transport is null);

    /// <summary>The convection's part, if the operator is the whole Jacobian.</summary>
    public Transport? Transport { get; }

    public Field Matrices { get; }

    /// <summary>μ Â, as <see cref="FacePass.Results"/>.</summary>
    public Field Penalties => faces.Results;

    /// <summary>J at the nodes, if the source depends on the state.</summary>
    public Field? Reactions { get; }

    /// <summary>s(w) - J w, if the source depends on the state.</summary>
    public Field? Forcing { get; }

    public static int BlockSizeFor(Discretization space, ImplicitOperator kind) =>
        kind != ImplicitOperator.SpectralRadius || space.Traits.HasReaction || (space.Traits.HasDiffusion && Array.Exists(space.Ends, end => end.CouplesVariables)) ? space.Law.Size : 1;

    /// <summary>For the state that was viewed, and had its viscosity updated, last.</summary>
    public void Freeze(double* w, double t, double h, double theta)
    {
        space.Team.Run(freeze, layout.Blocks, w, capturing.Viscosity?.Values, capturing.Roughness?.Shares, Matrices, Reactions, Forcing, t, h, theta / 2, capturing.Subcells?.Shares is null ? 0.0 : 1.0, layout.Geometry);
        faces.Run(Matrices.Pointer, t);
        Transport?.Freeze(w, t);
        Time = t;
        foreach (BoundaryFace end in space.Ends)
        {
            layout.ReadNode(new ReadOnlySpan<double>(w, layout.Length), end.Element, end.Node, endStates[(int)end.Side]);
        }
    }

    /// <summary>The state and the matrix at the node on a boundary.</summary>
    public void ReadEnd(Side side, Span<double> state, Span<double> matrix)
    {
        endStates[(int)side].CopyTo(state);
        for (int i = 0; i < Entries; i++)
        {
            matrix[i] = faces.Inner(Matrices.Pointer, side, i);
        }
    }

    private Expr[] Matrix(Expr[] w, Expr x, Expr t, Expr halfTheta)
    {
        Law law = space.Law;
        if (kind == ImplicitOperator.Newton)
        {
            return law.DiffusionMatrix(w, x, t);
        }

        if (kind == ImplicitOperator.SpectralRadius)
        {
            return Blocks.AddIdentity(Blocks.Zeros(Entries), halfTheta * Square(law.MaxSpeed(w, x, t)) + law.Diffusivity(w, x, t));
        }

        Expr[] jacobian = law.Jacobian(w, x, t), square = Blocks.Multiply(jacobian, jacobian, BlockSize), diffusion = law.DiffusionMatrix(w, x, t);

        // Rusanov's flux damps the jumps of slow waves as if they were fast, so their implicit term must not be small either.
        if (space.Flux == NumericalFlux.Rusanov && BlockSize > 1)
        {
            square = Array.ConvertAll(Blocks.AddIdentity(square, Square(law.MaxSpeed(w, x, t))), entry => 0.5 * entry);
        }

        return Build(Entries, i => halfTheta * square[i] + diffusion[i]);
    }

    private Kernel BuildFreeze() => space.BlockKernel("Freeze", KernelBuilder.Looped, k =>
    {
        Address state = k.Vectors(), viscosity = k.Vectors(), shares = k.Vectors(), matrices = k.Vectors(), reactions = k.Vectors(), forcing = k.Vectors();
        Expr t = k.Number(), h = k.Number(), halfTheta = k.Number(), isRough = k.Number();
        (int d, double hiddenSpeed) = (layout.Variables, capturing.Flow.HiddenSpeed);
        return (block, geometry) => k.For(0, layout.Nodes, i =>
        {
            Position node = block * layout.Nodes + i;
            Expr[] w = state.Read(node * d, d);
            Expr x = geometry.X(i);

            // The Lax-Wendroff term disturbs subcells, which do without it until a wave crosses some part of one in a substep. Many sweeps need it sooner.
            double part = !capturing.TakesBriefSteps ? 0.25 : capturing.Subcells?.Grid is null ? 0.5 : 0.8;
            Expr share = capturing.Subcells is null ? 0 : isRough * shares[block], speed = space.Law.MaxSpeed(w, x, t);
            Expr hidden = hiddenSpeed > 0 ? share * Larger(hiddenSpeed * hiddenSpeed - speed * speed, 0) : 0;
            Expr crossing = part * share * geometry.HalfWidth / (layout.Nodes * Larger(speed, Math.Max(hiddenSpeed, 1e-300)));
            Expr laxWendroff = crossing.IsZero ? halfTheta : Larger(halfTheta - crossing, 0);
            matrices.Write(node * Entries, Blocks.AddIdentity(Matrix(w, x, t, laxWendroff), laxWendroff * hidden + (capturing.Viscosity is null ? 0 : viscosity[node])));
            if (Reactions is null)
            {
                return;
            }

            // The traces of J and J² are free of units. A growing mode stays explicit, since it could make I - h J singular.
            Expr[] source = space.Law.Source!(w, x, t), jacobian = Law.JacobianOf(space.Law.Source, w, x, t);
            Expr growth = h * Sum(d, c => jacobian[c * (d + 1)]), stiffness = h * h * Abs(Sum(Entries, e => jacobian[e] * jacobian[e % d * d + e / d]));
            Expr isStiff = geometry.IsReal & stiffness > 0.1 & growth < 0.1;
            Expr[] kept = Array.ConvertAll(jacobian, entry => If(isStiff, entry, 0)), linear = Blocks.Apply(kept, w);
            reactions.Write(node * Entries, kept);
            forcing.Write(node * d, Build(d, c => If(geometry.IsReal, source[c] - linear[c], 0)));
        });
    });
}
