using System.CommandLine;

namespace Longstep.Cli;

internal sealed class SampleCommand(Command command)
{
    private readonly Argument<string> result = command.Argument(
        "RESULT",
        "A run's folder, or its solution.h5 or checkpoint.h5"
    );
    private readonly SamplePoints points = new(command);
    private readonly Option<string?> time = command.Text(
        "--time",
        "T",
        "The time of a snapshot (default: the last), all, or average for the average over time"
    );

    public static Command Create()
    {
        var command = new Command("sample", "Print a stored result on any grid, as CSV");
        command.SetAction(new SampleCommand(command).Run);
        return command.WithExamples(
            "sample out/sod --points 1000 > even.csv",
            "sample out/sod --at 0.25,0.5,0.75 --time all",
            "sample out/sod --grid even.csv"
        );
    }

    private static string Find(string path)
    {
        string result = Path.Combine(path, RunFolder.Result),
            checkpoint = Path.Combine(path, RunFolder.Checkpoint);
        return !Directory.Exists(path) ? path
            : File.Exists(checkpoint) && !File.Exists(result) ? checkpoint
            : result;
    }

    private static void NoteDoubts(StoredResult stored, Terminal terminal)
    {
        if (stored.Doubt is { } doubt)
        {
            terminal.Note(doubt);
        }

        if (stored.Status != RunStatus.Done)
        {
            terminal.Note(
                $"{stored.Path} is of a run that did not reach its end ({Names.Of(stored.Status)}); it holds states up to t = {Format.Number(stored.Times[^1])}."
            );
        }
    }

    private void Run(ParseResult parsed)
    {
        Terminal terminal = Terminal.Of(parsed);
        points.RequireOneKind(parsed);
        using var stored = StoredResult.Open(Find(parsed.GetRequiredValue(result)));
        string? when = parsed.GetValue(time);
        (bool isAll, bool isAverage) = (when == "all", when == "average");
        if (isAverage && !stored.File.Has(ResultLayout.AverageStart))
        {
            throw new InputException(
                "this holds no average; only a finished run with output.average_from does.",
                file: stored.Path
            );
        }

        (double[][] axes, (int Element, double[] Local)[] places) = points.Locate(parsed, stored, terminal);
        IEnumerable<GridPoint> located = places.Select(place => new GridPoint(stored.Elements, place));
        NoteDoubts(stored, terminal);

        // The console flushes at every write, so each snapshot goes out in one piece.
        using var text = new StringWriter();
        var csv = new CsvWriter(text, terminal.Cancellation);
        string[] names = [.. Law.AxisNames[..stored.Dimensions], .. stored.Variables];
        csv.Row(isAll ? ["t", .. names] : names);
        IReadOnlyList<double> times = isAll
            ? stored.Times
            : [when is null || isAverage ? stored.Times[^1] : CommonOptions.Number(time, when)];
        foreach (double t in times)
        {
            (string group, int row) = isAverage ? (ResultLayout.Average, 0) : ("", stored.SnapshotAt(t));
            double[][] columns = [.. axes, .. stored.Sample(stored.Variables, located, group, row)];
            csv.Columns(isAll ? [Array.ConvertAll(columns[0], _ => t), .. columns] : columns);
            terminal.Output.Write(text.GetStringBuilder());
            text.GetStringBuilder().Clear();
        }
    }
}
