using System.CommandLine;

namespace Longstep.Cli;

/// <summary>The options that say where a study writes, and the folder that they lead to.</summary>
internal sealed class StudyOutput(string defaultFolder)
{
    private const string QuestionFile = "study.txt";

    private readonly Option<string?> folder = CommonOptions.Out(CommonOptions.DefaultFolder(defaultFolder));
    private readonly Option<bool> overwrite = CommonOptions.Overwrite();

    public void AddTo(Command command)
    {
        command.Add(folder);
        command.Add(overwrite);
    }

    /// <summary>Opens the folder before the work starts, so that a refusal costs nothing.</summary>
    public OutputFolder Open(ParseResult parsed, string name, params string[] files) =>
        OutputFolder.Open(
            parsed.GetValue(folder) ?? CommonOptions.DefaultFolder(name),
            parsed.CommandResult.Command.Name,
            [.. files, QuestionFile],
            parsed.GetValue(overwrite)
        );

    /// <summary>
    /// Makes room for new results, and records what was asked. Answers to another question are moved aside.
    /// </summary>
    public void Clear(ParseResult parsed, OutputFolder target, IEnumerable<string> question, params string[] files)
    {
        string text = string.Concat(question.Select(line => line + "\n"));
        if (
            !parsed.GetValue(overwrite)
            && Array.Exists(files, target.Has)
            && !(target.Has(QuestionFile) && File.ReadAllText(target.PathOf(QuestionFile)) == text)
        )
        {
            target.MoveAside([.. files, QuestionFile], "another study", Terminal.Of(parsed));
        }

        target.Delete(files);
        target.WriteText(QuestionFile, text);
    }

    public static IEnumerable<string> Question(string options, Case source) =>
        [options, .. source.Identity.Select(entry => $"{entry.Key} = {entry.Value}")];

    public static void Announce(Terminal terminal, OutputFolder target, params string[] files) =>
        terminal.Output.WriteLine($"\nWritten to {target.Path}: {string.Join(", ", files.Where(target.Has))}");
}
