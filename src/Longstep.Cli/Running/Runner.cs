using System.Diagnostics;

namespace Longstep.Cli;

internal sealed record RunOptions(
    string Folder,
    bool Resume,
    bool Overwrite,
    bool Draws,
    bool Quiet,
    int Threads,
    double? CheckpointSeconds
);

/// <summary>
/// One run, from its first or stored state to its files. Every process goes through all of it. Only the first keeps the
/// folder and the clock, and only its terminal is heard.
/// </summary>
internal sealed class Runner(Case source, RunOptions options, Terminal terminal, ProcessGroup processes) : IDisposable
{
    private const double DefaultCheckpointSeconds = 2;

    // By default checkpoints take at most this share of the time.
    private const double CheckpointShare = 0.02;

    private readonly CancellationToken cancellation = terminal.Cancellation;
    private readonly Stopwatch sinceCheckpoint = new();
    private double checkpointSeconds = options.CheckpointSeconds ?? DefaultCheckpointSeconds;
    private readonly SharedFolder folder = new(processes, options.Folder);
    private RecordedRun run = null!;
    private Recording recording = null!;

    public BusyFiles Files { get; init; } = new();

    public int Run()
    {
        try
        {
            (RunSummary summary, List<string> files) = processes.Together(RunAndWrite);
            return Conclude(summary, files);
        }
        catch (OperationCanceledException)
        {
            terminal.Note(
                $"interrupted after the last step was saved in {folder.Path}. "
                    + "To write the other files, run the same command with --resume."
            );
            return ExitCode.Interrupted;
        }
        catch (IOException error)
        {
            terminal.Fail($"{error.Message} {Advice(error)}");
            return ExitCode.Failed;
        }
    }

    public void Dispose()
    {
        recording?.Dispose();
        run?.Dispose();
        folder.Dispose();
    }

    private (RunSummary Summary, List<string> Files) RunAndWrite()
    {
        if (options.Resume)
        {
            Resume();
        }
        else
        {
            Start();
        }

        (RunStatus status, string? failure) = Advance();
        var summary = new RunSummary(run, recording.TotalsAtStart, status, failure);
        using var files = new RunFiles(folder, Store(status), terminal);
        return (summary, files.WriteAll(summary, options.Draws));
    }

    private void Start()
    {
        // A case that cannot run is refused before the folder is touched.
        run = RecordedRun.Start(source, processes, options.Threads);
        if (processes.IsFirst)
        {
            RunFolder.Clear(OpenFolder(), source, options.Overwrite, terminal);
        }

        Record(null);
    }

    private void Resume()
    {
        string path;
        using (StoredResult? stored = OpenState())
        {
            // A run that is killed early leaves no trace, not even its folder.
            if (stored is null)
            {
                terminal.Note($"{options.Folder} holds no checkpoint yet, so the run starts from the beginning.");
                Start();
                return;
            }

            run = Checkpoint.Restore(stored, source, processes, options.Threads);
            if (folder.Kept is { } kept)
            {
                RunFolder.KeepIfEdited(kept, stored, options.Overwrite, terminal);
            }

            Record(stored);
            path = stored.Path;
        }

        // All have closed the file before it moves.
        processes.Meet();
        if (!options.Quiet)
        {
            terminal.Note(
                $"resuming {path} at {Format.Moment(run)}{(run is { IsFinished: true, SeeksSteady: false } ? ", which is the end; a later time.end extends the run" : "")}."
            );
        }

        if (!run.IsFinished && folder.Kept is not null)
        {
            RunFolder.Reopen(folder.Kept, source, path);
        }
    }

    private OutputFolder OpenFolder()
    {
        folder.Kept ??= RunFolder.Open(options.Folder, source);
        folder.Kept.Files = Files;
        return folder.Kept;
    }

    // The first process chooses the file and checks it.
    private StoredResult? OpenState()
    {
        StoredResult? stored =
            processes.IsFirst && RunFolder.HoldsState(options.Folder)
                ? RunFolder.OpenState(OpenFolder(), source, options.Overwrite)
                : null;
        string path = processes.Broadcast(stored?.Path ?? "");
        return processes.IsFirst || path.Length == 0 ? stored : StoredResult.Open(path, isChecked: true);
    }

    private string Advice(IOException error)
    {
        string remedy = error.InnerException is FileBusyException ? "Close it there" : "Make room or mend the cause";

        // Until the recording starts, a state in the folder may be an earlier run's.
        return (recording is not null || options.Resume) && RunFolder.HoldsState(options.Folder)
            ? $"The last checkpoint is intact. {remedy}, then run the same command with --resume."
            : $"{remedy}, or choose another folder with --out.";
    }

    private void Record(StoredResult? stored)
    {
        Array.ForEach(Recording.FileNames, name => folder.Kept?.EnterGrowing(name));
        recording = new Recording(folder.Path, run, options.Draws, stored);
    }

