using System.CommandLine;

namespace Longstep.Cli;

internal static class SampleCommand
{
    private const int DefaultPoints = 201;

    public static Command Create()
    {
        var result = new Argument<string>("RESULT")
        {
            Description = "A run's folder, or its solution.h5 or checkpoint.h5",
        };
        Option<int> points = CommonOptions.Integer(
            "--points",
            $"The number of evenly spaced points (default: {DefaultPoints})",
            2,
            10_000_000
        );
        var range = new Option<string?>("--range")
        {
            Description = "The first and the last of those points (default: the domain)",
            HelpName = "A,B",
        };
        var at = new Option<string[]>("--at")
        {
            Description = "These points instead; may be repeated",
            HelpName = "X,...",
        };
        var grid = new Option<string?>("--grid")
        {
            Description = "The points in the column x of a CSV file instead",
            HelpName = "FILE",
        };
        var time = new Option<string?>("--time")
        {
            Description = "The time of a snapshot (default: the last), or all",
            HelpName = "T",
        };
        var command = new Command("sample", "Print a stored result on any grid, as CSV")
        {
            result,
            points,
            range,
            at,
            grid,
            time,
        };
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            string[] listed = parsed.GetValue(at) ?? [];
            bool isEven = parsed.GetValue(points) > 0 || parsed.GetValue(range) is not null;
            if (new[] { isEven, listed.Length > 0, parsed.GetValue(grid) is not null }.Count(given => given) > 1)
            {
                throw new InputException("more than one grid is given; keep --points and --range, or --at, or --grid.");
            }

            using var stored = StoredResult.Open(Find(parsed.GetRequiredValue(result)));
            double[] x =
                parsed.GetValue(grid) is { } file ? DataFile.Read(file, "x", []).Coordinate
                : listed.Length > 0 ? [.. listed.SelectMany(list => Numbers(at, list))]
                : EvenGrid(
                    parsed.GetValue(range) is { } ends ? Numbers(range, ends) : [stored.Mesh.Left, stored.Mesh.Right],
                    parsed.GetValue(points)
                );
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

            string? when = parsed.GetValue(time);
            Print(
                terminal.Output,
                stored,
                x,
                when == "all" ? stored.Times : [when is null ? stored.Times[^1] : CommonOptions.Number(time, when)],
                withTime: when == "all"
            );
        });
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

    private static double[] Numbers(Option option, string list) =>
        Array.ConvertAll(list.Split(','), text => CommonOptions.Number(option, text));

    private static double[] EvenGrid(double[] ends, int points) =>
        ends is [double left, double right] && left < right
            ? [.. Grid.Even(left, right, points > 0 ? points : DefaultPoints)]
            : throw new InputException("--range takes two numbers, the smaller first, such as 0.2,0.8.");

    private static void Print(
        TextWriter output,
        StoredResult stored,
        double[] x,
        IReadOnlyList<double> times,
        bool withTime
    )
    {
        // The console flushes at every write, so each snapshot goes out in one piece.
        using var text = new StringWriter();
        var csv = new CsvWriter(text);
        csv.Row(withTime ? ["t", "x", .. stored.Variables] : ["x", .. stored.Variables]);
        foreach (double time in times)
        {
            double[][] columns = [x, .. stored.Variables.Select(name => stored.Sample(name, x, time))];
            csv.Columns(
                withTime
                    ?
                    [
                        [.. x.Select(_ => time)],
                        .. columns,
                    ]
                    : columns
            );
            output.Write(text.GetStringBuilder());
            text.GetStringBuilder().Clear();
        }
    }
}
