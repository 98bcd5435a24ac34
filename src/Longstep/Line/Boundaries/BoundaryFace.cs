namespace Longstep;

/// <summary>One end of a domain that is not periodic: a <see cref="BoundaryRule"/> evaluated on numbers.</summary>
internal sealed class BoundaryFace : OpenBoundary
{
    // A jump below this part of the state is far below anything that the sensor finds.
    private const double NegligibleJump = 1e-7;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Expr[] symbols;
    private readonly KeptTape convection;
    private readonly int size;

    // The values of the symbols: the inner state, the mean, the diffusion matrix, three numbers, and the series.
    private readonly double[] inputs;

    // The state outside, then the given fluxes.
    private readonly double[] outputs;

    public BoundaryFace(Discretization space, BoundaryRule rule, Side side)
        : base(rule, PointOf(space, side), (int)side, space.Layout.Mesh.Right - space.Layout.Mesh.Left)
    {
        (this.space, layout, size) = (space, space.Layout, space.Law.Size);
        Side = side;
        Element = side == Side.Left ? 0 : layout.Elements - 1;
        LinearFormulas = LinearClosure.Formulas(OpenIfNoWaveEnters(Closure), Point.Inner);
        CouplesVariables = Enumerable
            .Range(0, 3 * size * size)
            .Any(entry => entry / size % size != entry % size && !LinearFormulas[entry].IsZero);
        symbols =
        [
            .. Point.Inner,
            .. Point.Mean,
            .. Point.Diffusion,
            Point.Time,
            Point.IsRough,
            Point.IsBalanced,
            .. Point.SeriesRead.Values,
        ];
        inputs = new double[symbols.Length];
        inputs[TimeInput] = double.NaN;
        UsesMean = Calculus.DependsOn(Outside, Point.Mean);
        Expr[] given = space.Fluxes.WithoutPressure(
            Array.ConvertAll(GivenFlux, flux => flux ?? 0),
            Point.Inner,
            Point.Site
        );
        convection = new KeptTape(GivesFlux ? [.. Outside, .. Blocks.Scale(Point.Area, given)] : Outside, symbols);
        outputs = new double[2 * size];

        Load(space.Initial.Span, 0);
    }

    public Side Side { get; }

    public int Element { get; }

    public int Node => layout.NodeAt(Side);

    /// <summary>Where the law is taken: just inside, in case it jumps on the boundary.</summary>
    public double InnerX => layout.InnerX(Element, Side);

    public int Face => Side == Side.Left ? 0 : layout.Elements;

    public bool UsesMean { get; }

    /// <summary>
    /// The formulas of <see cref="LinearClosure.Values"/>. A solver can leave out those that are constant.
    /// </summary>
    public Expr[] LinearFormulas { get; }

    /// <summary>Whether diffusion meets the same matrices here, whatever the state and the time.</summary>
    public bool HasConstantClosure =>
        !Calculus.DependsOn(LinearFormulas[..(3 * size * size)], [.. symbols.Except(Point.Diffusion)])
        && !Calculus.DependsOn(LinearFormulas, Point.Inner);

    /// <summary>Whether one variable's value or flux follows another's.</summary>
    public bool CouplesVariables { get; }

    /// <summary>The value of <see cref="BoundaryPoint.IsBalanced"/>.</summary>
    public bool IsBalanced
    {
        get => inputs[TimeInput + 2] != 0;
        set => inputs[TimeInput + 2] = value ? 1 : 0;
    }

    private int TimeInput => 2 * size + size * size;

    private KeptTape ClosureTape => field ??= new KeptTape(LinearFormulas, symbols);

    private Tape MeanDiffusionTape =>
        field ??= TapeOf(
            Blocks.Scale(Point.Area, Longstep.MeanDiffusion.Between(space.Law, Point.Inner, Closure.Value, Point.Site))
        );

    private Tape EnteringTape =>
        field ??= TapeOf(
            ShockSensor.Entering(space.Law, Point.Inner, Outside, Point.Site, RiemannFlux(), Point.Normal)
        );

    /// <summary>Formulas in the symbols of <see cref="OpenBoundary.Point"/>, for <see cref="Evaluate(Tape)"/>.</summary>
    public Tape TapeOf(Expr[] formulas) => new(formulas, symbols);

    /// <summary>At the state and the time loaded last.</summary>
    public double[] Evaluate(Tape tape) => tape.Evaluate(inputs);

    /// <summary>The same into a span.</summary>
    public void Evaluate(KeptTape tape, Span<double> values) => tape.Evaluate(inputs, values);

    /// <summary>Gives the symbols their values.</summary>
    public void Load(ReadOnlySpan<double> state, double t, bool isRough = true)
    {
        layout.ReadNode(state, Element, Node, inputs);
        if (UsesMean)
        {
            layout.ReadMean(state, Element, inputs.AsSpan(size));
        }

        inputs[TimeInput + 1] = isRough ? 1 : 0;
        LoadTime(t);
    }

    /// <summary>The state that convection sees outside. Valid until the next call.</summary>
    public ReadOnlySpan<double> OutsideAt(ReadOnlySpan<double> state, double t, bool isRough)
    {
        Load(state, t, isRough);
        convection.Evaluate(inputs, outputs);
        return outputs.AsSpan(0, size);
    }

