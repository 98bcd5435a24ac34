using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The coefficients of the implicit operator L v + g at a frozen state: the matrix θ/2 A_c² + A_d + ν_s I at the nodes,
/// its penalty on the faces, and the source's Jacobian J where that is stiff.
/// </summary>
internal sealed unsafe class FrozenOperator
{
    // A source whose h² |trace J²| is below this is not stiff, and stays explicit as in the paper. The traces are free
    // of units.
    private const double LeastStiffness = 0.1;

    // The Lax-Wendroff term disturbs subcells, which do without it until a wave crosses this part of one in a substep.
    // Many sweeps need it sooner than brief steps do, and narrow subcells sooner than even ones.
    private const double EvenCrossing = 0.8,
        NodalCrossing = 0.5,
        LongStepCrossing = 0.25;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly ImplicitOperator kind;
    private readonly Capturing capturing;
    private readonly SourceTerm? source;
    private readonly BlockKernel<Arguments> freeze;
    private readonly FacePass faces;
    private readonly double[][] endStates;

    public FrozenOperator(Discretization space, ImplicitOperator kind, Capturing capturing, SourceTerm? source)
    {
        (this.space, layout, this.kind, this.capturing, this.source) = (space, space.Layout, kind, capturing, source);
        bool isWhole = kind == ImplicitOperator.Newton,
            reacts = space.Traits.HasReaction;
        bool endsCouple = space.Traits.HasDiffusion && Array.Exists(space.Ends, end => end.CouplesVariables);
        BlockSize = kind != ImplicitOperator.SpectralRadius || reacts || endsCouple ? layout.Variables : 1;
        Matrices = layout.NewField(layout.Nodes * Entries);
        Reactions = reacts || (isWhole && space.Terrain is not null) ? layout.NewField(layout.Nodes * Entries) : null;
        Forcing = reacts ? layout.NewField(layout.Stride) : null;
        faces = new FacePass(space, "Penalty", Entries, layout.Nodes, Entries, face =>
            Blocks.Scale(face.Geometry.Penalty, Blocks.Interface(face.Left, face.Right))
        );
        Transport = isWhole ? new Transport(space, capturing) : null;

        // Nodes as subcells have their source where the whole Jacobian can hold it.
        bool relaxes = reacts && capturing.Subcells is { } subcells && !(isWhole && subcells.Grid.IsNodal);
        Relaxation = relaxes ? new Relaxation(space, source!, capturing.Subcells, RelaxationScope.RoughShare) : null;
        endStates = Array.ConvertAll(space.Ends, _ => new double[layout.Variables]);
        freeze = new(space, "Freeze", KernelBuilder.Looped, (k, arguments, block) => k.For(0, layout.Nodes, node =>
            {
                Expr share = capturing.Subcells is null ? 0 : block.Item(arguments.Shares);
                FreezeMatrix(k, arguments, block, node, share);
                FreezeReaction(k, arguments, block, node, Relaxation is null ? 1 : 1 - share);
            }));
    }

    /// <summary>1 if one scalar operator serves all variables.</summary>
    public int BlockSize { get; }

    public int Entries => BlockSize * BlockSize;

    /// <summary>The time of the frozen state.</summary>
    public double Time { get; private set; }

    public BlockShape Shape =>
        new(BlockSize, BlockSize == 1 && Transport is null && (space.Section is null || Reactions is null));

    /// <summary>The first-order part, if the operator is the whole Jacobian.</summary>
    public Transport? Transport { get; }

    /// <summary>
    /// Takes the rough elements' share of the source, which <see cref="Reactions"/> and <see cref="Forcing"/> then
    /// leave out.
    /// </summary>
    public Relaxation? Relaxation { get; }

    /// <summary>Times the cross-section.</summary>
    public Field Matrices { get; }

    /// <summary>μ Â, as <see cref="FacePass.Results"/>.</summary>
    public Field Penalties => faces.Results;

    /// <summary>J at the nodes, if the source depends on the state.</summary>
    public Field? Reactions { get; }

    /// <summary>s(w) - J w, if the source depends on the state.</summary>
    public Field? Forcing { get; }

