namespace Longstep;

/// <summary>The terms of the right-hand side that an implicit operator L has along a line.</summary>
/// <param name="Convects">Whether it has the Jacobian of convection.</param>
/// <param name="LaxWendroff">The kind of its Lax-Wendroff term, if it has one.</param>
internal readonly record struct LineTerms(bool Convects, ImplicitOperator? LaxWendroff)
{
    public static LineTerms Jacobian => new(true, null);
}

/// <summary>When an operator is frozen, and for which step.</summary>
/// <param name="Time">The time.</param>
/// <param name="Step">The h of I - h L.</param>
/// <param name="Theta">The θ of the Lax-Wendroff term.</param>
internal readonly record struct Freeze(double Time, double Step, double Theta);

/// <summary>
/// One element's part of M (I / h - L) along a line, where M is the mass matrix. It joins the element's nodes and the
/// ghost on each side, and the parts of a line's elements add up. Each term is the derivative of the formulas that the
/// right-hand side uses.
/// </summary>
internal sealed unsafe class LineMatrix
{
    private readonly GridBoundaries boundaries;
    private readonly GridSpace space;
    private readonly Law law;
    private readonly LineTerms terms;
    private readonly LineDiffusion[] diffusions;
    private readonly Kernel<LineArguments> diagonal;
    private readonly Kernel<LineArguments>? volume,
        face;
    private readonly Kernel<LineArguments>?[] closures;

    /// <param name="boundaries">The discretization.</param>
    /// <param name="terms">What L has.</param>
    /// <param name="order">The blocks in a row of the front.</param>
    /// <param name="subcells">Those that rough elements are on, if L is to know of them.</param>
    public LineMatrix(GridBoundaries boundaries, LineTerms terms, int order, SubcellGrid? subcells)
    {
        Subcells = subcells;
        (this.boundaries, space, law, Order) = (boundaries, boundaries.Space, boundaries.Space.Law, order);
        this.terms = terms = space.Traits.HasFlux ? terms : default;
        GridDiffusion?[] kinds =
        [
            space.Traits.HasDiffusion ? GridDiffusion.Of(law) : null,
            terms.LaxWendroff is { } kind ? GridDiffusion.LaxWendroff(law, kind) : null,
        ];
        diffusions = [.. kinds.OfType<GridDiffusion>().Select(one => new LineDiffusion(this, boundaries, one))];
        diagonal = Build("LineDiagonal", RecordDiagonal);
        volume = terms.Convects ? Build("LineVolume", RecordVolume) : null;
        face = terms.Convects ? Build("LineFace", RecordFace) : null;
        closures = ByBoundary("LineBoundary", RecordBoundary);
    }

    public int Order { get; }

    /// <summary>On them, L is that of first-order finite volumes, which is near enough for a preconditioner.</summary>
    public SubcellGrid? Subcells { get; }

    public Kernel<LineArguments> Build(string name, Action<LineWindow> record) =>
        new(space.Team, name, (k, arguments) =>
        {
            k.Unrolls = false;
            record(new LineWindow(k, arguments, space, Order));
        });

    public Kernel<LineArguments>?[] ByBoundary(string name, Action<LineWindow, BoundaryFormula> record) =>
        Array.ConvertAll(boundaries.Formulas, formula =>
            formula is null ? null : Build(name, line => record(line, formula))
        );

