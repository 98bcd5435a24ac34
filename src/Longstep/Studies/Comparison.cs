namespace Longstep;

/// <summary>
/// Error against run time. Each method takes ever more steps, on one thread and alone, until they no longer help or
/// take too long.
/// </summary>
internal sealed class Comparison
{
    private const double CoarsestCfl = 128,
        Rough = 1e-3,
        RepeatBelowSeconds = 0.1;

    // A method that has not yet succeeded twice may run this many times longer before it is given up.
    private const int Patience = 8;

    private readonly Problem problem;
    private readonly Func<double[], double[]> reference;
    private readonly Func<ErrorNorms, double> norm;
    private readonly CancellationToken cancellation;
    private readonly int coarsest;
    private double leastError;

    /// <summary>Runs the problem as stated for a start, and finer if it has no exact solution.</summary>
    public Comparison(Problem problem, string? variable, Func<ErrorNorms, double> norm, CancellationToken cancellation)
    {
        (this.problem, this.norm, this.cancellation) = (problem, norm, cancellation);
        Trial stated = Trial.Run(problem, 0, null, cancellation);
        RunStatistics pace = stated.Statistics;
        coarsest =
            pace.Steps == 0 || !stated.Succeeded
                ? 2
                : (int)Math.Clamp(pace.Steps * pace.CflMax / CoarsestCfl, 2, Math.Max(pace.Steps, 2));
        Solution? check = null;
        if (Trial.ExactAtEnd(stated.Problem) is { } exact)
        {
            reference = exact;
        }
        else
        {
            var grid = new StepGrid(stated.Problem, 0, cancellation);
            Solution[] fine = Cores.Map([4, 8], parts =>
                grid.Run(stated.Problem, parts, 1, null, cancellation).Required()
            );
            (check, FinerRun, reference) = (fine[0], fine[1], fine[1].Sample);
        }

        double[] middle = reference(problem.Grid.Shape.Middle(problem.Grid.Elements / 2));
        string[] known = [.. problem.Law.Variables.Where((_, i) => !double.IsNaN(middle[i]))];
        Variable = variable ?? known[0];
        InputException.Require(
            known.Contains(Variable),
            "variable",
            $"there is no error to be had for \"{Spelling.Shorten(Variable)}\". {Spelling.Hint(Variable, known)}"
        );
        leastError = ErrorOf(stated.Against(reference)) is var error and >= 0 ? error : double.PositiveInfinity;
        Resolution = check is null ? 0 : norm(check.ErrorsAgainst(reference)[Variable]);
    }

    public string Variable { get; }

    /// <summary>The run against which errors are measured, or null if that is the exact solution.</summary>
    public Solution? FinerRun { get; }

    /// <summary>
    /// The error below which <see cref="FinerRun"/> cannot judge: its distance from a run with half the steps.
    /// </summary>
    public double Resolution { get; }

    /// <summary>NaN for a run that failed.</summary>
    public double ErrorOf(Trial trial) =>
        trial.Errors.TryGetValue(Variable, out ErrorNorms errors) ? norm(errors) : double.NaN;

    /// <summary>A method's runs, by rising number of steps.</summary>
    /// <param name="contender">The method.</param>
    /// <param name="seconds">About the longest that one run may take.</param>
    public List<Trial> Race(Contender contender, double seconds)
    {
        Problem entry = contender.Apply(problem);
        List<Trial> trials = [];
        for (
            int steps = coarsest;
            steps < int.MaxValue / 2 && Time(entry, steps, Patience * seconds) is { } trial;
            steps *= 2
        )
        {
            Trial? before = trials.LastOrDefault();
            if (trial.Succeeded && before is { Succeeded: false })
            {
                trials.AddRange(FindLongestStep(entry, steps / 2, steps));
            }

            trials.Add(trial);
            bool isTooSlow = 2 * trial.Statistics.Seconds > seconds && trials.Count(run => run.Succeeded) > 1;
            if (trial.Succeeded && (HasSettled(before, trial) || isTooSlow))
            {
                break;
            }
        }

        // A method that is accurate from the start may do with still fewer steps.
        Trial? fewest = trials.FirstOrDefault();
        for (
            int steps = coarsest / 2;
            steps >= 2 && fewest is { Succeeded: true } && ErrorOf(fewest) < Rough * SizeOf(fewest);
            steps /= 2
        )
        {
            trials.Add(fewest = Time(entry, steps, double.PositiveInfinity)!);
        }

        return [.. trials.OrderBy(trial => trial.Problem.Time.Steps)];
    }

