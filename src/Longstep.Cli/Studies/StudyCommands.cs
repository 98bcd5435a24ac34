using System.CommandLine;

namespace Longstep.Cli;

/// <summary>The commands that study a method, and the ways of reading their options.</summary>
internal static class StudyCommands
{
    public static Command[] All() =>
        [ConvergeCommand.Create(), CompareCommand.Create(), StabilityCommand.Create(), ReproduceCommand.Create()];

    /// <summary>An option whose values are the members of an enum, spelled as in a case file.</summary>
    public static Option<string?> Choice<T>(this Command command, string name, string description)
        where T : struct, Enum
    {
        var option = new Option<string?>(name) { Description = description };
        option.CompletionSources.Add(CaseKeys.NamesOf<T>());
        return command.With(option);
    }

    public static T? Chosen<T>(this ParseResult parsed, Option<string?> option)
        where T : struct, Enum => parsed.GetValue(option) is { } text ? Member<T>(option, text) : null;

    public static T Member<T>(Option option, string text)
        where T : struct, Enum =>
        Spelling.IndexOf(CaseKeys.NamesOf<T>(), text) is var index and >= 0
            ? Enum.GetValues<T>()[index]
            : throw new InputException(
                $"{option.Name} cannot be '{Spelling.Shorten(text)}'. {Spelling.Hint(text, CaseKeys.NamesOf<T>())}"
            );

    /// <summary>The value of an integer option whose least value is 1, or null if it is not given.</summary>
    public static int? Given(this ParseResult parsed, Option<int> option) =>
        parsed.GetValue(option) is var value and > 0 ? value : null;
}
