using System.CommandLine;
using ScottPlot;

namespace Longstep.Cli;

internal static class ConvergeCommand
{
    private const string Table = "converge.csv",
        Picture = "converge.png";

    private static readonly string[] NormNames = ["L1", "L2", "max"];

    public static Command Create()
    {
        var command = new Command("converge", "Find the errors and the order of a case, in time or in space");
        Option<string?> vary = command.Choice<Refinement>(
            "--vary",
            "What to refine: the step, or else the elements or the degree, and the step with them"
        );
        vary.Required = true;
        Option<int> levels = command.Integer(
            "--levels",
            "The number of runs (default: 4, or 3 in 3D and where a finer mesh is the reference)",
            2,
            12
        );
        Option<bool> finer = command.Flag(
            "--finer-run",
            "Measure against a finer run, even where the exact solution is known"
        );
        Func<ParseResult, Case> load = command.Case();
        Option<int> threads = command.Threads();
        Option<bool> noPlot = command.NoPlot();
        Option<bool> quiet = command.Quiet();
        var output = new StudyOutput(command, "NAME-converge-VARY", Table, Picture);
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            var options = new ConvergenceOptions
            {
                Vary = parsed.Chosen<Refinement>(vary)!.Value,
                Levels = parsed.Given(levels),
                UseFinerRun = parsed.GetValue(finer),
                Threads = parsed.GetValue(threads),
            };
            Case source = load(parsed);
            using OutputFolder folder = output.Open(parsed, $"{source.Name}-converge-{Names.Of(options.Vary)}");
            ConvergenceStudy study;
            using (var progress = new ProgressDisplay(terminal, source.Name, parsed.GetValue(quiet)))
            {
                study = source.Locating(() =>
                    ConvergenceStudy.Run(source.Problem, options, progress, terminal.Cancellation)
                );
            }

            Print(terminal, source.Name, study, options.Vary);
            string question =
                $"converge --vary {Names.Of(options.Vary)} --levels {study.Levels.Count}{(options.UseFinerRun ? " --finer-run" : "")}";
            output.Clear(parsed, folder, StudyOutput.Question(question, source));
            folder.WriteCsv(Table, csv => WriteCsv(csv, study, options.Vary));
            if (!parsed.GetValue(noPlot) && Variables(study).Length > 0)
            {
                folder.WriteBytes(Picture, Draw(source.Name, study, options.Vary));
            }

            output.Announce(terminal, folder);
            return Variables(study).Length > 0 ? ExitCode.Done : ExitCode.Failed;
        });
        return command.WithExamples(
            "converge wave-packet --vary time --set time.nodes=4",
            "converge sod --vary mesh --levels 3",
            "converge burgers-front --vary time --finer-run"
        );
    }

    private static string[] Variables(ConvergenceStudy study) =>
        [.. study.Levels.SelectMany(level => level.Errors.Keys).Distinct()];

    private static double[] Norms(IReadOnlyDictionary<string, ErrorNorms> norms, string variable) =>
        norms.TryGetValue(variable, out ErrorNorms n) ? [n.L1, n.L2, n.Max] : [double.NaN, double.NaN, double.NaN];

    private static string SizeName(Refinement vary) => vary == Refinement.Degree ? "degree" : "elements";

    private static int SizeOf(ConvergenceLevel level, Refinement vary) =>
        vary == Refinement.Degree ? level.Problem.Grid.Degree : level.Problem.Grid.Elements;

    private static string Size(ConvergenceLevel level, Refinement vary) =>
        Format.Count(level.Problem.Grid.Elements, "element")
        + (vary == Refinement.Degree ? $" of degree {level.Problem.Grid.Degree}" : "");

    private static string GainName(Refinement vary) => vary == Refinement.Degree ? "factor" : "order";

    /// <summary>An error falls exponentially with the degree, so there it has no order, but a factor.</summary>
    private static double[] Gains(ConvergenceLevel level, string variable, Refinement vary) =>
        Array.ConvertAll(Norms(level.Orders, variable), order =>
            vary == Refinement.Degree ? Math.Pow(2, order) : order
        );

    private static void Print(Terminal terminal, string name, ConvergenceStudy study, Refinement vary)
    {
        string against = study.FinerLevel is { } run
            ? $"a run of {run.Steps} steps on {Size(run, vary)}"
            : "the exact or reference solution";
        Longstep.Grid first = study.Levels[0].Problem.Grid;
        string kept = vary == Refinement.Degree ? Format.Count(first.Elements, "element") : $"degree {first.Degree}",
            gain = GainName(vary);
        terminal.Output.WriteLine(
            $"{name}: {kept}, {Describe.Method(study.Levels[0].Problem.Time)}; errors against {against}"
        );
        foreach (string variable in Variables(study))
        {
            terminal.Output.WriteLine($"\n{variable}");
            Format.Table(
                terminal.Output,
                [
                    [SizeName(vary), "steps", "CFL", "L1 error", gain, "L2 error", gain, "max error", gain],
                    .. study.Levels.Select(level => Row(level, variable, vary)),
                ],
                "  "
            );
        }

        foreach (ConvergenceLevel level in study.Levels.Where(level => level.Failure is not null))
        {
            terminal.Note(
                $"with {Size(level, vary)}{(level.Steps > 0 ? $" and {Format.Count(level.Steps, "step")}" : "")}, {level.Failure}"
            );
        }

        if (
            vary == Refinement.Time
            && study.FinerLevel is null
            && study.Levels[^1].Orders.Values.Any(order => Math.Abs(order.L2) < 0.3)
        )
        {
            terminal.Note(
                "the error has stopped falling. If what is left is that of the mesh, --finer-run shows the error in time alone."
            );
        }
    }

    private static string[] Row(ConvergenceLevel level, string variable, Refinement vary)
    {
        static string[] Cells(double error, double gain) =>
            [Format.Scientific(error), double.IsFinite(gain) ? $"{gain:F2}" : ""];
        var cells = Norms(level.Errors, variable).Zip(Gains(level, variable, vary), Cells).SelectMany(pair => pair);
        string[] size = [$"{SizeOf(level, vary)}", $"{level.Steps}"];
        return level.Failure is null
            ? [.. size, Format.Number(level.Statistics.CflMax, 3), .. cells]
            : [.. size, "", "failed"];
    }

    private static void WriteCsv(CsvWriter csv, ConvergenceStudy study, Refinement vary)
    {
        string[] measures =
        [
            .. from what in new[] { "error", GainName(vary) }
            from norm in NormNames
            select $"{norm.ToLowerInvariant()}_{what}",
        ];
        csv.Row(["variable", SizeName(vary), "steps", "cfl_max", "status", .. measures]);
        foreach (string variable in Variables(study).DefaultIfEmpty(""))
        {
            foreach (ConvergenceLevel level in study.Levels)
            {
                csv.Row([
                    variable,
                    SizeOf(level, vary),
                    level.Steps,
                    level.Statistics.CflMax,
                    level.Failure is null ? "done" : "failed",
                    .. Norms(level.Errors, variable)
                        .Concat(Gains(level, variable, vary))
                        .Select(value => double.IsFinite(value) ? (object)value : null),
                ]);
            }
        }
    }

    private static byte[] Draw(string name, ConvergenceStudy study, Refinement vary)
    {
        double[] counts =
        [
            .. study.Levels.Select(level => (double)(vary == Refinement.Time ? level.Steps : SizeOf(level, vary))),
        ];

        // On the logarithmic axis, powers of ten space the degrees evenly, so that an exponential fall is straight.
        bool isEven = vary == Refinement.Degree;
        counts = isEven ? Array.ConvertAll(counts, double.Exp10) : counts;
        Curve CurveOf(string variable, string norm, int n)
        {
            double gain = Gains(study.Levels[^1], variable, vary)[n];
            string label = double.IsFinite(gain) ? $"{norm}, last {GainName(vary)} {gain:F1}" : norm;
            return new Curve(label, counts, study.Levels.Select(level => Norms(level.Errors, variable)[n]));
        }

        string xLabel = vary == Refinement.Time ? "steps" : SizeName(vary);
        Plot Panel(string variable) =>
            StudyPlots
                .OverLog(
                    xLabel,
                    $"error of {variable}",
                    name,
                    NormNames.Select((norm, n) => CurveOf(variable, norm, n))
                )
                .TickedAt(counts, isEven ? power => $"{Math.Log10(power):F0}" : null);
        return Plots.Png([.. Variables(study).Select(Panel)], 720, 460, 2);
    }
}
