using System.CommandLine;

namespace Longstep.Cli;

internal enum ErrorMeasure
{
    L2,
    L1,
    Max,
}

internal static class CompareCommand
{
    private const string Table = "compare.csv",
        Picture = "compare.png";
    private const string DefaultMethods = "tvd-rk3,ars443,si2-2,sdc-eu:4,sdc-si:3,sdc-si:5,sdc-si:8";
    private const double DefaultSeconds = 1;

    public static Command Create()
    {
        Argument<string> name = CommonOptions.Case();
        Option<string[]> settings = CommonOptions.Set();
        Option<string?> methods = new("--methods")
        {
            Description = $"The methods, each as METHOD[:NODES][:SOLVER] (default: {DefaultMethods})",
            HelpName = "LIST",
        };
        Option<string?> seconds = new("--seconds")
        {
            Description = $"About the longest that one run may take (default: {DefaultSeconds})",
            HelpName = "S",
        };
        Option<string?> variable = new("--variable")
        {
            Description = "The variable whose error counts (default: the first)",
            HelpName = "NAME",
        };
        Option<string?> norm = StudyCommands.Choice<ErrorMeasure>("--norm", "The norm of the error (default: l2)");
        Option<bool> noPlot = CommonOptions.NoPlot(),
            quiet = CommonOptions.Quiet();
        var output = new StudyOutput("NAME-compare");
        var command = new Command("compare", "Set error against run time, for several methods")
        {
            name,
            methods,
            seconds,
            variable,
            norm,
            settings,
            noPlot,
            quiet,
        };
        output.AddTo(command);
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            Contender[] contenders =
            [
                .. (parsed.GetValue(methods) ?? DefaultMethods)
                    .Split(',')
                    .Select(text => ParseContender(methods, text))
                    .Distinct(),
            ];
            double budget = parsed.GetValue(seconds) is { } text
                ? InputException.RequirePositive(CommonOptions.Number(seconds, text), seconds.Name)
                : DefaultSeconds;
            ErrorMeasure measure = parsed.Chosen<ErrorMeasure>(norm) ?? default;
            Case source = Case.Load(parsed.GetRequiredValue(name), parsed.GetValue(settings) ?? []);
            if (source.Dimensions > 1)
            {
                throw source.Locate(
                    new InputException(
                        $"compare works in one dimension, and this case has {source.Dimensions}; use converge --vary time --set time.method=METHOD.",
                        "mesh"
                    )
                );
            }

            using OutputFolder folder = output.Open(parsed, $"{source.Name}-compare", Table, Picture);
            RaceResults results;
            using (var progress = new ProgressDisplay(terminal, source.Name, parsed.GetValue(quiet)))
            {
                progress.Report(0);
                results = StudyCommands.On(source, () =>
                    new RaceResults(
                        source.Problem,
                        contenders,
                        parsed.GetValue(variable),
                        measure,
                        budget,
                        progress,
                        terminal.Cancellation
                    )
                );
            }

            Print(terminal, source.Name, results);
            string question =
                $"compare --methods {string.Join(',', contenders.Select(contender => contender.Name))} --seconds {budget} --variable {results.Comparison.Variable} --norm {Names.Of(measure)}";
            output.Clear(parsed, folder, StudyOutput.Question(question, source), Table, Picture);
            folder.WriteCsv(Table, csv => WriteCsv(csv, results));
            bool anySucceeded = results.Entries.Any(entry => entry.Succeeded);
            if (!parsed.GetValue(noPlot) && anySucceeded)
            {
                folder.WriteBytes(Picture, StudyPlots.Picture([results.Draw(source.Name)], 900, 560, 1));
            }

            StudyOutput.Announce(terminal, folder, Table, Picture);
            return anySucceeded ? ExitCode.Done : ExitCode.Failed;
        });
        return command.WithExamples(
            "compare wave-packet-viscous",
            "compare sod-paper --methods tvd-rk3,sdc-si:2,sdc-si:4 --norm l1",
            "compare burgers-front --methods sdc-si:6,sdc-si:6:pcg"
        );
    }

    private static Contender ParseContender(Option option, string text)
    {
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        var contender = new Contender(StudyCommands.Member<Method>(option, parts[0]));
        foreach (string part in parts[1..])
        {
            contender = int.TryParse(part, out int nodes)
                ? contender with
                {
                    Nodes = nodes,
                }
                : contender with
                {
                    Solver = StudyCommands.Member<LinearSolver>(option, part),
                };
        }

        return contender is { Nodes: null } or { Method: Method.SdcSi or Method.SdcEu, Nodes: >= 1 and <= 16 }
            ? contender
            : throw new InputException(
                $"{option.Name} has '{Spelling.Shorten(text)}'; only sdc-si and sdc-eu have nodes, from 1 to 16, as in sdc-si:5."
            );
    }

    private static void Print(Terminal terminal, string name, RaceResults results)
    {
        Comparison comparison = results.Comparison;
        string against = comparison.FinerRun is { } run
            ? $"a run of {run.Statistics.Steps} steps, which cannot judge errors below about {Format.Number(comparison.Resolution, 1)}"
            : "the exact or reference solution";
        terminal.Output.WriteLine($"{name}: {results.ErrorLabel} against {against}\n");
        List<string[]> rows =
        [
            ["method", "steps", "CFL", "error", "run time"],
        ];
        foreach (RaceEntry entry in results.Entries)
        {
            if (entry.Trials.Count == 0)
            {
                rows.Add([entry.Contender.Name, "", "", "too slow"]);
            }

            // Of several failures in a row, the last says it all.
            foreach (
                (int index, Trial trial) in entry
                    .Trials.Index()
                    .Where(t =>
                        t.Item.Succeeded || entry.Trials.ElementAtOrDefault(t.Index + 1) is not { Succeeded: false }
                    )
            )
            {
                rows.Add(
                    trial.Succeeded
                        ?
                        [
                            entry.Contender.Name,
                            $"{trial.Statistics.Steps}",
                            Format.Number(trial.Statistics.CflMax, 3),
                            Format.Scientific(comparison.ErrorOf(trial)),
                            Format.Duration(trial.Statistics.Seconds),
                        ]
                        :
                        [
                            entry.Contender.Name,
                            $"{(index > 0 && !entry.Trials[index - 1].Succeeded ? "up to " : "")}{trial.Problem.Time.Steps}",
                            "",
                            "failed",
                        ]
                );
            }
        }

        Format.Table(terminal.Output, rows);
        foreach (RaceEntry entry in results.Entries.Where(entry => !entry.Succeeded))
        {
            string last = entry.Trials is [.., var trial]
                ? $" With {trial.Problem.Time.Steps} steps, {trial.Failure}"
                : "";
            terminal.Note($"{entry.Contender.Name} had no success within the time that --seconds allows.{last}");
        }
    }

    private static void WriteCsv(CsvWriter csv, RaceResults results)
    {
        csv.Row(
            "method",
            "steps",
            "status",
            "cfl_max",
            "error",
            "seconds",
            "rhs_evaluations",
            "linear_solves",
            "linear_iterations"
        );
        foreach (RaceEntry entry in results.Entries)
        {
            foreach (Trial trial in entry.Trials)
            {
                RunStatistics cost = trial.Statistics;
                csv.Row(
                    trial.Succeeded
                        ?
                        [
                            entry.Contender.Name,
                            cost.Steps,
                            "done",
                            cost.CflMax,
                            results.Comparison.ErrorOf(trial),
                            cost.Seconds,
                            cost.RhsEvaluations,
                            cost.LinearSolves,
                            cost.LinearIterations,
                        ]
                        : [entry.Contender.Name, trial.Problem.Time.Steps, "failed", .. new object?[6]]
                );
            }
        }
    }
}
