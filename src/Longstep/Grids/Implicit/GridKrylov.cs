namespace Longstep;

/// <summary>How far GMRES goes.</summary>
/// <param name="Reduction">The part of the first residual to reach.</param>
/// <param name="MostIterations">When to stop short of that.</param>
/// <param name="MustConverge">Whether the step fails then.</param>
internal sealed record KrylovGoal(double Reduction, int MostIterations, bool MustConverge);

/// <summary>An implicit stage that <see cref="GridKrylov"/> solves.</summary>
internal sealed class KrylovSolver(GridKrylov krylov) : GridStageSolver(krylov.Operator), ISteadySolver
{
    // Without the products of factors, the Lax-Wendroff terms alone must bound the square of a sum of directions.
    protected override double ThetaFactor => Shared.System.Space.Dimensions / 2.0;

    public override void SolveHomogeneous(Span<double> b) => krylov.Solve(State, Rate, Frozen, b);

    public bool Solve(Field w, double h, Span<double> b)
    {
        Factor(w.Span, 0, h, 0);
        return krylov.Solve(State, Rate, Frozen, b);
    }

    protected override void Prepare() => krylov.Prepare(State, Rate, Frozen);
}

/// <summary>
/// Solves (I - h L) x = b on any mesh by GMRES. Products with L are differences of <see cref="GridOperator.Evaluate"/>,
/// and the preconditioner is factored along the lines of all directions, cut where they cross or leave the process.
/// </summary>
internal sealed unsafe class GridKrylov : IKrylovSpace
{
    public const int Restart = 40;

    // Relative to the state, the step of a difference: about the root of the rounding error.
    private const double Nudge = 3e-8;

    // The stages of a step share one preconditioner while their h is within this factor of its own.
    private const double MostMismatch = 4;

    // Mixing more fields at once gains little, and each count is a kernel.
    private const int MostMixed = 6;

    // The most that the preconditioner's step may be of the one at which a second direction becomes stiff. The factors
    // of a scalar commute, which allows more.
    private const double MostSystemCfl = 3,
        MostScalarCfl = 30;

    private readonly GridSpace space;
    private readonly KrylovGoal goal;
    private readonly GridProducts products;
    private readonly ClosedTotals totals;
    private readonly RoughMeans means;
    private readonly Gmres gmres;
    private readonly BlockField steps;
    private readonly Field solution,
        residual,
        nudged;
    private readonly Field[] mixed = new Field[MostMixed + 1];
    private readonly Func<double> cflRate;
    private LineFactors? factors;
    private (Field State, Field Rate, Freeze Freeze) stage;
    private bool isStale = true;

    /// <param name="shared">The operator.</param>
    /// <param name="goal">How far to solve.</param>
    /// <param name="cflRate">Gives the CFL number of a step of length 1.</param>
    public GridKrylov(GridOperator shared, KrylovGoal goal, Func<double> cflRate)
    {
        (Operator, space, this.goal, this.cflRate) = (shared, shared.System.Space, goal, cflRate);
        means = new RoughMeans(shared.System);
        products = new GridProducts(space, shared.System.Ranges, Restart + 1);
        (totals, gmres, steps) = (
            new ClosedTotals(space, products),
            new Gmres(this, Restart),
            new BlockField(space.Layout, 1)
        );
        (solution, residual, nudged) = (NewField(), NewField(), NewField());
    }

    public GridOperator Operator { get; }

    public Mixer Mixer => Operator.Mixer;

    public Field NewField() => new(Operator.System.Length);

    /// <summary>Nothing is kept from one step to the next, so a checkpoint need not hold it.</summary>
    public void BeginStep() => isStale = true;

