using System.CommandLine;
using System.Diagnostics;

namespace Longstep.Cli;

internal enum PaperPart
{
    Stability,
    WavePacket,
    Burgers,
    AcousticWave,
    Sod,
    ShuOsher,
    RunTime,
}

internal static class ReproduceCommand
{
    private const string Page = "reproduce.html",
        Table = "claims.csv";

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(30);

    public static Command Create()
    {
        var command = new Command("reproduce", "Compute the paper's figures and tables, and check its claims");
        Option<bool> quick = command.Flag("--quick", "Shorten the longest experiments");
        Option<string?> only = command.Choice<PaperPart>("--only", "Compute one part of the page");
        Option<bool> quiet = command.Quiet();
        var output = new StudyOutput(command, "reproduce", Page, Table);
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            PaperPart[] parts = parsed.Chosen<PaperPart>(only) is { } one ? [one] : Enum.GetValues<PaperPart>();
            var lab = new Lab(parsed.GetValue(quick), terminal.Cancellation);
            using OutputFolder folder = output.Open(parsed, "reproduce");
            List<Section> sections = [];
            var clock = Stopwatch.StartNew();
            TextWriter log = parsed.GetValue(quiet) ? TextWriter.Null : TextWriter.Synchronized(terminal.Error);
            foreach (PaperPart part in parts)
            {
                string label = $"[{sections.Count + 1}/{parts.Length}] {Names.Of(part)}";
                log.WriteLine(label);

                // No share can be given: how many runs a part needs depends on their errors.
                using var heartbeat = new Timer(
                    _ => log.WriteLine($"{label}: still running, {Format.Duration(clock.Elapsed.TotalSeconds)} in all"),
                    null,
                    Heartbeat,
                    Heartbeat
                );
                sections.Add(Run(part, lab));
            }

            string question = $"reproduce{(lab.IsQuick ? " --quick" : "")}";
            output.Clear(parsed, folder, [question, .. parts.Select(part => Names.Of(part))]);
            folder.WriteText(Page, PaperPage.Of(sections, lab.IsQuick));
            folder.WriteCsv(Table, csv => WriteCsv(csv, sections));
            Print(terminal.Output, sections);
            output.Announce(terminal, folder);
            return ExitCode.Done;
        });
        return command.WithExamples("reproduce --quick", "reproduce --only sod");
    }

    private static Section Run(PaperPart part, Lab lab) =>
        part switch
        {
            PaperPart.Stability => StabilitySection.Run(lab),
            PaperPart.WavePacket => WavePacketSection.Run(lab),
            PaperPart.Burgers => BurgersSection.Run(lab),
            PaperPart.AcousticWave => AcousticSection.Run(lab),
            PaperPart.Sod => ShockSections.Sod(lab),
            PaperPart.ShuOsher => ShockSections.ShuOsher(lab),
            _ => EfficiencySection.Run(lab),
        };

    private static void Print(TextWriter text, List<Section> sections)
    {
        text.WriteLine(PaperPage.Tally(sections));
        foreach (Section section in sections.Where(section => section.Claims.Exists(claim => !claim.Agrees)))
        {
            text.WriteLine($"\n{section.Title}");
            foreach (Claim claim in section.Claims.Where(claim => !claim.Agrees))
            {
                text.WriteLine($"  {claim.Subject}\n    paper: {claim.Paper}\n    here:  {claim.Ours}");
            }
        }
    }

    private static void WriteCsv(CsvWriter csv, List<Section> sections)
    {
        csv.Row("section", "claim", "paper", "longstep", "verdict", "remark");
        foreach (Section section in sections)
        {
            foreach (Claim claim in section.Claims)
            {
                csv.Row(section.Title, claim.Subject, Cell(claim.Paper), Cell(claim.Ours), claim.Verdict, claim.Remark);
            }
        }

        static object Cell(string text) =>
            double.TryParse(text, System.Globalization.NumberStyles.Float, null, out double number) ? number : text;
    }
}
