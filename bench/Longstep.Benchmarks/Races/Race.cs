namespace Longstep.Benchmarks;

/// <summary>A problem, its measure of error, and every run that has finished it.</summary>
internal sealed class Race(string name, Problem problem, Func<Simulation, double> error)
{
    private readonly Dictionary<Entry, Outcome> finished = [];

    public string Name => name;

    public Problem Problem => problem;

    /// <summary>
    /// Whether the defaults too take the problem's shock capturing, since their own would change its answer.
    /// </summary>
    public bool KeepsCapturing { get; set; }

    public IEnumerable<(Entry Entry, Outcome Outcome)> Runs => finished.Select(run => (run.Key, run.Value));

    /// <summary>The fastest run so far with these settings.</summary>
    public Outcome? this[Entry entry] => finished.GetValueOrDefault(entry);

    /// <summary>Measures the L2 error against the exact solution.</summary>
    public static Race AgainstExact(string name, Problem problem)
    {
        using var start = new Simulation(problem, threads: 1);
        double[] exact = start.ExactAt(problem.Time.End);
        return new Race(name, problem, simulation => simulation.Error(exact));
    }

    /// <summary>
    /// Measures the L2 error against a run with short steps on the same mesh, which must agree with one of half as
    /// many.
    /// </summary>
    public static Race AgainstFineRun(string name, Problem problem, int steps, double accuracy)
    {
        var family = new OurFamily(IsAdaptive: false) { Nodes = 6 };
        using Simulation fine = new(family.Apply(problem, steps), threads: 1),
            check = new(family.Apply(problem, steps / 2), threads: 1);
        fine.AdvanceTo(problem.Time.End);
        check.AdvanceTo(problem.Time.End);
        double[] reference = fine.Nodal();
        WrongAnswerException.Check(check.Error(reference), accuracy, "the reference run");
        return new Race(name, problem, simulation => simulation.Error(reference));
    }

    public double Error(Simulation simulation) => error(simulation);

    /// <summary>
    /// Settings found with other rounding or other code may just miss an error. This gives them the little more effort
    /// that they need.
    /// </summary>
    public Entry Mend(Entry entry, double bound)
    {
        for (int attempt = 0; attempt < 12; attempt++)
        {
            if ((this[entry] ?? Run(entry)).Error <= bound)
            {
                return entry;
            }

            entry = entry with
            {
                Effort = entry.Family.IsAdaptive
                    ? Math.Max(entry.Effort / 1.25, 1e-14)
                    : Math.Ceiling(1.02 * entry.Effort),
            };
        }

        throw new WrongAnswerException($"{entry.Family.Name} does not reach an error of {bound:0.0e0}");
    }

    public Outcome Run(Entry entry, double patience = double.PositiveInfinity)
    {
        Outcome outcome = entry.Family.Run(this, entry.Effort, patience);
        if (double.IsFinite(outcome.Error) && !(this[entry]?.Seconds < outcome.Seconds))
        {
            finished[entry] = outcome;
        }

        return outcome;
    }
}