    public void Prepare(Field state, Field rate, Freeze freeze)
    {
        factors ??= new LineFactors(Operator.Lines, steps: steps);
        if (isStale)
        {
            totals.Disturb(state, nudged);
            Operator.Evaluate(nudged, freeze, residual);
            Mixer.Add(residual, residual, -1, rate);
            totals.Find(residual, Pace(freeze));
        }

        double mismatch = freeze.Step / factors.Frozen.Step;
        if (
            isStale
            || Operator.HasFronts
            || mismatch > MostMismatch
            || mismatch * MostMismatch < 1
            || !goal.MustConverge
        )
        {
            SetSteps(freeze.Step);
            Mixer.Copy(nudged, state);
            means.Decode(nudged);
            factors.Factor(nudged.Pointer, freeze);
            Operator.Work.Factored(space.Dimensions);
        }

        isStale = false;
    }

    /// <summary>Whether it has reached its goal.</summary>
    public bool Solve(Field state, Field rate, Freeze freeze, Span<double> b)
    {
        stage = (state, rate, freeze);
        b.CopyTo(residual.Span);
        double first = products.Norm(residual);

        // A state that is not finite is the run's fault, not the solver's; the stepper will say where it is.
        if (!double.IsFinite(first) || first == 0)
        {
            return true;
        }

        totals.Note(residual, freeze.Step * Pace(freeze));
        solution.Span.Clear();
        (int iterations, double left) = gmres.Solve(
            solution,
            residual,
            first,
            goal.Reduction * first,
            goal.MostIterations
        );
        Operator.Work.Iterations += iterations;
        bool hasConverged = left <= goal.Reduction * first;
        if (!hasConverged && (goal.MustConverge || !double.IsFinite(left)))
        {
            throw new StageException(
                new Fault(
                    FormattableString.Invariant(
                        $"GMRES did not converge: after {iterations} iterations the residual is {left / first:G3} of the first"
                    )
                )
            );
        }

        totals.Restore(solution);
        solution.Span.CopyTo(b);
        return hasConverged;
    }

    public void Apply(Field x, Field result)
    {
        double distance = Nudge / products.Norm(x),
            weight = stage.Freeze.Step / distance;
        Mixer.Add(nudged, stage.State, distance, x);
        Operator.Evaluate(nudged, stage.Freeze, result);
        Mixer.Add(result, result, -1, stage.Rate);
        Mixer.Add(result, x, -weight, result);
    }

    public void Precondition(Field x, Field result)
    {
        Mixer.Copy(result, x);
        means.Decode(result);
        factors!.Solve(result.Pointer);
        means.Encode(result);
        Operator.Work.Solved(space.Dimensions);
    }

    // Classical Gram-Schmidt: all parts come from one pass, and one reduction over the processes.
    public double Orthogonalize(Field vector, ReadOnlySpan<Field> basis, Span<double> parts)
    {
        products.Dots(vector, basis, parts);
        Span<double> weights = stackalloc double[MostMixed + 1];
        (mixed[0], weights[0]) = (vector, 1);
        for (int first = 0; first < basis.Length; first += MostMixed)
        {
            int count = Math.Min(MostMixed, basis.Length - first);
            for (int i = 0; i < count; i++)
            {
                (mixed[1 + i], weights[1 + i]) = (basis[first + i], -parts[first + i]);
            }

            Mixer.Mix([vector], mixed.AsSpan(0, 1 + count), weights);
        }

        // With the passes that an iteration makes elsewhere.
        const int OtherPasses = 20;
        Operator.Work.Spend((2 * basis.Length + OtherPasses) * Operator.Work.FieldCost);
        return products.Norm(vector);
    }

    /// <summary>The fastest rate in Φ.</summary>
    private double Pace(Freeze freeze) => cflRate() * (1 + freeze.Theta * cflRate());

    // A product of factors is far from their sum where two are large. So each element takes a step of its own, between
    // h and the one at which its second direction becomes stiff.
    private void SetSteps(double h)
    {
        for (int place = 0; place < space.Layout.Count; place++)
        {
            BlockField rates = Operator.Stiffness.Rates;
            double cfl = h * rates.Values[GridLayout.Index(place, rates.Stride, GridStiffness.Second)];
            steps.Values[place] =
                cfl > 0
                    ? h * Math.Min(1, Math.Min(Math.Sqrt(cfl), space.Size > 1 ? MostSystemCfl : MostScalarCfl) / cfl)
                    : h;
        }
    }
}
