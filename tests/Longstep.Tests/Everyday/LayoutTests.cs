namespace Longstep.Tests.Everyday;

/// <summary>Where a case in one dimension meets the grid operators.</summary>
public enum CaseLayout
{
    OnALine,
    AlongX,
    AlongY,
}

/// <summary>
/// Every everyday case on the grid operators, with the checks that it meets on the line's. The dearer ones run in a
/// plane only if LONGSTEP_ALL_LAYOUTS is set, as it is in CI.
/// </summary>
public class LayoutTests
{
    // The nodes of a case times its bound on the steps.
    private const double MostWorkByDefault = 3e5;

    // A run is given up after so many steps, or five times its bound if that is more.
    private const int PatienceOnALine = 200_000,
        PatienceInAPlane = 20_000;

    private const string Unfinished = "unfinished";

    private const string EntropyFlux =
        "The entropy-conserving two-point flux is unstable on a wave of the density that nears a vacuum "
        + "(Gassner, Svärd and Hindenlang 2022). With the arithmetic mean of the density, the check holds.";

    private const string HandOver =
        "The density behind the shock has a sawtooth of 1% with the period of the elements, which the run reports.";

    private const string SonicCycle =
        "At degree 4 the blending coefficient below the sonic point cycles, and roll waves raise that to 0.7% of q.";

    private const string DearFronts =
        "At a front, an implicit step takes GMRES and many sweeps on a grid, so explicit ones are often less work.";

    private const string DearSteps = "A long step is dearer on a grid than on a line, so more of the run is explicit.";

    /// <summary>What the grid operators still miss: a check by its first words, in the layouts given or else in all.</summary>
    private static readonly Difference[] Known =
    [
        new("coarse-density-wave", "l2 rho", EntropyFlux),
        new("thin-density-wave", "max rho", EntropyFlux),
        new("noh-cylinder-by-sources", "warning: the mesh does not resolve", HandOver, CaseLayout.OnALine),
        new("mild-to-steep", "q at 1900", SonicCycle),
        new("dry-aquifer", "steps", DearFronts),
        new("ice-on-a-pond", "steps", DearFronts, CaseLayout.OnALine),
        new("ice-on-a-pond", Unfinished, DearFronts, CaseLayout.AlongX, CaseLayout.AlongY),
        new("infiltration-into-dry-soil", "steps", DearFronts),
        new("marshak-wave", "steps", DearFronts),
        new("melting", "steps", DearFronts),
        new("soil-exponential-diffusivity", "steps", DearFronts),
        new("stefan-by-a-flux", "steps", DearFronts, CaseLayout.OnALine),
        new("stefan-by-a-flux", Unfinished, DearFronts, CaseLayout.AlongX, CaseLayout.AlongY),
        new("laser-flash", "steps", DearSteps),
        new("pulse-lorentz", "steps", DearSteps),
        new("pulse-train", "steps", DearSteps),
        new("resonance-from-silence", "steps", DearSteps),
        new("rod-driven-from-rest", "steps", DearSteps),
        new("sedov-by-a-heat-pulse", "steps", DearSteps),
    ];

    public static TheoryData<string, CaseLayout> Runs()
    {
        bool runsAll = !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("LONGSTEP_ALL_LAYOUTS"));
        bool IsCheap(string name) => EverydayCaseTests.Load(name).Grid.NodeCount * StepBound(name) <= MostWorkByDefault;
        return new(
            from name in EverydayCaseTests.AllNames
            from layout in runsAll || IsCheap(name) ? Enum.GetValues<CaseLayout>() : [CaseLayout.OnALine]
            select (name, layout)
        );
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void ACaseMissesNoCheckButThoseKnown(string name, CaseLayout layout)
    {
        string[] misses = Misses(name, layout);
        string[] known =
        [
            .. Known
                .Where(one => one.Case == name && (one.Layouts.Length == 0 || one.Layouts.Contains(layout)))
                .Select(one => one.Check),
        ];

        // Some of those are near their bounds, and hold with another width of the processor's vectors.
        Assert.All(misses, miss => Assert.Contains(known, check => miss.StartsWith(check, StringComparison.Ordinal)));
    }

    [Fact]
    public void EachKnownDifferenceIsOfACase() =>
        Assert.All(Known, one => Assert.Contains(one.Case, EverydayCaseTests.AllNames));

    private static double StepBound(string name) => EverydayCaseTests.ChecksOf(name).Min(check => check.StepBound);

    private static string[] Misses(string name, CaseLayout layout)
    {
        Case line = EverydayCaseTests.CaseOf(name);
        int axis = layout == CaseLayout.AlongY ? 1 : 0;
        Problem problem =
            layout == CaseLayout.OnALine ? line.Problem : LaidCase.Of(line, axis, EverydayCaseTests.Folder).Problem;
        double mostSteps = Math.Max(
            layout == CaseLayout.OnALine ? PatienceOnALine : PatienceInAPlane,
            5 * StepBound(name)
        );

        using var simulation = new Simulation(problem with { Operators = OperatorSet.Grid }, threads: 1);
        while (!simulation.IsFinished)
        {
            if (simulation.Statistics.Steps > mostSteps)
            {
                return [$"{Unfinished} at t = {simulation.Time:g6}"];
            }

            simulation.Step();
        }

        Solution solution = simulation.Snapshot();
        Profile profile = Profile.Of(solution, line.Problem.Law, axis);
        return
        [
            .. EverydayCaseTests
                .ChecksOf(name)
                .Select(check => check.Judge(profile))
                .Where(verdict => !verdict.Holds)
                .Select(verdict => verdict.Line["FAIL ".Length..]),
            .. solution.Warnings.Select(warning => "warning: " + warning),
        ];
    }

    private sealed record Difference(string Case, string Check, string Cause, params CaseLayout[] Layouts);
}
