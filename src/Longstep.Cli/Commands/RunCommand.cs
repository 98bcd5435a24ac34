using System.CommandLine;

namespace Longstep.Cli;

internal static class RunCommand
{
    public const string Name = "run";

    public static Command Create()
    {
        Argument<string> name = CommonOptions.Case();
        Option<string[]> settings = CommonOptions.Set();
        Option<string?> folder = CommonOptions.Out("out/NAME");
        Option<bool> resume = new("--resume")
        {
            Description = "Go on from the checkpoint in the output folder, or extend its run to a later time.end",
        };
        Option<bool> overwrite = CommonOptions.Overwrite(),
            noPlot = CommonOptions.NoPlot(),
            quiet = CommonOptions.Quiet();
        Option<int> threads = CommonOptions.Threads();
        Option<string?> checkpointEvery = new("--checkpoint-every")
        {
            Description = "The seconds of run time between checkpoints (default: 2, or more where they are costly)",
            HelpName = "SECONDS",
        };
        var command = new Command(Name, "Solve a case, and write its results")
        {
            name,
            settings,
            folder,
            resume,
            overwrite,
            threads,
            checkpointEvery,
            noPlot,
            quiet,
        };
        command.SetAction(parsed =>
        {
            Case source = Case.Load(parsed.GetRequiredValue(name), parsed.GetValue(settings) ?? []);
            var options = new RunOptions(
                parsed.GetValue(folder) ?? CommonOptions.DefaultFolder(source.Name),
                parsed.GetValue(resume),
                parsed.GetValue(overwrite),
                Draws: !parsed.GetValue(noPlot),
                parsed.GetValue(quiet),
                parsed.GetValue(threads),
                parsed.GetValue(checkpointEvery) is { } seconds
                    ? InputException.RequireNonNegative(
                        CommonOptions.Number(checkpointEvery, seconds),
                        checkpointEvery.Name
                    )
                    : null
            );
            try
            {
                return Run(source, options, Terminal.Of(parsed));
            }
            catch (InputException error) when (error.File is null)
            {
                throw source.Locate(error);
            }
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

        using var runner = new Runner(
            source,
            options,
            terminal,
            source.Dimensions == 1 ? ProcessGroup.Alone : processes
        );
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