    /// <summary>Writes the matrix of one element of a bundle.</summary>
    /// <param name="bundle">The lines.</param>
    /// <param name="element">Its place along them.</param>
    /// <param name="arguments">With the weight of the source.</param>
    /// <param name="theta">The θ of the Lax-Wendroff term.</param>
    /// <param name="worker">The thread.</param>
    public void Assemble(LineBundle bundle, int element, LineArguments arguments, double theta, Worker worker)
    {
        var front = new Front((double*)arguments.Matrix.Bits, Order, space.Size);
        bool IsEnd(int side) => !bundle.Kind.IsClosed && element == side * (bundle.Kind.Elements - 1);
        int BoundaryAt(int side) => IsEnd(side) ? bundle.Kind.BoundaryAt(side) : -1;
        LineArguments OnFace(int side) =>
            arguments with
            {
                Side = side,
                End = bundle.Ends.Pointer + side * bundle.EndItems * Lanes.Count,
                Series = BoundaryAt(side) < 0 ? null : boundaries.SeriesValues[BoundaryAt(side)],
            };

        front.Clear();
        foreach (LineDiffusion diffusion in diffusions)
        {
            diffusion.Prepare(arguments, worker);
            for (int side = 0; side < 2; side++)
            {
                if (BoundaryAt(side) >= 0)
                {
                    diffusion.Reflect(BoundaryAt(side), OnFace(side), worker);
                }
            }

            diffusion.Add(arguments, diffusion.IsPhysical ? 1 : theta, worker);
        }

        for (int side = 0; side < 2; side++)
        {
            (int own, int ghost) = side == 0 ? (1, 0) : (space.Cube.Count, space.Cube.Count + 1);
            if (BoundaryAt(side) >= 0)
            {
                front.AddColumn(ghost, own);
                closures[BoundaryAt(side)]!.Call(worker, OnFace(side));
            }
            else
            {
                face?.Call(worker, OnFace(side) with { IsRough = space.AllLanes });
            }

            if (IsEnd(side))
            {
                front.Drop(ghost);
            }
        }

        for (int edge = 1; edge < space.Cube.Count && GridSpace.AnyLane((double*)arguments.IsRough.Bits); edge++)
        {
            face?.Call(worker, arguments with { Side = 0, Offset = edge });
            face?.Call(worker, arguments with { Side = 1, Offset = -edge });
        }

        volume?.Call(worker, arguments);
        diagonal.Call(worker, arguments);
    }

    /// <summary>The mass of a subcell over that of its node.</summary>
    public double MassRatio(int node) => Subcells?.Widths[node] / space.Element.Weights[node] ?? 1;

    private void RecordDiagonal(LineWindow line)
    {
        KernelBuilder k = line.Builder;
        (Address weights, Address ratios) = (k.Table(space.Element.Weights), k.Table(line.Count, MassRatio));
        k.Loop(1, line.Count + 1, i =>
        {
            (LineNode node, Expr[] u) = (line.Node(i), line.State(i));
            Expr mass = node.Mass * Expr.If(line.IsRough > 0, ratios[i - 1], 1);
            line.Add(
                i,
                i,
                mass * k[line.Arguments.InverseStep][0],
                Blocks.AddIdentity(Blocks.Zeros(space.Size * space.Size), 1)
            );
            line.Add(
                i,
                i,
                -(mass * k[line.Arguments.Weight]),
                new SourceFormula(law, space.Traits).Jacobian(u, node.At)
            );
            if (terms.Convects && space.Metrics.HasArea)
            {
                line.Add(
                    i,
                    i,
                    -(weights[i - 1] * node.Widening),
                    LineWindow.Jacobian(state => law.PressureFlux(state, node.At), u)
                );
            }
        });
    }

    private void RecordVolume(LineWindow line)
    {
        (KernelBuilder k, ReferenceElement element, int count) = (line.Builder, space.Element, line.Count);
        Address matrix = k.Table(count * count, i =>
            i / count == i % count ? 0 : 2 * element.Weights[i / count] * element.Derivative[i / count][i % count]
        );
        k.Loop(0, count, j => k.Loop(0, count, i =>
            {
                (LineNode near, LineNode far) = (line.Node(j + 1), line.Node(i + 1));
                Expr[] normal = k.Pin(
                    Blocks.Mean(Blocks.Scale(near.Area, near.At.Normal), Blocks.Scale(far.Area, far.At.Normal))
                );
                Expr[] other = k.Pin(law.PairVariables(line.State(i + 1), far.At));
                Expr[] SeenByBoth(Expr[] u)
                {
                    Expr[] own = law.PairVariables(u, near.At),
                        flux = law.PairFlux(own, other, normal);
                    (Expr[] byNear, Expr[] byFar) = law.SeenByBoth(
                        flux,
                        new(own, near.Height),
                        new(other, far.Height),
                        normal
                    );
                    return [.. byNear, .. byFar];
                }

                Expr[] both = LineWindow.Jacobian(SeenByBoth, line.State(j + 1));
                Expr isSmooth = 1 - line.IsRough;
                line.Add(j + 1, j + 1, isSmooth * matrix[j * count + i], both[..(both.Length / 2)]);
                line.Add(i + 1, j + 1, isSmooth * matrix[i * count + j], both[(both.Length / 2)..]);
            }));
    }