    private (RunStatus Status, string? Failure) Advance()
    {
        using var progress = new ProgressDisplay(terminal, source.Name, options.Quiet);
        CrawlNotice? crawl =
            options.Quiet || !processes.IsFirst || run.SeeksSteady ? null : new CrawlNotice(terminal, progress);
        IReadOnlyList<double> outputTimes = source.OutputTimes;
        double end = run.TimeSettings.End;
        int next = 0;
        progress.Report(run.Progress);
        sinceCheckpoint.Start();
        using var requests = new SharedRequests(processes, () => OwnRequests(crawl));
        while (!run.IsFinished)
        {
            if (requests.Has(Requests.Stop))
            {
                return (RunStatus.Interrupted, null);
            }

            while (next < outputTimes.Count && outputTimes[next] <= run.Time)
            {
                next++;
            }

            double limit = next < outputTimes.Count ? outputTimes[next] : end;
            try
            {
                run.Step(limit);
            }
            catch (SimulationException error)
            {
                return (RunStatus.Failed, error.Message);
            }

            recording.Record(isOutputTime: run.Time >= limit || run.IsFinished);
            if (requests.Has(Requests.Checkpoint))
            {
                SaveCheckpoint();
            }

            crawl?.AfterStep(run);
            if (requests.Has(Requests.ExplainPace))
            {
                string stepLimit = run.Simulation.DescribeStepLimit();
                crawl?.Tell(stepLimit);
            }

            if (progress.IsDue)
            {
                string reached = run.Statistics.Residual is { } residual
                    ? $"residual {Format.Scientific(residual)}"
                    : $"t = {Format.Number(run.Time, 4)}";
                progress.Report(run.Progress, $"{reached}, step {run.Statistics.Steps}");
            }
        }

        return (RunStatus.Done, null);
    }

    private Requests OwnRequests(CrawlNotice? crawl)
    {
        bool isCheckpointDue = processes.IsFirst && sinceCheckpoint.Elapsed.TotalSeconds >= checkpointSeconds;
        return (cancellation.IsCancellationRequested ? Requests.Stop : Requests.None)
            | (isCheckpointDue ? Requests.Checkpoint : Requests.None)
            | (crawl?.IsDue == true ? Requests.ExplainPace : Requests.None);
    }

    private void SaveCheckpoint()
    {
        sinceCheckpoint.Restart();
        try
        {
            Save(RunFolder.Checkpoint, RunStatus.Running);
        }
        catch (IOException error) when (error.InnerException is FileBusyException)
        {
            // Someone is looking at the run, which must not end it. The old checkpoint stays valid.
            terminal.Note($"{error.Message} The run goes on, and tries again later.");
        }

        checkpointSeconds = options.CheckpointSeconds
            ?? Math.Max(DefaultCheckpointSeconds, sinceCheckpoint.Elapsed.TotalSeconds / CheckpointShare);
        sinceCheckpoint.Restart();
    }

    /// <summary>Gathers the journals into one file that stands alone, and gives its name.</summary>
    private string Store(RunStatus status)
    {
        // Gathering takes time and room. If either runs out, this quick checkpoint has kept the last steps.
        if (
            processes.Any(sinceCheckpoint.Elapsed.TotalSeconds > DefaultCheckpointSeconds)
            || (status == RunStatus.Interrupted && recording.Snapshots.Rows > 1)
        )
        {
            SaveCheckpoint();
        }

        string name = status == RunStatus.Done ? RunFolder.Result : RunFolder.Checkpoint;
        Save(name, status);
        recording.Dispose();
        folder.Kept?.Delete(
            status == RunStatus.Done ? [RunFolder.Checkpoint, .. Recording.FileNames] : Recording.FileNames
        );

        // The others may open it from here on.
        processes.Meet();
        return name;
    }

    // A short run that replaces nothing need not wait for the disk.
    private void Save(string name, RunStatus status) =>
        folder.Write(
            name,
            file => ResultWriter.Write(file, run, recording, status),
            durable: status != RunStatus.Done
                || options.Resume
                || processes.Any(folder.Kept?.Has(RunFolder.Checkpoint) == true)
        );

    private int Conclude(RunSummary summary, List<string> files)
    {
        string where = $"{folder.Path}: {string.Join(", ", files)}";
        switch (summary.Status)
        {
            case RunStatus.Done:
                terminal.Output.WriteLine(summary.Headline);
                Format.Table(terminal.Output, [.. summary.Facts(), ["files", where]], "  ");
                if (summary.ErrorTable() is { Count: > 1 } errors)
                {
                    terminal.Output.WriteLine();
                    Format.Table(terminal.Output, errors, "  ");
                }

                foreach (string warning in summary.Warnings)
                {
                    terminal.Warn(warning);
                }

                return ExitCode.Done;
            case RunStatus.Failed:
                terminal.Fail(summary.Failure!);
                terminal.Note($"the last good state, at {Format.Moment(run)}, is in {where}");
                return ExitCode.Failed;
            default:
                terminal.Note(
                    $"interrupted at {Format.Moment(run)} and saved in {folder.PathOf(RunFolder.Checkpoint)}. To go on, run the same command with --resume."
                );
                return ExitCode.Interrupted;
        }
    }
}
