using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

public sealed class DynamicCodeTests : RunTest
{
    private const string Switch = "System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported";

    [Fact]
    public void ARunHasTheSameBitsWithTheSettingsOfASingleFileApp()
    {
        string tool = typeof(Tool).Assembly.Location;
        JsonNode settings = JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(tool, "runtimeconfig.json")))!;
        settings["runtimeOptions"]!["configProperties"]![Switch] = false;
        string[] host = ["dotnet", "exec", "--runtimeconfig", Box.Write("app.json", settings.ToJsonString()), tool];

        string file = Box.Write("wave.toml", Wave);
        Child.Run(Box.Root, [.. host, "run", file, "--out", "out", "--no-plot"]).Expect(0);
        Run(file, "usual").Expect(0);
        AssertSameBits("usual", "out");
    }
}
