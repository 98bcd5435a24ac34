using System.CommandLine;
using ScottPlot;

namespace Longstep.Cli;

internal static class ConvergeCommand
{
    private const string Table = "converge.csv",
        Picture = "converge.png";

    public static Command Create()
    {
        Argument<string> name = CommonOptions.Case();
        Option<string[]> settings = CommonOptions.Set();
        Option<string?> vary = StudyCommands.Choice<Refinement>(
            "--vary",
            "What to refine: the step, or else the elements or the degree, and the step with them"
        );
        Option<int> levels = CommonOptions.Integer(
                "--levels",
                "The number of runs (default: 4, or 3 in 3D and where a finer mesh is the reference)",
                2,
                12
            ),
            threads = CommonOptions.Threads();
        Option<bool> finer = new("--finer-run")
        {
            Description = "Measure against a finer run, even where the exact solution is known",
        };
        Option<bool> noPlot = CommonOptions.NoPlot(),
            quiet = CommonOptions.Quiet();
        var output = new StudyOutput("NAME-converge-VARY");
        vary.Required = true;
        var command = new Command("converge", "Find the errors and the order of a case, in time or in space")
        {
            name,
            vary,
            levels,
            finer,
            settings,
            threads,
            noPlot,
            quiet,
        };
        output.AddTo(command);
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
            Case source = Case.Load(parsed.GetRequiredValue(name), parsed.GetValue(settings) ?? []);
            using OutputFolder folder = output.Open(
                parsed,
                $"{source.Name}-converge-{Names.Of(options.Vary)}",
                Table,
                Picture
            );
            ConvergenceStudy study;
            using (var progress = new ProgressDisplay(terminal, source.Name, parsed.GetValue(quiet)))
            {
                study = StudyCommands.On(source, () =>
                    ConvergenceStudy.Run(source.Problem, options, progress, terminal.Cancellation)
                );
            }

            Print(terminal, source.Name, study, options.Vary);
            string question =
                $"converge --vary {Names.Of(options.Vary)} --levels {study.Levels.Count}{(options.UseFinerRun ? " --finer-run" : "")}";
            output.Clear(parsed, folder, StudyOutput.Question(question, source), Table, Picture);
            folder.WriteCsv(Table, csv => WriteCsv(csv, study, options.Vary));
            if (!parsed.GetValue(noPlot) && Variables(study).Length > 0)
            {
                folder.WriteBytes(Picture, Draw(source.Name, study, options.Vary));
            }

            StudyOutput.Announce(terminal, folder, Table, Picture);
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

    private static string[] Row(ConvergenceLevel level, string variable, Refinement vary) =>
        [
            $"{SizeOf(level, vary)}",
            $"{level.Steps}",
            .. level.Failure is not null
                ? ["", "failed"]
                : Norms(level.Errors, variable)
                    .Zip(Gains(level, variable, vary))
                    .SelectMany(pair =>
                        (string[])
                            [Format.Scientific(pair.First), double.IsFinite(pair.Second) ? $"{pair.Second:F2}" : ""]
                    )
                    .Prepend(Format.Number(level.Statistics.CflMax, 3)),
        ];

    private static void WriteCsv(CsvWriter csv, ConvergenceStudy study, Refinement vary)
    {
        csv.Row(
            "variable",
            SizeName(vary),
            "steps",
            "cfl_max",
            "status",
            "l1_error",
            "l2_error",
            "max_error",
            "l1_" + GainName(vary),
            "l2_" + GainName(vary),
            "max_" + GainName(vary)
        );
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
        Plot Panel(string variable) =>
            StudyPlots
                .OverLog(
                    vary == Refinement.Time ? "steps" : SizeName(vary),
                    $"error of {variable}",
                    name,
                    ((string[])["L1", "L2", "max"]).Select(
                        (norm, n) =>
                            new Curve(
                                Gains(study.Levels[^1], variable, vary)[n] is var order && double.IsFinite(order)
                                    ? $"{norm}, last {GainName(vary)} {order:F1}"
                                    : norm,
                                counts,
                                study.Levels.Select(level => Norms(level.Errors, variable)[n])
                            )
                    )
                )
                .TickedAt(counts, isEven ? power => $"{Math.Log10(power):F0}" : null);
        return StudyPlots.Picture([.. Variables(study).Select(Panel)], 720, 460, 2);
    }
}
