namespace Longstep;

/// <summary>
/// Sweeps for a solver that inverts I - h J with the whole Jacobian, convection included: one Newton step a node.
/// They are weighted by the LU decomposition of the collocation matrix (Weiser 2015), which removes stiff errors within
/// M sweeps.
/// </summary>
internal sealed class NewtonSdc : DeferredCorrection
{
    // By node after the start: its row of the collocation matrix, and of the lower triangular one that stands in for
    // it.
    private readonly double[][] exact,
        lower;
    private readonly double[] weights;

    // The node's state, what the sweep before leaves for it, and the rates of the nodes before it.
    private readonly Field[] known,
        terms;

    public NewtonSdc(Workspace work, Scheme scheme)
        : base(work, scheme)
    {
        TimeSettings settings = scheme.Settings;
        int count = settings.Nodes!.Value;
        (exact, lower) = (new double[Last][], new double[Last][]);
        for (int m = 0; m < Last; m++)
        {
            exact[m] = Nodes.SubstepWeights[(m * count)..((m + 1) * count)];
            for (int j = 0; j < count && m > 0; j++)
            {
                exact[m][j] += exact[m - 1][j];
            }

            lower[m] = exact[m][(count - Last)..];
        }

        // Column operations leave the factor L of Q = L U with a unit diagonal in U.
        for (int pivot = 0; pivot < Last; pivot++)
        {
            for (int j = pivot + 1; j < Last; j++)
            {
                double multiplier = lower[pivot][j] / lower[pivot][pivot];
                for (int m = pivot; m < Last; m++)
                {
                    lower[m][j] -= multiplier * lower[m][pivot];
                }
            }
        }

        (weights, known, terms) = (
            new double[(Last + 2) * (Last + 2)],
            Field.Many(Last, work.System.Length),
            new Field[Last + 3]
        );
    }

    protected override void Predict()
    {
        for (int m = 1; m <= Last && Work.Fault is null; m++)
        {
            Field rate = m == 1 && !Nodes.IncludesStart ? Change : Rates[m - 1];
            Work.Rate(States[m - 1], TimeAt(m - 1), rate);
            Mixer.Mix([Change], [rate], [SubstepLength(m)]);
            Solvers[m].Factor(States[m - 1].Span, TimeAt(m), Dt * lower[m - 1][m - 1], 0);
            Solvers[m].SolveHomogeneous(Change.Span);
            Mixer.Add(States[m], States[m - 1], 1, Change);
            Work.Limit(States[m]);
        }
    }

    protected override void Correct()
    {
        Work.Rate(States[Last], TimeAt(Last), Rates[Last]);
        int at = 0;
        for (int m = 1; m <= Last; m++)
        {
            for (int j = FirstNode; j <= Last; j++)
            {
                weights[at++] = Dt * (exact[m - 1][j - FirstNode] - (j > 0 && j < m ? lower[m - 1][j - 1] : 0));
            }
        }

        Mixer.Mix(known, Rates.AsSpan(FirstNode), weights);
        for (int m = 1; m <= Last && Work.Fault is null; m++)
        {
            (terms[0], terms[1], terms[2], weights[0], weights[1], weights[2]) = (
                States[0],
                States[m],
                known[m - 1],
                1,
                -1,
                1
            );
            for (int j = 1; j < m; j++)
            {
                (terms[2 + j], weights[2 + j]) = (Rates[j], Dt * lower[m - 1][j - 1]);
            }

            Mixer.Mix([Change], terms.AsSpan(0, m + 2), weights);
            Solvers[m].Refactor(States[m].Span, TimeAt(m), Dt * lower[m - 1][m - 1], 0);
            Solvers[m].SolveHomogeneous(Change.Span);
            Mixer.Add(States[m], States[m], 1, Change);
            Work.Limit(States[m]);
            if (m < Last)
            {
                Work.Rate(States[m], TimeAt(m), Rates[m]);
            }
        }
    }
}
