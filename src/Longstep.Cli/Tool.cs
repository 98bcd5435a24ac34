using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace Longstep.Cli;

/// <summary>The root command, and the exit code that each kind of trouble gets.</summary>
internal static class Tool
{
    public const string Name = "longstep";

    public static int Run(string[] args, Terminal terminal)
    {
        ParseResult parsed = Root()
            .Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            terminal.Fail($"{Describe(parsed)} See '{Help.PathOf(parsed.CommandResult.Command)} --help'.");
            return ExitCode.BadInput;
        }

        try
        {
            return terminal.Processes.Together(() => Invoke(parsed, terminal));
        }
        catch (Exception error) when (ExitCodeOf(Failure.Unwrap(error)) is { } code)
        {
            terminal.Fail(MessageOf(Failure.Unwrap(error)));
            return code;
        }
        catch (Exception) when (!terminal.Processes.IsFirst)
        {
            // The first process has the same error, and shows it.
            return ExitCode.Failed;
        }
    }

    /// <summary>For work that processes cannot share: whether this is the one that does it.</summary>
    public static bool TakesOverAlone(Terminal terminal, string work)
    {
        if (terminal.Processes.Count > 1)
        {
            terminal.Note($"{work} takes one process, so the other {terminal.Processes.Count - 1} only wait.");
        }

        return terminal.Processes.IsFirst;
    }

    public static Command Root()
    {
        var root = new Command(Name, "Solves conservation laws in 1D, 2D and 3D, with high order and long time steps.");
        root.Add(RunCommand.Create());
        root.Add(CaseCommands.ListExamples());
        root.Add(CaseCommands.New());
        root.Add(SampleCommand.Create());
        root.Add(MeshCommand.Create());
        Array.ForEach(StudyCommands.All(), root.Add);
        root.Add(CaseCommands.Schema());
        root.Add(CompletionCommands.Script());
        root.Add(CompletionCommands.Suggest(root));
        Help.AddTo(root);
        return root.WithExamples("run sod", "new sod tube.toml", "run tube.toml --set mesh.elements=200");
    }

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        // A scheduler's signal goes to all. It must not end one that waits while the first still saves its work.
        _ = terminal.Processes.IsFirst ? default : terminal.Cancellation;
        Command command = parsed.CommandResult.Command;
        return command.Name == RunCommand.Name || TakesOverAlone(terminal, $"'{Help.PathOf(command)}'")
            ? parsed.Invoke(terminal)
            : ExitCode.Done;
    }

    private static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] known =
        [
            .. command.Subcommands.Where(child => !child.Hidden).Select(child => child.Name),
            .. command.Options.Select(option => option.Name),
        ];

        // A mistyped option can take the place of an argument, and leave the argument over.
        string? unknown = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Where(word => word.StartsWith("--", StringComparison.Ordinal))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault();
        return unknown is null
            ? string.Join(' ', parsed.Errors.Select(error => error.Message))
            : $"'{Spelling.Shorten(unknown)}' is not understood here.{(Spelling.Nearest(unknown, known) is { } nearest ? $" Did you mean {nearest}?" : "")}";
    }

    private static string MessageOf(Exception error) =>
        error switch
        {
            OperationCanceledException => "interrupted.",
            OutOfMemoryException => "there is not enough memory. "
                + "Use fewer elements, points or rows of data, or give the process more memory.",
            _ => error.Message,
        };

    private static int? ExitCodeOf(Exception error) =>
        error switch
        {
            InputException => ExitCode.BadInput,
            OperationCanceledException => ExitCode.Interrupted,
            SimulationException or IOException or UnauthorizedAccessException or OutOfMemoryException =>
                ExitCode.Failed,
            _ => null,
        };
}
