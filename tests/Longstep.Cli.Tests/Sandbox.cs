namespace Longstep.Cli.Tests;

public sealed record Outcome(int Code, string Output, string Error)
{
    public Outcome Expect(int code)
    {
        Assert.True(Code == code, $"The exit code is {Code}, not {code}.\n{Output}\n{Error}");
        return this;
    }
}

/// <summary>A scratch folder, and the tool run in this process.</summary>
public sealed class Sandbox : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("longstep-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public static Outcome Run(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        int code = Tool.Run(args, new Terminal(output, error, () => TestContext.Current.CancellationToken));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    /// <summary>Writes a file and gives its path.</summary>
    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
