namespace Longstep;

/// <summary>
/// Gives a case that starts from two constant states its exact solution, if no boundary changes that solution before
/// the end.
/// </summary>
internal static class AutomaticRiemann
{
    public static Func<double[], double, double[]>? Find(
        Problem problem,
        Expr[] initial,
        Expr x,
        BoundaryReader leftEnd,
        BoundaryReader rightEnd
    )
    {
        if (
            OnlyJump(problem, initial, x) is not var (position, left, right)
            || RiemannSolution.Of(problem.Law, left, right) is not { } solution
        )
        {
            return null;
        }

        bool Allows(BoundaryReader end, double place, double[] state, double time)
        {
            if (!Holds(problem.Law, end, state))
            {
                return false;
            }

            // A scalar wave leaves an open end without an echo. The waves of a system must not have arrived.
            double[] now = solution.At(place - position, time);
            return (problem.Law.Size == 1 && end.Boundary != Boundary.Wall)
                || AreEqual(now, state)
                || IsDry(problem.Law, now, state);
        }

        bool IsValid(double time) =>
            Allows(leftEnd, problem.Grid.Line.Left, left, time)
            && Allows(rightEnd, problem.Grid.Line.Right, right, time);

        // The problem may be copied with a later end.
        double end = problem.Time.End;
        return IsValid(end)
            ? (place, time) =>
                time <= end || IsValid(time)
                    ? solution.At(place[0] - position, time)
                    : Array.ConvertAll(left, _ => double.NaN)
            : null;
    }

    // Plain loops here and below: each generic helper over doubles would be compiled at every start of the tool.
    private static bool AreEqual(double[] a, double[] b)
    {
        int same = 0;
        while (same < a.Length && a[same] == b[same])
        {
            same++;
        }

        return same == a.Length;
    }

    private static bool IsDry(Law law, double[] now, double[] state) =>
        law is ShallowWater && now[0] == 0 && state[0] == 0;

    /// <summary>Whether the boundary leaves a constant state beside it alone.</summary>
    private static bool Holds(Law law, BoundaryReader end, double[] state) =>
        end.Boundary.Rule switch
        {
            FixedRule or OutflowRule => true,
            WallRule { IsDriven: false } => law.MirrorSigns is { } signs
                && signs.Zip(state).All(pair => pair.First > 0 || pair.Second == 0),
            _ => end.SteadyState is { } outside && AreEqual(outside, state),
        };

    // Read from the formulas, since samples could miss a narrow pulse: x may appear only in comparisons, and linearly.
    private static Jump? OnlyJump(Problem problem, Expr[] initial, Expr x)
    {
        if (!Array.TrueForAll(Calculus.Derive(initial, x), slope => slope.IsZero))
        {
            return null;
        }

        List<Expr> parts = Calculus.Order(initial);
        List<Expr> comparisons = parts.FindAll(part => part.Op is Op.Less or Op.LessOrEqual or Op.Equal);
        Expr[] gaps = [.. comparisons.ConvertAll(part => part.Operands[0] - part.Operands[1])];
        Expr[] slopes = Calculus.Derive(gaps, x);
        if (
            parts.Exists(part => part.Op is Op.Floor or Op.Lookup)
            || gaps.Length > 100
            || !Array.TrueForAll(slopes, slope => slope.IsConstant)
        )
        {
            return null;
        }

        var cuts = new double[gaps.Length];
        for (int i = 0; i < gaps.Length; i++)
        {
            if (!slopes[i].IsZero && Calculus.Order([gaps[i]]).Exists(part => part.Op == Op.Select))
            {
                return null;
            }

            cuts[i] = -new Tape([gaps[i]], [x]).Value(0) / slopes[i].Value;
        }

        return OnlyJump(problem, cuts);
    }

    private static Jump? OnlyJump(Problem problem, double[] cuts)
    {
        Jump? jump = null;
        double[]? before = null;
        for (double from = problem.Grid.Line.Left, to; from < problem.Grid.Line.Right; from = to)
        {
            to = problem.Grid.Line.Right;
            foreach (double cut in cuts)
            {
                to = cut > from && cut < to ? cut : to;
            }

            double[] state = problem.InitialAt([(from + to) / 2]);
            foreach (double value in state)
            {
                if (!double.IsFinite(value))
                {
                    return null;
                }
            }

            if (before is not null && !AreEqual(before, state))
            {
                if (jump is not null)
                {
                    return null;
                }

                jump = new Jump(from, before, state);
            }

            before = state;
        }

        return jump;
    }

    private sealed record Jump(double Position, double[] Left, double[] Right);
}