    /// <summary>
    /// The derivatives by the node on one side, for the equations on both, in the lanes that are called rough.
    /// </summary>
    private void RecordFace(LineWindow line)
    {
        (LineNode own, LineNode other, (Expr length, Expr[] outward)) = (
            line.Node(line.Own),
            line.Node(line.Across),
            line.Face()
        );
        var right = new FaceSide(line.State(line.Across), other.At with { Normal = outward }, other.Height);
        FaceSide Left(Expr[] u) => new(u, own.At with { Normal = outward }, own.Height);
        Expr isInterface = space.Fluxes.MayMeetInterfaces
            ? space.Fluxes.IsInterface(Left(line.State(line.Own)), right)
            : 0;
        Expr[] Fluxes(Expr[] u)
        {
            (Expr[] leaving, Expr[] entering) = space.Fluxes.Across(Left(u), right, shock: 0);
            Expr[] plain = [.. leaving, .. entering];
            return !isInterface.IsZero && space.Fluxes.Transmitted(Left(u), right) is var passed
                ? Blocks.Choose(isInterface, [.. passed, .. passed], plain)
                : plain;
        }

        Expr[] both = LineWindow.Jacobian(Fluxes, line.State(line.Own));
        Expr width = line.IsRough * own.Area * length;
        line.Add(line.Own, line.Own, width, both[..(both.Length / 2)]);
        line.Add(line.Across, line.Own, -width, both[(both.Length / 2)..]);
    }

    private void RecordBoundary(LineWindow line, BoundaryFormula formula)
    {
        (KernelBuilder k, int size) = (line.Builder, space.Size);
        (LineNode node, (Expr length, Expr[] outward)) = (line.Node(line.Own), line.Face());
        Func<Expr[], Expr[], Expr[], Expr[]> evaluate = line.OnBoundary(formula);
        (Expr[] state, Expr width) = (line.State(line.Own), k.Pin(node.Area * length));
        if (diffusions.Length > 0)
        {
            // The ghost's equation has minus the element's half of the flux. Twice that is offered to the closure.
            Expr[] passed = k.Pin(
                Blocks.AddIdentity(Blocks.Scale(2, evaluate(formula.Closure.Passed, state, state)), -1)
            );
            k.Loop(0, line.Count + 2, column =>
                line.Add(
                    line.Own,
                    column,
                    -1,
                    Blocks.Multiply(passed, line.Block(line.Across, column).Read(0, size * size), size)
                )
            );
        }

        Expr[] Leaving(Expr[] u, Expr[] mean)
        {
            Expr[] diffusive = space.Traits.HasDiffusion ? evaluate(formula.Closure.Flux, u, u) : Blocks.Zeros(size);
            FaceSide Side(Expr[] value) => new(value, node.At with { Normal = outward }, 0);
            Expr[] riemann = space.Fluxes.Across(Side(u), Side(evaluate(formula.Outside, u, mean)), shock: 0).Left;
            Expr Convective(int c) =>
                formula.GivenFlux[c] is { } given ? formula.Point.Normal * evaluate([given], u, mean)[0] : riemann[c];
            return Expr.Build(size, c => (terms.Convects ? Convective(c) : 0) - formula.Point.Normal * diffusive[c]);
        }

        bool usesMean = terms.Convects && formula.Uses(formula.Point.Mean);
        Expr[] average = usesMean ? line.Mean() : state;
        line.Add(line.Own, line.Own, width, LineWindow.Jacobian(u => Leaving(u, average), state));
        if (usesMean)
        {
            Expr[] byMean = k.Pin(LineWindow.Jacobian(mean => Leaving(state, mean), average));
            Address weights = k.Table(space.Element.Weights);
            k.Loop(0, line.Count, i => line.Add(line.Own, i + 1, 0.5 * width * weights[i], byMean));
        }
    }
}
