using System.CommandLine;

namespace Longstep.Cli;

/// <summary>A command's link to its user: results go to <c>Output</c>, progress and errors to <c>Error</c>.</summary>
internal sealed class Terminal : InvocationConfiguration
{
    private readonly Func<CancellationToken> listen;

    public Terminal(TextWriter output, TextWriter error, Func<CancellationToken> listen)
        : this(listen) => (Output, Error) = (output, error);

    // The streams default to the console's, which are opened on first use.
    private Terminal(Func<CancellationToken> listen)
    {
        EnableDefaultExceptionHandler = false;
        ProcessTerminationTimeout = null;
        this.listen = listen;
    }

    /// <summary>Whether standard error is a terminal on which a line can be redrawn.</summary>
    public bool IsInteractive { get; init; }

    public bool HasColor { get; init; }

    /// <summary>Those that were started with the same command.</summary>
    public ProcessGroup Processes { get; init; } = ProcessGroup.Alone;

    /// <summary>Set by Ctrl-C and SIGTERM, from the first time that it is asked for.</summary>
    public CancellationToken Cancellation => listen();

    public static Terminal Of(ParseResult parsed) => (Terminal)parsed.InvocationConfiguration;

    /// <summary>That of any process but the first is silent.</summary>
    public static Terminal ForConsole(Interrupts interrupts, ProcessGroup processes)
    {
        if (!processes.IsFirst)
        {
            return new Terminal(TextWriter.Null, TextWriter.Null, interrupts.Listen) { Processes = processes };
        }

        bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        bool understandsEscapes =
            !OperatingSystem.IsWindows() || Environment.GetEnvironmentVariable("WT_SESSION") is not null;
        return new Terminal(interrupts.Listen)
        {
            Processes = processes,
            IsInteractive = interactive,
            HasColor =
                interactive
                && understandsEscapes
                && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
        };
    }

    public void Fail(string message) => Error.WriteLine($"{Paint("error:", ConsoleColor.Red)} {message}");

    public void Warn(string message) => Error.WriteLine($"{Paint("warning:", ConsoleColor.Red)} {message}");

    public void Note(string message) => Error.WriteLine($"{Paint("note:", ConsoleColor.Cyan)} {message}");

    /// <summary>Colours text for standard error.</summary>
    public string Paint(string text, ConsoleColor color) =>
        HasColor ? $"\e[{(color == ConsoleColor.Red ? 31 : 36)}m{text}\e[0m" : text;
}
