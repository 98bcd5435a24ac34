using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace Longstep.Cli;

/// <summary>The usual <c>--help</c>, followed by examples.</summary>
internal static class Help
{
    private static readonly ConditionalWeakTable<Command, string[]> ExampleLines = [];

    /// <summary>Gives a command its examples: whole command lines, without the tool's name.</summary>
    public static Command WithExamples(this Command command, params string[] lines)
    {
        ExampleLines.AddOrUpdate(command, lines);
        return command;
    }

    public static string[] ExamplesOf(Command command) =>
        ExampleLines.TryGetValue(command, out string[]? lines) ? lines : [];

    public static string PathOf(Command command) =>
        command.Name == Tool.Name ? Tool.Name : $"{Tool.Name} {command.Name}";

    public static void AddTo(Command root)
    {
        root.Add(new HelpOption("--help", "-h") { Action = new ExamplesAction() });
        root.Add(new VersionOption());
    }

    private sealed class ExamplesAction : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (string line in ExamplesOf(parseResult.CommandResult.Command))
            {
                output.WriteLine($"  {Tool.Name} {line}");
            }

            return ExitCode.Done;
        }
    }
}