    /// <summary>For the state that was viewed, and had its viscosity updated, last.</summary>
    public void Freeze(double* w, double t, double h, double theta)
    {
        freeze.Run(
            new()
            {
                State = w,
                Viscosity = capturing.Viscosity?.Values,
                Shares = capturing.Subcells?.Shares,
                Areas = space.Section?.Values,
                Terrain = space.Terrain?.Values,
                Singular = source?.Singular,
                Matrices = Matrices,
                Reactions = Reactions,
                Forcing = Forcing,
                Time = t,
                Step = h,
                HalfTheta = theta / 2,
            }
        );
        faces.Run(Matrices.Pointer, t);
        Transport?.Freeze(w, t);
        Relaxation?.Freeze(w, t, h);
        Time = t;
        foreach (BoundaryFace end in space.Ends)
        {
            layout.ReadNode(
                new ReadOnlySpan<double>(w, layout.Length),
                end.Element,
                end.Node,
                endStates[(int)end.Side]
            );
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

    private void FreezeMatrix(KernelBuilder k, Arguments arguments, ElementBlock block, Position node, Expr share)
    {
        Expr[] w = block.State(arguments.State)[node];
        Site at = block.Site(node, k[arguments.Time]);
        Expr speed = space.Law.MaxSpeed(w, at);
        double hiddenSpeed = capturing.Flow.HiddenSpeed;
        double part =
            !capturing.TakesBriefSteps ? LongStepCrossing
            : capturing.Subcells is { Grid.IsNodal: false } ? EvenCrossing
            : NodalCrossing;
        Expr crossing = Ratio(
            part * share * block.Geometry.HalfWidth,
            layout.Nodes * (hiddenSpeed > 0 ? Larger(speed, hiddenSpeed) : speed)
        );
        Expr halfTheta = crossing.IsZero ? k[arguments.HalfTheta] : Larger(k[arguments.HalfTheta] - crossing, 0);

        Expr hidden = hiddenSpeed > 0 ? share * Larger(hiddenSpeed * hiddenSpeed - speed * speed, 0) : 0;
        Expr viscosity = capturing.Viscosity is null ? 0 : block.Line(arguments.Viscosity, 1)[node, 0];
        Expr area = space.Section is null ? 1 : block.Line(arguments.Areas, 1)[node, 0];
        Expr[] matrix = Blocks.AddIdentity(Matrix(w, at, halfTheta), halfTheta * hidden + viscosity);
        block.Line(arguments.Matrices, Entries)[node] = Blocks.Scale(area, matrix);
    }

    private Expr[] Matrix(Expr[] w, Site at, Expr halfTheta)
    {
        Law law = space.Law;
        if (kind == ImplicitOperator.Newton)
        {
            return law.DiffusionMatrix(w, at);
        }

        if (kind == ImplicitOperator.SpectralRadius)
        {
            return Blocks.AddIdentity(
                Blocks.Zeros(Entries),
                halfTheta * Square(law.MaxSpeed(w, at)) + law.Diffusivity(w, at)
            );
        }

        Expr[] jacobian = law.Jacobian(w, at),
            diffusion = law.DiffusionMatrix(w, at);
        Expr[] square = Blocks.Multiply(jacobian, jacobian, BlockSize);

        // A flux that damps the jumps of slow waves as if they were fast needs an implicit term for them that is not
        // small either.
        if (!space.Solver.TellsWavesApart && BlockSize > 1)
        {
            square = Blocks.Scale(0.5, Blocks.AddIdentity(square, Square(law.MaxSpeed(w, at))));
        }

        return Build(Entries, i => halfTheta * square[i] + diffusion[i]);
    }

    private void FreezeReaction(KernelBuilder k, Arguments arguments, ElementBlock block, Position node, Expr part)
    {
        if (Reactions is null)
        {
            return;
        }

        NodeLine states = block.State(arguments.State);
        Expr[] w = states[node],
            kept = Blocks.Zeros(Entries);
        (Site at, Expr h) = (block.Site(node, k[arguments.Time]), k[arguments.Step]);
        Expr applies = block.Geometry.IsReal & part > 0;
        if (Forcing is not null)
        {
            Expr[] jacobian = source!.Jacobian(w, at);
            Expr stiffness = h * h * Blocks.SquareTrace(jacobian);
            Expr isStiff = Transport is not null
                ? 1
                : stiffness > LeastStiffness & h * Blocks.Trace(jacobian) < Relaxation.MostGrowth;
            Expr isImplicit = applies & isStiff & !source.IsSingular(block, arguments.Singular, node);
            kept = Array.ConvertAll(jacobian, entry => If(isImplicit, part * entry, 0));
            Expr[] terms = source.AtNode(k, block, states, node, arguments.Singular, at.Time),
                linear = Blocks.Apply(kept, w);
            block.State(arguments.Forcing)[node] = Build(w.Length, c => If(applies, part * terms[c] - linear[c], 0));
        }

        if (Transport is not null && space.Terrain is not null)
        {
            Expr slope = block.Geometry.Scale * block.Line(arguments.Terrain, Terrain.Items)[node, Terrain.Slope];
            Expr[] weight = Calculus.JacobianAt(u => PressureGradient.Weight(space.Law, u, slope), w);
            kept = Build(Entries, entry => kept[entry] + If(block.Geometry.IsReal, weight[entry], 0));
        }

        block.Line(arguments.Reactions, Entries)[node] = kept;
    }

    private struct Arguments
    {
        public required Vectors State,
            Viscosity,
            Shares,
            Areas,
            Terrain,
            Singular,
            Matrices,
            Reactions,
            Forcing;
        public required Number Time,
            Step,
            HalfTheta;
    }
}
