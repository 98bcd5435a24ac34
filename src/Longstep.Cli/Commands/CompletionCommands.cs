using System.CommandLine;

namespace Longstep.Cli;

/// <summary>
/// Shell completion: a small script for each shell, which asks the tool what may come next and otherwise offers files.
/// </summary>
internal static class CompletionCommands
{
    private static readonly string[] Shells = ["bash", "zsh", "fish", "powershell"];

    public static Command Script()
    {
        var command = new Command(
            "completion",
            "Print the script that completes commands, options, examples and keys in a shell"
        );
        Argument<string> shell = command.Argument("SHELL", "The shell").AcceptOnlyFromAmong(Shells);
        command.SetAction(parsed =>
        {
            string extension = parsed.GetRequiredValue(shell).Replace("powershell", "ps1", StringComparison.Ordinal);
            Terminal.Of(parsed).Output.Write(Assets.Text($"completion.{extension}"));
        });
        return command.WithExamples("completion bash > longstep.bash", "completion fish > longstep.fish");
    }

    public static Command Suggest(Command root)
    {
        var command = new Command("suggest", "Print the words that may end a command line") { Hidden = true };
        Argument<string> line = command.Argument("LINE", "The command line, up to the cursor");
        command.SetAction(parsed =>
        {
            string[] words = parsed.GetRequiredValue(line).TrimStart().Split(' ');
            var candidates = Candidates(root, [.. words[..^1].Where(word => word.Length > 0)], words[^1]);
            foreach (string word in candidates.Where(word => word.StartsWith(words[^1], StringComparison.Ordinal)))
            {
                Terminal.Of(parsed).Output.WriteLine(word);
            }
        });
        return command.WithExamples("suggest \"longstep run s\"");
    }

    private static IEnumerable<string> Candidates(Command root, string[] before, string word)
    {
        if (before.Length == 0)
        {
            return [];
        }

        Command command = root.Subcommands.FirstOrDefault(known => before.Length > 1 && known.Name == before[1])
            ?? root;
        Option? open = command.Options.FirstOrDefault(option =>
            option.Arity.MinimumNumberOfValues > 0 && (option.Name == before[^1] || option.Aliases.Contains(before[^1]))
        );
        if (open is not null)
        {
            return open.Name == "--set" ? Settings(word) : Choices(open);
        }

        if (word.StartsWith('-'))
        {
            return command
                .Options.Union(root.Options.Where(option => option.Recursive))
                .Where(option => !option.Hidden)
                .Select(option => option.Name);
        }

        var first = command.Arguments.FirstOrDefault();
        bool isFirstGiven = first is not null && root.Parse(before[1..]).GetResult(first)?.Tokens.Count > 0;
        return first is null ? command.Subcommands.Where(known => !known.Hidden).Select(known => known.Name)
            : isFirstGiven ? []
            : first.Name == "EXAMPLE" ? Examples.AllNames
            : first.Name == "CASE" ? [.. Examples.AllNames, .. CaseFiles()]
            : Choices(first);
    }

    private static IEnumerable<string> Choices(Symbol symbol) =>
        symbol.GetCompletions(System.CommandLine.Completions.CompletionContext.Empty).Select(item => item.Label);

    private static IEnumerable<string> CaseFiles() =>
        Directory.EnumerateFiles(".", "*.toml").Select(path => Path.GetFileName(path));

    private static IEnumerable<string> Settings(string word) =>
        CaseKeys.Named.SelectMany(key =>
            word.Contains('=', StringComparison.Ordinal)
                ? (key.Choices?.Invoke() ?? []).Select(choice => $"{key.Name}={choice}")
                : [$"{key.Name}="]
        );
}
