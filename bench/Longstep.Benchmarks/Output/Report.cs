using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>Collects the results of one pass, and writes them to its folder.</summary>
internal sealed class Report
{
    public static readonly string Root = Path.GetFullPath("artifacts/bench");

    private readonly Table ratios = new(
        "Work",
        "Against",
        "Target",
        "Ratio",
        "Result",
        "Ours",
        "Theirs",
        "Our error",
        "Their error",
        "Our settings",
        "Their settings"
    );
    private readonly Table numbers = new(
        "work",
        "against",
        "target",
        "ratio",
        "result",
        "ours",
        "theirs",
        "unit",
        "our_error",
        "their_error",
        "our_settings",
        "their_settings"
    );
    private readonly List<string> notes = [];

    public Report(string pass)
    {
        Pass = pass;
        Directory.CreateDirectory(PathOf(""));
    }

    public string Pass { get; }

    public bool HasFailures { get; private set; }

    public Table Kernels { get; } =
        new("Kernel", "Problem", "Time a call", "ns a node", "Flops a node", "GFLOP/s", "Share of the peak");

    public Table Memory { get; } = new("Method", "Problem", "Bytes a node");

    public Table Traffic { get; } =
        new("A step at degree 3 in 3D", "Stages", "Exchanges", "Messages a neighbour", "Bytes a face", "Reductions");

    public static string Built(params string[] path) => Path.Combine([Root, "build", .. path]);

    public string PathOf(string file) => Path.Combine(Root, Pass, file);

    public void Add(Row row)
    {
        (Measure ours, Measure theirs) = (row.Ours, row.Theirs);
        string Amount(Measure side) =>
            row.IsMemory ? $"{Table.Number(side.Amount / 1e6)} MB" : Table.Duration(side.Amount);
        string target = row.Target is null ? "" : $"{(row.IsCost ? "≤" : "≥")} {row.Target}";
        ratios.Add(
            row.Work,
            row.Against,
            target,
            Table.Number(row.Ratio),
            row.Verdict,
            Amount(ours),
            Amount(theirs),
            Table.Error(ours.Error),
            Table.Error(theirs.Error),
            ours.Settings,
            theirs.Settings
        );
        numbers.Add(
            row.Work,
            row.Against,
            target,
            $"{row.Ratio:G4}",
            row.Verdict,
            $"{ours.Amount:G4}",
            $"{theirs.Amount:G4}",
            row.IsMemory ? "bytes" : "s",
            Table.Error(ours.Error),
            Table.Error(theirs.Error),
            ours.Settings,
            theirs.Settings
        );
        Console.Error.WriteLine($"  {row.Work}, against {row.Against}: {Table.Number(row.Ratio)} {row.Verdict}");
    }

    public void Note(string text) => notes.Add(text);

    public void Fail(string name, string cause)
    {
        HasFailures = true;
        ratios.Add(name, "", "", "", "FAILED", "", "", "", "", cause, "");
        numbers.Add(name, "", "", "", "FAILED", "", "", "", "", "", cause, "");
    }

    /// <summary>Writes the files, and gives the Markdown.</summary>
    public string Write()
    {
        string processor = File.ReadLines("/proc/cpuinfo")
            .TakeWhile(line => line.Length > 0)
            .Select(line => line.Split(':', StringSplitOptions.TrimEntries))
            .Where(pair => pair[0] is "model name" or "cpu family" or "model" or "cpu MHz")
            .OrderBy(pair => pair[0] != "model name")
            .Aggregate("", (text, pair) => pair[0] == "model name" ? pair[1] : $"{text}, {pair[0]} {pair[1]}");
        string text = $"""
            ## {(Pass == "native" ? "All that the processor has" : "AVX-512 switched off")}: vectors of {64
                * Lanes.Count} bits

            {processor}; {Environment.ProcessorCount} cores. {RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}, gcc {Child.Run(
                "gcc",
                Root,
                "-dumpfullversion"
            ).Trim()}, SUNDIALS {Sundials.Version}, {BandMatrix.Library}.

            {ratios.Markdown}{Kernels.Markdown}{Memory.Markdown}{Traffic.Markdown}{string.Concat(notes.Select(note => $"- {note}\n"))}

            """;
        File.WriteAllText(PathOf("results.md"), text);
        File.WriteAllText(PathOf("ratios.csv"), numbers.Csv);
        File.WriteAllText(PathOf("kernels.csv"), Kernels.Csv);
        File.WriteAllText(PathOf("memory.csv"), Memory.Csv);
        return text;
    }
}
