namespace Longstep;

/// <summary>
/// What sources and boundary fluxes could make of each variable in a run, which matters for one that starts at 0.
/// </summary>
internal sealed class ForcedSizes
{
    private const int MostPoints = 200;

    private readonly Discretization space;
    private readonly double[] times;
    private readonly double endTime;
    private readonly int size;

    /// <param name="space">The discretization.</param>
    /// <param name="times">
    /// Evenly spread times, as many as <see cref="Events.EvenSamples"/>, then those at which the data peak.
    /// </param>
    /// <param name="endTime">The end of the run.</param>
    /// <param name="known">The sizes that are known from the initial state and the boundaries' values.</param>
    public ForcedSizes(Discretization space, double[] times, double endTime, double[] known)
    {
        (this.space, this.times, this.endTime, size) = (space, times, endTime, space.Law.Size);
        (Peak, Typical) = (new double[size], new double[size]);
        Array.ForEach(space.Ends, AddBoundary);

        // Each pass goes one link further along a chain of reactions.
        for (
            int pass = 0;
            pass
                < (
                    space.Traits.HasReaction ? size
                    : space.Traits.HasSource ? 1
                    : 0
                );
            pass++
        )
        {
            AddSource([.. known.Zip(Typical, Math.Max)]);
        }
    }

    /// <summary>If the forcing were always and everywhere at its strongest.</summary>
    public double[] Peak { get; }

    /// <summary>From its mean over the run and the domain.</summary>
    public double[] Typical { get; }

    private void AddBoundary(BoundaryFace end)
    {
        Mesh mesh = space.Layout.Mesh;
        Expr?[] convective = end.Rule.GivenFlux(end.Point);
        Expr Diffusive(int c) => end.Point.Area > 0 ? end.Closure.Flux[c] / end.Point.Area : 0;
        Expr Rate(int c) => ((convective[c] ?? 0) - Diffusive(c)) / (mesh.Right - mesh.Left);
        Tape tape = end.TapeOf(Expr.Build(size, c => Reach(Rate(c), end.Point.Inner[c])));
        Include(times, 1, (_, time) =>
        {
            end.Load(space.Initial.Span, time);
            return end.Evaluate(tape);
        });
    }

    // Each variable's source sees the others as large as they may become.
    private void AddSource(double[] others)
    {
        Layout layout = space.Layout;
        Expr[] symbols = Expr.Symbols(size + 2),
            u = symbols[..size];
        Expr Source(int c)
        {
            Expr[] state = Expr.Build(size, j => j == c ? u[j] : Expr.If(Expr.Equal(u[j], 0), others[j], u[j]));
            return space.Law.WholeSource(state, new Site(symbols[size], symbols[size + 1]))[c];
        }

        var tape = new Tape(Expr.Build(size, c => Reach(Source(c), u[c])), symbols);
        var inputs = new double[size + 2];
        int count = Math.Min(layout.Mesh.NodeCount, MostPoints);
        Include(space.Traits.HasSteadySource ? [0] : times, count, (point, time) =>
        {
            (int element, int node) = Math.DivRem((int)((long)point * layout.Mesh.NodeCount / count), layout.Nodes);
            layout.ReadNode(space.Initial.Span, element, node, inputs);
            (inputs[size], inputs[size + 1]) = (layout.X(element, node), time);
            return tape.Evaluate(inputs);
        });
    }

    // A rate that falls as its variable grows acts only for the time in which it relaxes.
    private Expr Reach(Expr rate, Expr variable) =>
        Expr.FiniteOrZero(Expr.Abs(rate) / Expr.Larger(Expr.Abs(Calculus.Derive([rate], variable)[0]), 1 / endTime));

    private void Include(double[] sampleTimes, int points, Func<int, double, double[]> reach)
    {
        var means = new double[size];
        int evenTimes = Math.Min(sampleTimes.Length, Events.EvenSamples);
        for (int sample = 0; sample < sampleTimes.Length * points; sample++)
        {
            double[] found = reach(sample % points, sampleTimes[sample / points]);
            for (int c = 0; c < size; c++)
            {
                Peak[c] = Math.Max(Peak[c], found[c]);
                means[c] += sample / points < evenTimes ? found[c] / (evenTimes * points) : 0;
            }
        }

        for (int c = 0; c < size; c++)
        {
            Typical[c] = Math.Max(Typical[c], means[c]);
        }
    }
}
