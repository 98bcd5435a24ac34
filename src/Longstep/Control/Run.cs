namespace Longstep;

/// <summary>Puts the parts of a simulation together, steps them, and saves and restores them.</summary>
internal sealed class Run : IResumable
{
    // Values given at the nodes are shown as they are until a wave has moved this part of the way between two.
    private const double Unmoved = 1e-6;

    /// <param name="problem">As <see cref="Choices.Complete"/> gives it.</param>
    /// <param name="team">The threads.</param>
    /// <param name="saved">The state to go on from, or null to start at time 0.</param>
    public Run(Problem problem, Team team, SavedRun? saved)
    {
        Operators = Choices.BackEnd(problem, team);
        Doubts = new Doubts(Operators);
        Policy = new Policy(Operators, hasOwnTolerance: problem.Time.Tolerance is not null, Doubts.AfterStep);
        Average = problem.AverageFrom is { } from ? new TimeAverage(Operators, from) : null;
        Stepper = new TimeStepper(Operators.RightHandSide, Operators.Guard, Operators.Initial, Problem.Time, Policy);
        if (saved is not null)
        {
            Restore(saved);
        }

        Stepper.Start();
    }

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public Problem Problem => Operators.Problem;

    public BackEnd Operators { get; }

    public Policy Policy { get; }

    public TimeStepper Stepper { get; }

    public Doubts Doubts { get; }

    public TimeAverage? Average { get; }

    public RunStatistics Statistics =>
        Stepper.Statistics with
        {
            Factorizations = Operators.Steps.Counts.Factorizations,
            LinearSolves = Operators.Steps.Counts.Solves,
            LinearIterations = Operators.Steps.Counts.Iterations,
        };

    public Moment Now =>
        new(
            Stepper.StateField,
            Stepper.Time,
            Problem.HasNodalInitial && Stepper.Statistics.CflMax * Stepper.Statistics.Steps < Unmoved
        );

    private IEnumerable<(string Name, Field Values)> Fields =>
        [
            (SavedRun.State, Stepper.StateField),
            .. Operators.Fields,
            .. Average is null ? [] : new[] { (SavedRun.AverageSums, Average.Sums) },
        ];

    public void Step(double limit)
    {
        Stepper.Step(Math.Min(limit, Average?.Begin(Now) ?? limit));
        Average?.Add(Now);
    }

    public void Keep(Section section)
    {
        OperatorSet set = Problem.Operators;
        section.Keep("operators", ref set);
        Section.RequireFit(set == Problem.Operators);
        section.Keep("stepper", Stepper);
        section.Keep("space", Operators);
        section.Keep("policy", Policy);
        section.Keep("doubts", Doubts);
    }

    public SavedRun Save()
    {
        var section = Section.ToSave();
        Keep(section);

        // The processes differ in their clocks.
        section.Values[SavedRun.Seconds] = Problem.Processes!.Broadcast((double[])section.Values[SavedRun.Seconds]);
        (string Name, Field Values)[] fields = [.. Fields];
        return new SavedRun(section.Values, Array.ConvertAll(fields, field => field.Name), (field, variable) =>
            Operators.Part.Slabs.FromOwners(
                Operators.Readout.Read(fields[field].Values, variable),
                Problem.Grid.Cube.Nodes
            )
        );
    }

    private void Restore(SavedRun saved)
    {
        Keep(Section.ToRestore(saved.Values));
        int nodes = Problem.Grid.Cube.Nodes;
        foreach ((string name, Field values) in Fields)
        {
            // A run that was to end before the average begins has kept no sums for it. They are still zero.
            int field = Array.IndexOf(saved.Fields, name);
            Section.RequireFit(field >= 0 || (name == SavedRun.AverageSums && Stepper.Time <= Problem.AverageFrom));
            for (int c = 0; field >= 0 && c < Problem.Law.Size; c++)
            {
                double[] slab = saved.Row(field, c);
                Section.RequireFit(slab.Length == Operators.Part.Slabs.Count * nodes);
                Operators.Readout.Write(values, c, Operators.Part.Slabs.ToOwners(slab, nodes));
            }
        }
    }
}
