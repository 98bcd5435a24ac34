using System.CommandLine;

namespace Longstep.Cli;

/// <summary>The options that say where a study writes its files, and the folder that they lead to.</summary>
internal sealed class StudyOutput(Command command, string defaultFolder, params string[] files)
{
    private const string QuestionFile = "study.txt";

    private readonly Option<string?> folder = command.OutFolder(defaultFolder);
    private readonly Option<bool> overwrite = command.Overwrite();

    /// <summary>Opens the folder before the work starts, so that a refusal costs nothing.</summary>
    public OutputFolder Open(ParseResult parsed, string name) =>
        OutputFolder.Open(
            parsed.GetValue(folder) ?? CommonOptions.DefaultFolder(name),
            command.Name,
            [.. files, QuestionFile],
            parsed.GetValue(overwrite)
        );

    /// <summary>
    /// Makes room for new results, and records what was asked. Answers to another question are moved aside.
    /// </summary>
    public void Clear(ParseResult parsed, OutputFolder target, IEnumerable<string> question)
    {
        string text = string.Concat(question.Select(line => line + "\n"));
        bool isSame = target.Has(QuestionFile) && File.ReadAllText(target.PathOf(QuestionFile)) == text;
        if (!parsed.GetValue(overwrite) && Array.Exists(files, target.Has) && !isSame)
        {
            target.MoveAside([.. files, QuestionFile], "another study", Terminal.Of(parsed));
        }

        target.Delete(files);
        target.WriteText(QuestionFile, text);
    }

    public static IEnumerable<string> Question(string options, Case source) =>
        [options, .. source.Identity.Select(entry => $"{entry.Key} = {entry.Value}")];

    public void Announce(Terminal terminal, OutputFolder target) =>
        terminal.Output.WriteLine($"\nWritten to {target.Path}: {string.Join(", ", files.Where(target.Has))}");
}
