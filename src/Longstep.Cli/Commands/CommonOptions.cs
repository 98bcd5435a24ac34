using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Longstep.Cli;

/// <summary>The arguments and options that several commands share. Each call adds one to a command.</summary>
internal static class CommonOptions
{
    public static T With<T>(this Command command, T option)
        where T : Option
    {
        command.Add(option);
        return option;
    }

    public static Argument<string> Argument(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Add(argument);
        return argument;
    }

    public static Option<bool> Flag(this Command command, string name, string description) =>
        command.With(new Option<bool>(name) { Description = description });

    public static Option<string?> Text(this Command command, string name, string helpName, string description) =>
        command.With(new Option<string?>(name) { Description = description, HelpName = helpName });

    /// <summary>Adds CASE and <c>--set</c>, and gives the way to load the case that they name.</summary>
    public static Func<ParseResult, Case> Case(this Command command)
    {
        Argument<string> name = command.Argument("CASE", "A case file, or the name of an example");
        var settings = command.With(
            new Option<string[]>("--set")
            {
                Description = "Change a key of the case; may be repeated",
                HelpName = "KEY=VALUE",
            }
        );
        return parsed => Longstep.Case.Load(parsed.GetRequiredValue(name), parsed.GetValue(settings) ?? []);
    }

    public static Option<string?> Out(this Command command, string helpName, string description) =>
        command.With(new Option<string?>("--out", "-o") { Description = description, HelpName = helpName });

    public static Option<string?> OutFolder(this Command command, string name) =>
        command.Out("DIR", $"The output folder (default: {DefaultFolder(name)})");

    public static Option<bool> Overwrite(this Command command) =>
        command.Flag("--overwrite", "Replace files of the same names in the output folder, whoever wrote them");

    public static Option<bool> Quiet(this Command command) =>
        command.With(new Option<bool>("--quiet", "-q") { Description = "Show no progress" });

    public static Option<bool> NoPlot(this Command command) => command.Flag("--no-plot", "Draw nothing");

    /// <summary>Its value is 0 when it is not given.</summary>
    public static Option<int> Threads(this Command command) =>
        command.Integer(
            "--threads",
            "The most threads to use (default: automatic); results do not depend on it",
            0,
            1024
        );

    public static Option<int> Integer(this Command command, string name, string description, int least, int most)
    {
        return command.With(
            new Option<int>(name)
            {
                Description = description,
                HelpName = "N",
                CustomParser = Parse,
            }
        );

        int Parse(ArgumentResult result)
        {
            string typed = result.Tokens[0].Value;
            if (!int.TryParse(typed, out int value) || value < least || value > most)
            {
                result.AddError($"{name} is '{typed}'; it must be a whole number from {least} to {most}.");
            }

            return value;
        }
    }

    /// <summary>Works on a case, so that an error in the case names its line. One in <c>--variable</c> has none.</summary>
    public static T Locating<T>(this Case source, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (error is { File: null, Key: not "variable" })
        {
            throw source.Locate(error);
        }
    }

    /// <summary>A number given to an option.</summary>
    public static double Number(Option option, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : throw new InputException(
                $"{option.Name} has '{Spelling.Shorten(text)}' where it needs a number, such as 0.5."
            );

    /// <summary>The folder that a command writes when it has no <c>--out</c>.</summary>
    public static string DefaultFolder(string name) => Path.Combine("out", name);
}