    // Long steps give errors that do not fall either, but those are larger than the best so far.
    private bool HasSettled(Trial? before, Trial trial)
    {
        double error = ErrorOf(trial);
        leastError = Math.Min(leastError, error);
        return error <= Math.Max(Resolution, RoundOff.OfSum * SizeOf(trial))
            || (
                before is not null
                && error > 0.9 * ErrorOf(before)
                && error < 1.5 * leastError
                && trial.Statistics.CflMax < CoarsestCfl / 16
            );
    }

    // The norm of an error that is everywhere as large as the solution's peak.
    private double SizeOf(Trial trial)
    {
        double volume = trial.Solution!.Weights.Sum();
        return trial.Solution[Variable].Max(Math.Abs) * norm(new ErrorNorms(volume, Math.Sqrt(volume), 1));
    }

    // A method with a stability limit is at its fastest there, which doubling alone would miss by up to a factor of 2.
    private IEnumerable<Trial> FindLongestStep(Problem entry, int failing, int working)
    {
        for (int pass = 0; pass < 3 && working > failing + 1; pass++)
        {
            int steps = (failing + working) / 2;
            Trial trial = Time(entry, steps, double.PositiveInfinity)!;
            (failing, working) = trial.Succeeded ? (failing, steps) : (steps, working);
            yield return trial;
        }
    }

    // The best of three, where a run is so short that a hiccup would show. Null if it was given up.
    private Trial? Time(Problem entry, int steps, double mostSeconds)
    {
        Trial? best = TimeOnce(entry, steps, mostSeconds)?.Against(reference);
        for (
            int repeat = 0;
            repeat < 2 && best is { Succeeded: true, Statistics.Seconds: < RepeatBelowSeconds };
            repeat++
        )
        {
            double again = TimeOnce(entry, steps, double.PositiveInfinity)!.Statistics.Seconds;
            best = WithSeconds(best, Math.Min(best.Statistics.Seconds, again));
        }

        return best;
    }

    // The first step also compiles kernels, so it counts as much as the mean of the others.
    private Trial? TimeOnce(Problem entry, int steps, double mostSeconds)
    {
        double? firstStep = null;
        Trial? overrun = null;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        void Watch(Simulation simulation)
        {
            // Under automatic capturing a step that is too long is retried in shorter ones. A run that lives on that is
            // not one of the steps it was given.
            RunStatistics cost = simulation.Statistics;
            if (cost.Steps + cost.RejectedSteps > 1.25 * steps + 4)
            {
                var fault = new Fault("its steps kept failing, and had to be shortened");
                overrun = new Trial(simulation.Problem, cost, null, new SimulationException(simulation.Time, fault));
            }

            if (overrun is not null || cost.Seconds - (firstStep ??= cost.Seconds) > mostSeconds)
            {
                deadline.Cancel();
            }
        }

        try
        {
            Trial trial = Trial.Run(Trial.WithSteps(entry, steps), 1, Watch, deadline.Token);
            RunStatistics cost = trial.Statistics;
            return trial.Succeeded
                ? WithSeconds(trial, (cost.Seconds - firstStep!.Value) * cost.Steps / (cost.Steps - 1))
                : trial;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return overrun;
        }
    }

    private static Trial WithSeconds(Trial trial, double seconds) =>
        trial with
        {
            Statistics = trial.Statistics with { Seconds = seconds },
        };
}
