using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Reflection;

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
            return parsed.Invoke(terminal);
        }
        catch (Exception error) when (ExitCodeOf(Unwrap(error)) is { } code)
        {
            terminal.Fail(MessageOf(Unwrap(error)));
            return code;
        }
    }

    public static Command Root()
    {
        var root = new Command(Name, "Solves conservation laws in one dimension, with high order and long time steps.");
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

    // Tasks, reflection and static constructors wrap what went wrong in them.
    private static Exception Unwrap(Exception error) =>
        error is AggregateException or TargetInvocationException or TypeInitializationException
        && error.InnerException is { } inner
            ? Unwrap(inner)
            : error;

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
