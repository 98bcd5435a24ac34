using System.CommandLine;

namespace Longstep.Cli;

internal static class RunCommand
{
    public const string Name = "run";

    public static Command Create()
    {
        var command = new Command(Name, "Solve a case, and write its results");
        Func<ParseResult, Case> load = command.Case();
        Option<string?> folder = command.OutFolder("NAME");
        Option<bool> resume = command.Flag(
            "--resume",
            "Go on from the checkpoint in the output folder, or extend its run to a later time.end"
        );
        Option<bool> overwrite = command.Overwrite();
        Option<int> threads = command.Threads();
        Option<string?> every = command.Text(
            "--checkpoint-every",
            "SECONDS",
            "The seconds of run time between checkpoints (default: 2, or more where they are costly)"
        );
        Option<bool> noPlot = command.NoPlot();
        Option<bool> quiet = command.Quiet();
        command.SetAction(parsed =>
        {
            Case source = load(parsed);
            var options = new RunOptions(
                parsed.GetValue(folder) ?? CommonOptions.DefaultFolder(source.Name),
                parsed.GetValue(resume),
                parsed.GetValue(overwrite),
                Draws: !parsed.GetValue(noPlot),
                parsed.GetValue(quiet),
                parsed.GetValue(threads),
                parsed.GetValue(every) is { } seconds
                    ? InputException.RequireNonNegative(CommonOptions.Number(every, seconds), every.Name)
                    : null
            );
            return source.Locating(() => Run(source, options, Terminal.Of(parsed)));
        });
        return command.WithExamples(
            "run sod",
            "run sod --set time.end=0.1 --set mesh.elements=160 --out fine",
            "run sod --resume --set time.end=0.25"
        );
    }

    private static int Run(Case source, RunOptions options, Terminal terminal)
    {
        ProcessGroup processes = terminal.Processes;
        if (processes.Count > 1)
        {
            RequireSame($"{SummaryFile.Fingerprint(source)} {options with { Threads = 0 }}", processes);
        }

        if (source.Dimensions == 1 && !Tool.TakesOverAlone(terminal, "a case in one dimension"))
        {
            return ExitCode.Done;
        }

        ProcessGroup sharers = source.Dimensions == 1 ? ProcessGroup.Alone : processes;
        using var runner = new Runner(source, options, terminal, sharers);
        return runner.Run();
    }

    private static void RequireSame(string description, ProcessGroup processes)
    {
        if (processes.Least(processes.Broadcast(description) == description ? null : 0) is { } rank)
        {
            throw new InputException(
                $"process {rank} has another case, other data or other options than the first; give all the same."
            );
        }
    }
}
