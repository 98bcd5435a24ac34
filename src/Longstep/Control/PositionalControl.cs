namespace Longstep;

/// <summary>Gives names to the numbers that formats 1 and 2 kept by position.</summary>
internal sealed class PositionalControl
{
    private const int SteadyLength = 7;

    private readonly OrderedDictionary<string, Array> values = [];
    private readonly Queue<double> rest;

    private PositionalControl(IEnumerable<double> control) => rest = new(control);

    /// <param name="control">The numbers.</param>
    /// <param name="rows">How many variables all fields have together.</param>
    /// <param name="problem">With its choices filled in. Those formats had the line's operators on a line.</param>
    /// <param name="row">As <see cref="SavedRun.Row"/>.</param>
    public static SavedRun Migrate(double[] control, int rows, Problem problem, Func<int, int, double[]> row)
    {
        bool isSteady = problem.Time.Residual is not null;
        Section.RequireFit(control.Length > SteadyLength && rows % problem.Law.Size == 0);
        var old = new PositionalControl(
            isSteady ? [.. control[^SteadyLength..], .. control[..^SteadyLength]] : control
        );
        if (isSteady)
        {
            old.Numbers("stepper/steady/", "step residual reached peak record");
            old.Counts("stepper/steady/", "is_on_trial steps_since_record");
        }

        List<string> fields = [SavedRun.State];
        old.values["operators"] = new[] { (problem.Grid.IsLine ? OperatorSet.Line : OperatorSet.Grid).ToString() };
        if (problem.Grid.IsLine)
        {
            old.ReadLine(problem);
        }
        else
        {
            fields.AddRange(old.ReadGrid(problem));
        }

        fields.AddRange(rows > fields.Count * problem.Law.Size ? [SavedRun.AverageSums] : []);
        Section.RequireFit(rows == fields.Count * problem.Law.Size);
        return new SavedRun(old.values, [.. fields], row);
    }

    private void ReadLine(Problem problem)
    {
        const int Chooser = 9,
            Kinds = 5;
        int ends = problem.Left == Boundary.Periodic ? 0 : 2;
        Counts("space/solvers/", "factorizations solves iterations");
        ReadStepper();
        Numbers("space/shock_memory/", "level");
        values["space/ranges/sizes"] = Take(problem.Law.Size);
        (double[] lowest, double[] highest) = (Take(problem.Law.Size), Take(problem.Law.Size));
        values["space/ranges/extremes"] = highest
            .Zip(lowest)
            .SelectMany(range => new[] { range.First, -range.Second })
            .ToArray();

        // Format 1 ends here. All its steps were of the method that the case names, or else of SDC.
        bool hasDoubts = rest.Count > 0;
        Numbers("doubts/", hasDoubts ? "unmet_error missed_at shock_cfl" : "");
        values["doubts/has_acted"] = hasDoubts
            ? Array.ConvertAll(Take(ends), flag => (long)flag)
            : Enumerable.Repeat(1L, ends).ToArray();
        if (rest.Count < Chooser + Kinds)
        {
            values["policy/steps/Implicit"] = values["stepper/steps"];
            return;
        }

        values["policy/chooser/current"] = new[]
        {
            (Take(1)[0] != 0 ? StepKind.Explicit : StepKind.Implicit).ToString(),
        };
        Numbers(
            "policy/chooser/",
            "work work_at_change step_work savings accurate_part long_pace cut_length work_at_gain"
        );
        Counts("policy/steps/", "Implicit ImplicitWithShock ImplicitAtShock Explicit ExplicitAtShock");
    }

    /// <summary>Gives the names of the fields after the state. The chooser had other counts, and starts anew.</summary>
    private List<string> ReadGrid(Problem problem)
    {
        const int AfterRanges = 19;
        ReadStepper();
        values["space/ranges/sizes"] = Take(problem.Law.Size);
        values["space/ranges/extremes"] = Take(2 * problem.Law.Size);
        Take(rest.Count - AfterRanges);
        Numbers("doubts/", "unstable_ratio - -");
        Counts("policy/steps/", "Explicit ExplicitAtShock Lines Implicit - - - -");
        Counts("space/solvers/", "- factorizations solves iterations");
        Numbers("space/line_factors/", "frozen_time frozen_step last_time");
        Counts("space/line_factors/", "age");
        bool hasFactors = values["space/line_factors/frozen_step"] is double[] step && step[0] > 0;
        bool holdsSubcells = problem is { Time.Residual: not null, ShockCapturing.Method: ShockMethod.Auto };
        return
        [
            .. hasFactors ? ["line_factors_state"] : Array.Empty<string>(),
            .. holdsSubcells ? ["subcell_changes"] : Array.Empty<string>(),
        ];
    }

    private void ReadStepper()
    {
        Numbers("stepper/", "time");
        Counts("stepper/", "steps rejected_steps rhs_evaluations");
        Numbers("stepper/", "seconds cfl_max last_step last_cfl");

        // The proposal after a routine step was negated.
        double proposal = Take(1)[0];
        values["stepper/control/proposal"] = new[] { Math.Abs(proposal) };
        values["stepper/control/was_routine"] = new[] { proposal < 0 ? 1L : 0 };
        Numbers("stepper/control/", "resting_bound back_off");
    }

    private double[] Take(int count)
    {
        Section.RequireFit(count >= 0 && count <= rest.Count);
        return [.. Enumerable.Range(0, count).Select(_ => rest.Dequeue())];
    }

    private void Numbers(string section, string names) => Name(section, names, number => number);

    private void Counts(string section, string names) => Name(section, names, number => (long)number);

    // No part asks for a value that is named "-".
    private void Name<TNumber>(string section, string names, Converter<double, TNumber> convert)
    {
        foreach (string name in names.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            values[section + name] = Array.ConvertAll(Take(1), convert);
        }
    }
}
