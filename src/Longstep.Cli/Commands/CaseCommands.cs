using System.CommandLine;
using System.Text;

namespace Longstep.Cli;

/// <summary>The commands that help to write a case file.</summary>
internal static class CaseCommands
{
    public static Command ListExamples()
    {
        var command = new Command("examples", "List the examples");
        command.SetAction(parsed =>
            Format.Table(
                Terminal.Of(parsed).Output,
                [.. Examples.All.Select(example => new[] { example.Name, example.Description })]
            )
        );
        return command.WithExamples("examples");
    }

    public static Command New()
    {
        var command = new Command("new", "Write an example's commented case file, to start from");
        Argument<string> example = command.Argument("EXAMPLE", "The name of an example");
        var file = new Argument<string?>("FILE")
        {
            Description = "The file to write (default: EXAMPLE.toml), or - for standard output",
            Arity = ArgumentArity.ZeroOrOne,
        };
        command.Add(file);
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            string name = parsed.GetRequiredValue(example),
                text = Examples.Text(name),
                path = parsed.GetValue(file) ?? $"{name}.toml";
            if (path == "-")
            {
                terminal.Output.Write(text);
                return;
            }

            string folder = Path.GetDirectoryName(path) ?? "";
            var data = Examples
                .DataOf(name)
                .ToDictionary(each => Path.Combine(folder, each), each => Examples.FindData(each)!);
            string[] lacking = [.. data.Keys.Where(each => !Holds(each, data[each]))];
            Create(path, Encoding.UTF8.GetBytes(text));
            foreach (string each in lacking)
            {
                Create(each, data[each]);
                terminal.Output.WriteLine($"Wrote {each}.");
            }

            terminal.Output.WriteLine(
                $"Wrote {path}. Edit it, then: {Tool.Name} run {(path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path)}"
            );
        });
        return command.WithExamples("new sod", "new burgers-front front.toml");
    }

    public static Command Schema()
    {
        var command = new Command(
            "schema",
            "Print the JSON Schema of case files, with which editors complete and check them"
        );
        command.SetAction(parsed => Terminal.Of(parsed).Output.WriteLine(CaseSchema.Json.TrimEnd()));
        return command.WithExamples("schema > longstep.schema.json");
    }

    // Two examples may share a mesh, but another file of its name must neither be lost nor be taken for it.
    private static bool Holds(string path, byte[] content)
    {
        try
        {
            bool exists = Path.Exists(path);
            const string Cause = "this exists already, and is not the example's. Write the example to another folder.";
            return exists && !File.ReadAllBytes(path).AsSpan().SequenceEqual(content)
                ? throw new InputException(Cause, file: path)
                : exists;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"this is in the way of the example's file ({error.Message.TrimEnd('.')}). Write the example to another folder.",
                file: path
            );
        }
    }

    private static void Create(string path, byte[] content)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            using var stream = new FileStream(path, FileMode.CreateNew);
            stream.Write(content);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{(Path.Exists(path) ? "this exists already" : $"this cannot be written ({error.Message.TrimEnd('.')})")}. Choose another file name.",
                file: path
            );
        }
    }
}