    /// <summary>
    /// After <see cref="OutsideAt"/>: the convective flux of a variable as <see cref="FaceFluxes.Across"/> has it, if the
    /// rule gives it.
    /// </summary>
    public double? GivenFluxOf(int variable) => GivenFlux[variable] is null ? null : outputs[size + variable];

    /// <summary>
    /// The state that the sensor sees outside. A wave that leaves is no jump, unless diffusion holds the end back.
    /// </summary>
    public ReadOnlySpan<double> Sensed(ReadOnlySpan<double> state, double t, Field sizes)
    {
        ReadOnlySpan<double> outer = OutsideAt(state, t, isRough: true);
        for (int c = 0; c < size && !Rule.FollowsInner && !space.Traits.HasDiffusion; c++)
        {
            if (Math.Abs(outer[c] - inputs[c]) > NegligibleJump * Math.Abs(inputs[c]) + RoundOff.OfRun * sizes[c])
            {
                EnteringTape.Evaluate(inputs, outputs);
                break;
            }
        }

        return outer;
    }

    /// <summary>How the convective flux changes with the inner state, then with the mean, row by row.</summary>
    public KeptTape FluxJacobians()
    {
        Expr[] riemann = RiemannFlux(),
            flux = Expr.Build(size, c => Point.Area * (GivenFlux[c] ?? riemann[c]));
        Expr[] byMean = UsesMean ? Calculus.FiniteJacobian(flux, Point.Mean) : Blocks.Zeros(size * size);
        return new KeptTape([.. Calculus.FiniteJacobian(flux, Point.Inner), .. byMean], symbols);
    }

    /// <summary>
    /// The closure at an inner state and its diffusion matrix, of which a single entry stands for that multiple of the
    /// identity.
    /// </summary>
    public void Linearize(ReadOnlySpan<double> inner, ReadOnlySpan<double> matrix, double t, LinearClosure result)
    {
        inner.CopyTo(inputs);
        Span<double> diffusion = inputs.AsSpan(2 * size, size * size);
        for (int entry = 0; entry < diffusion.Length; entry++)
        {
            diffusion[entry] =
                matrix.Length > 1 ? matrix[entry]
                : entry % (size + 1) == 0 ? matrix[0]
                : 0;
        }

        LoadTime(t);
        ClosureTape.Evaluate(inputs, result.Values);
        if (matrix.Length < diffusion.Length && CouplesVariables)
        {
            result.Decouple(inner);
        }
    }

    /// <summary>
    /// After <see cref="Linearize"/>: the mean diffusion between the inner state and that on the boundary.
    /// </summary>
    public void MeanDiffusion(Span<double> matrix) => MeanDiffusionTape.Evaluate(inputs, matrix);

    private static BoundaryPoint PointOf(Discretization space, Side side)
    {
        (Layout layout, int size) = (space.Layout, space.Law.Size);
        (int element, int node) = (side == Side.Left ? 0 : layout.Elements - 1, layout.NodeAt(side));
        var start = new double[size];
        layout.ReadNode(space.Initial.Span, element, node, start);
        return new BoundaryPoint
        {
            Law = space.Law,
            Traits = space.Traits,
            Key = side == Side.Left ? "boundary.left" : "boundary.right",
            Normal = side == Side.Left ? -1 : 1,
            X = layout.X(element, node),
            Site = new Site(layout.InnerX(element, side), Expr.Symbol()),
            Area = space.Section?.At((element, side)) ?? 1,
            Width = layout.Mesh.Width(element),
            Length = layout.Mesh.Right - layout.Mesh.Left,
            Start = Expr.Build(size, c => start[c]),
            Inner = Expr.Symbols(size),
            Mean = Expr.Symbols(size),
            Diffusion = Expr.Symbols(size * size),
        };
    }

    private void LoadTime(double t)
    {
        if (t == inputs[TimeInput])
        {
            return;
        }

        for (int i = 0; i < Series.Length; i++)
        {
            inputs[TimeInput + 3 + i] = Series[i].At(t);
        }

        inputs[TimeInput] = t;
    }

    /// <summary>The method's own diffusion must not let in data that the law has no way to let in.</summary>
    private DiffusiveClosure OpenIfNoWaveEnters(DiffusiveClosure closure)
    {
        if (
            space.Traits.HasDiffusion
            || Rule.Reflects
            || Array.TrueForAll(closure.Passed, part => part.IsZero)
            || Point.InwardSpeed(closure.Value) is { IsConstant: true, Value: > 0 }
        )
        {
            return closure;
        }

        Expr isOpen = Expr.Larger(Point.InwardSpeed(Point.Inner), Point.InwardSpeed(closure.Value)) <= 0;
        return closure with
        {
            Value = Expr.Build(size, c =>
                ReferenceEquals(closure.Value[c], Point.Inner[c])
                    ? Point.Inner[c]
                    : Expr.If(isOpen, Point.Inner[c], closure.Value[c])
            ),
            Passed = Array.ConvertAll(closure.Passed, part => Expr.If(isOpen, 0, part)),
        };
    }

    private Expr[] RiemannFlux()
    {
        (Expr[] left, Expr[] right) = Side == Side.Left ? (Outside, Point.Inner) : (Point.Inner, Outside);
        return space.Solver.Flux(new RiemannProblem(space.Law, left, right, Point.Site));
    }
}
