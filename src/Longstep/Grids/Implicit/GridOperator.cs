namespace Longstep;

/// <summary>
/// What the implicit stages of one scheme have in common: the function Φ whose Jacobian is their L, and its lines in
/// all directions. For `newton` Φ is the whole right-hand side, and otherwise the <see cref="StiffTerms"/>.
/// </summary>
/// <param name="system">The discretization.</param>
/// <param name="stiffness">Its lines and rates.</param>
/// <param name="terms">What L has.</param>
/// <param name="work">Counts the cost.</param>
internal sealed class GridOperator(GridSystem system, GridStiffness stiffness, LineTerms terms, ImplicitWork work)
{
    public GridSystem System => system;

    public GridStiffness Stiffness => stiffness;

    public ImplicitWork Work => work;

    public bool HasFronts => system.Space.Traits.MayHaveFronts && system.ActiveSubcells is not null;

    public Mixer Mixer { get; } = new(system.Space.Team, system.Length);

    public LineOperator Lines =>
        field ??= new LineOperator(
            system.Boundaries,
            Array.ConvertAll(stiffness.Chains.Passes, pass => LineBundle.Of(system.Boundaries, stiffness.Chains, pass)),
            terms,
            terms.Convects ? system.Capturing : null
        );

    /// <summary>Room for a right-hand side.</summary>
    public Field Known => field ??= new Field(system.Length);

    private ViscousTerm? LaxWendroff =>
        field ??=
            terms.LaxWendroff is { } kind && system.Space.Traits.HasFlux
                ? new ViscousTerm(system.Boundaries, GridDiffusion.LaxWendroff(system.Space.Law, kind))
                : null;

    public void Evaluate(Field state, Freeze freeze, Field rate)
    {
        work.Spend(1);
        if (terms.Convects)
        {
            system.Evaluate(state, freeze.Time, rate);
            return;
        }

        rate.Span.Clear();
        system.Stiff.Add(state, freeze.Time, rate, LaxWendroff, freeze.Theta);
    }
}

/// <summary>
/// An implicit stage on a grid, solved for its difference from the state w that it is frozen at. The data then drop out
/// of the system, and a solver that is not exact errs only by a part of that difference.
/// </summary>
internal abstract class GridStageSolver(GridOperator shared) : IImplicitSolver
{
    protected GridOperator Shared => shared;

    protected Field State { get; } = new(shared.System.Length);

    /// <summary>Φ at that state.</summary>
    protected Field Rate { get; } = new(shared.System.Length);

    protected Freeze Frozen { get; private set; }

    protected virtual double ThetaFactor => 1;

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        w.CopyTo(State.Span);
        Frozen = new Freeze(t, h, ThetaFactor * theta);
        shared.Evaluate(State, Frozen, Rate);
        Prepare();
    }

    // Ahead of a front nothing diffuses, so an operator that is kept would not let it advance.
    public void Refactor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        if (shared.HasFronts)
        {
            Factor(w, t, h, theta);
        }
    }

    public void Solve(Span<double> b)
    {
        Field known = shared.Known;
        b.CopyTo(known.Span);
        shared.Mixer.Mix([known], [known, State, Rate], [1, -1, Frozen.Step]);
        SolveHomogeneous(known.Span);
        shared.Mixer.Add(known, known, 1, State);
        known.Span.CopyTo(b);
    }

    public abstract void SolveHomogeneous(Span<double> b);

    protected abstract void Prepare();
}

/// <summary>
/// Takes (I - h L₁)(I - h L₂)… for I - h L, with a factor for each direction. The lines must be whole.
/// </summary>
internal sealed unsafe class FactoredSolver(GridOperator shared) : GridStageSolver(shared)
{
    private LineFactors? factors;

    public override void SolveHomogeneous(Span<double> b)
    {
        Shared.Work.Solved(Shared.System.Space.Dimensions);
        fixed (double* values = b)
        {
            factors!.Solve(values);
        }
    }

    protected override void Prepare()
    {
        factors ??= new LineFactors(Shared.Lines, areWhole: Shared.System.Space.Grid.Shape.Axes is not null);
        factors.Factor(State.Pointer, Frozen);
        Shared.Work.Factored(Shared.Lines.IsConstant ? 0 : Shared.System.Space.Dimensions);
    }
}
