using System.CommandLine;

namespace Longstep.Cli;

/// <summary>The root command, and the exit code that each kind of trouble gets.</summary>
internal static class Tool
{
    public const string Name = "longstep";

    public static int Run(string[] args, Terminal terminal)
    {
        ParseResult parsed = Root().Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (var error in parsed.Errors)
            {
                terminal.Fail(error.Message);
            }

            terminal.Error.WriteLine($"See '{Help.PathOf(parsed.CommandResult.Command)} --help'.");
            return ExitCode.BadInput;
        }

        try
        {
            return parsed.Invoke(terminal);
        }
        catch (Exception error) when (ExitCodeOf(Unwrap(error)) is { } code)
        {
            terminal.Fail(code == ExitCode.Interrupted ? "interrupted." : Unwrap(error).Message);
            return code;
        }
    }

    public static Command Root()
    {
        var root = new Command(Name, "Solves conservation laws in one dimension, with high order and long time steps.");
        Help.AddTo(root);
        return root.WithExamples("run sod", "new sod tube.toml", "run tube.toml --set mesh.elements=200");
    }

    private static Exception Unwrap(Exception error) => error is AggregateException { InnerException: { } inner } ? Unwrap(inner) : error;

    private static int? ExitCodeOf(Exception error) => error switch
    {
        InputException => ExitCode.BadInput,
        OperationCanceledException => ExitCode.Interrupted,
        IOException or UnauthorizedAccessException or OutOfMemoryException => ExitCode.Failed,
        _ => null,
    };
}
