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
            "What to halve: the step, or the elements and the step with them"
        );
        Option<int> levels = CommonOptions.Integer(
                "--levels",
                "The number of runs (default: 4, or 3 where a finer mesh is the reference)",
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
                    ConvergenceStudy.Run(
                        source.Problem,
                        options with
                        {
                            Threads = parsed.GetValue(threads),
                        },
                        progress,
                        terminal.Cancellation
                    )
                );
            }

            Print(terminal, source.Name, study, options.Vary);
            string question =
                $"converge --vary {Names.Of(options.Vary)} --levels {study.Levels.Count}{(options.UseFinerRun ? " --finer-run" : "")}";
            output.Clear(parsed, folder, StudyOutput.Question(question, source), Table, Picture);
            folder.WriteCsv(Table, csv => WriteCsv(csv, study));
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

    private static void Print(Terminal terminal, string name, ConvergenceStudy study, Refinement vary)
    {
        string against = study.FinerRun is { } run
            ? $"a run of {run.Statistics.Steps} steps on {Format.Count(run.Problem.Mesh.Elements, "element")}"
            : "the exact or reference solution";
        ConvergenceLevel first = study.Levels[0];
        terminal.Output.WriteLine(
            $"{name}: degree {first.Mesh.Degree}, {Describe.Method(first.Time)}; errors against {against}"
        );
        foreach (string variable in Variables(study))
        {
            terminal.Output.WriteLine($"\n{variable}");
            Format.Table(
                terminal.Output,
                [
                    ["elements", "steps", "CFL", "L1 error", "order", "L2 error", "order", "max error", "order"],
                    .. study.Levels.Select(level => Row(level, variable)),
                ],
                "  "
            );
        }

        foreach (ConvergenceLevel level in study.Levels.Where(level => level.Failure is not null))
        {
            terminal.Note(
                $"with {Format.Count(level.Mesh.Elements, "element")} and {Format.Count(level.Steps, "step")}, {level.Failure}"
            );
        }

        if (
            vary == Refinement.Time
            && study.FinerRun is null
            && study.Levels[^1].Orders.Values.Any(order => Math.Abs(order.L2) < 0.3)
        )
        {
            terminal.Note(
                "the error has stopped falling. If what is left is that of the mesh, --finer-run shows the error in time alone."
            );
        }
    }

    private static string[] Row(ConvergenceLevel level, string variable) =>
        [
            $"{level.Mesh.Elements}",
            $"{level.Steps}",
            .. level.Failure is not null
                ? ["", "failed"]
                : Norms(level.Errors, variable)
                    .Zip(Norms(level.Orders, variable))
                    .SelectMany(pair =>
                        (string[])
                            [Format.Scientific(pair.First), double.IsFinite(pair.Second) ? $"{pair.Second:F2}" : ""]
                    )
                    .Prepend(Format.Number(level.Statistics.CflMax, 3)),
        ];

    private static void WriteCsv(CsvWriter csv, ConvergenceStudy study)
    {
        csv.Row(
            "variable",
            "elements",
            "steps",
            "cfl_max",
            "status",
            "l1_error",
            "l2_error",
            "max_error",
            "l1_order",
            "l2_order",
            "max_order"
        );
        foreach (string variable in Variables(study).DefaultIfEmpty(""))
        {
            foreach (ConvergenceLevel level in study.Levels)
            {
                csv.Row([
                    variable,
                    level.Mesh.Elements,
                    level.Steps,
                    level.Statistics.CflMax,
                    level.Failure is null ? "done" : "failed",
                    .. Norms(level.Errors, variable)
                        .Concat(Norms(level.Orders, variable))
                        .Select(value => double.IsFinite(value) ? (object)value : null),
                ]);
            }
        }
    }

    private static byte[] Draw(string name, ConvergenceStudy study, Refinement vary)
    {
        double[] counts =
        [
            .. study.Levels.Select(level => (double)(vary == Refinement.Time ? level.Steps : level.Mesh.Elements)),
        ];
        Plot Panel(string variable) =>
            StudyPlots
                .OverLog(
                    vary == Refinement.Time ? "steps" : "elements",
                    $"error of {variable}",
                    name,
                    ((string[])["L1", "L2", "max"]).Select(
                        (norm, n) =>
                            new Curve(
                                Norms(study.Levels[^1].Orders, variable)[n] is var order && double.IsFinite(order)
                                    ? $"{norm}, last order {order:F1}"
                                    : norm,
                                counts,
                                study.Levels.Select(level => Norms(level.Errors, variable)[n])
                            )
                    )
                )
                .TickedAt(counts);
        return StudyPlots.Picture([.. Variables(study).Select(Panel)], 720, 460, 2);
    }
}
