using System.CommandLine;
using System.Globalization;

namespace Longstep.Cli;

/// <summary>The arguments and options that several commands share. Each call makes a new one.</summary>
internal static class CommonOptions
{
    public static Argument<string> Case() => new("CASE") { Description = "A case file, or the name of an example" };

    public static Option<string[]> Set() =>
        new("--set") { Description = "Change a key of the case; may be repeated", HelpName = "KEY=VALUE" };

    public static Option<string?> Out(string defaultFolder) =>
        new("--out", "-o") { Description = $"The output folder (default: {defaultFolder})", HelpName = "DIR" };

    public static Option<bool> Overwrite() =>
        new("--overwrite") { Description = "Replace files of the same names in the output folder, whoever wrote them" };

    public static Option<bool> Quiet() => new("--quiet", "-q") { Description = "Show no progress" };

    public static Option<bool> NoPlot() => new("--no-plot") { Description = "Draw nothing" };

    /// <summary>Its value is 0 when it is not given.</summary>
    public static Option<int> Threads() =>
        Integer("--threads", "The most threads to use (default: automatic); results do not depend on it", 0, 1024);

    public static Option<int> Integer(string name, string description, int least, int most) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result =>
            {
                if (!int.TryParse(result.Tokens[0].Value, out int value) || value < least || value > most)
                {
                    result.AddError(
                        $"{name} is '{result.Tokens[0].Value}'; it must be a whole number from {least} to {most}."
                    );
                }

                return value;
            },
        };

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
