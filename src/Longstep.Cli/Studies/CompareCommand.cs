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
        var command = new Command("compare", "Set error against run time, for several methods");
        Option<string?> methods = command.Text(
            "--methods",
            "LIST",
            $"The methods, each as METHOD[:NODES][:SOLVER] (default: {DefaultMethods})"
        );
        Option<string?> seconds = command.Text(
            "--seconds",
            "S",
            $"About the longest that one run may take (default: {DefaultSeconds})"
        );
        Option<string?> variable = command.Text(
            "--variable",
            "NAME",
            "The variable whose error counts (default: the first)"
        );
        Option<string?> norm = command.Choice<ErrorMeasure>("--norm", "The norm of the error (default: l2)");
        Func<ParseResult, Case> load = command.Case();
        Option<bool> noPlot = command.NoPlot();
        Option<bool> quiet = command.Quiet();
        var output = new StudyOutput(command, "NAME-compare", Table, Picture);
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            string[] listed = (parsed.GetValue(methods) ?? DefaultMethods).Split(',');
            Contender[] contenders = [.. listed.Select(text => ParseContender(methods, text)).Distinct()];
            double budget = parsed.GetValue(seconds) is { } text
                ? InputException.RequirePositive(CommonOptions.Number(seconds, text), seconds.Name)
                : DefaultSeconds;
            ErrorMeasure measure = parsed.Chosen<ErrorMeasure>(norm) ?? default;
            Case source = load(parsed);
            using OutputFolder folder = output.Open(parsed, $"{source.Name}-compare");
            RaceResults results;
            using (var progress = new ProgressDisplay(terminal, source.Name, parsed.GetValue(quiet)))
            {
                progress.Report(0);
                string? measured = parsed.GetValue(variable);
                results = source.Locating(() =>
                    new RaceResults(
                        source.Problem,
                        contenders,
                        measured,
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
            output.Clear(parsed, folder, StudyOutput.Question(question, source));
            folder.WriteCsv(Table, csv => WriteCsv(csv, results));
            bool anySucceeded = results.Entries.Any(entry => entry.Succeeded);
            if (!parsed.GetValue(noPlot) && anySucceeded)
            {
                folder.WriteBytes(Picture, Plots.Png([results.Draw(source.Name)], 900, 560, 1));
            }

            output.Announce(terminal, folder);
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
        string[] header = ["method", "steps", "CFL", "error", "run time"];
        Format.Table(terminal.Output, [header, .. results.Entries.SelectMany(entry => Rows(entry, comparison))]);
        foreach (RaceEntry entry in results.Entries.Where(entry => !entry.Succeeded))
        {
            string last = entry.Trials is [.., var trial]
                ? $" With {trial.Problem.Time.Steps} steps, {trial.Failure}"
                : "";
            terminal.Note($"{entry.Contender.Name} had no success within the time that --seconds allows.{last}");
        }
    }

    private static IEnumerable<string[]> Rows(RaceEntry entry, Comparison comparison)
    {
        string name = entry.Contender.Name;
        if (entry.Trials.Count == 0)
        {
            yield return [name, "", "", "too slow"];
        }

        bool HasFailed(int index) => entry.Trials.ElementAtOrDefault(index) is { Succeeded: false };
        foreach ((int index, Trial trial) in entry.Trials.Index())
        {
            RunStatistics cost = trial.Statistics;
            if (trial.Succeeded)
            {
                string error = Format.Scientific(comparison.ErrorOf(trial));
                yield return
                [
                    name,
                    $"{cost.Steps}",
                    Format.Number(cost.CflMax, 3),
                    error,
                    Format.Duration(cost.Seconds),
                ];
            }
            else if (!HasFailed(index + 1))
            {
                // Of several failures in a row, the last says it all.
                yield return
                [
                    name,
                    $"{(HasFailed(index - 1) ? "up to " : "")}{trial.Problem.Time.Steps}",
                    "",
                    "failed",
                ];
            }
        }
    }

    private static void WriteCsv(CsvWriter csv, RaceResults results)
    {
        string[] costs = ["seconds", "rhs_evaluations", "linear_solves", "linear_iterations"];
        csv.Row(["method", "steps", "status", "cfl_max", "error", .. costs]);
        foreach (RaceEntry entry in results.Entries)
        {
            foreach (Trial trial in entry.Trials)
            {
                (string name, RunStatistics cost) = (entry.Contender.Name, trial.Statistics);
                object[] spent = [cost.Seconds, cost.RhsEvaluations, cost.LinearSolves, cost.LinearIterations];
                csv.Row(
                    trial.Succeeded
                        ? [name, cost.Steps, "done", cost.CflMax, results.Comparison.ErrorOf(trial), .. spent]
                        : [name, trial.Problem.Time.Steps, "failed", .. new object?[6]]
                );
            }
        }
    }
}
