using System.Text.Json;

namespace Longstep.Cli.Tests;

public class StabilityCommandTests
{
    [Theory]
    [InlineData("si2-2", "0,2", 0.5, 0.5)]
    [InlineData("si1-1", "-1,0", 0.5, 0)]
    public void PrintsRAtAPoint(string method, string point, double re, double im)
    {
        JsonElement r = Json("--method", method, "--at", point);
        Assert.Equal((re, im), (r.GetProperty("re").GetDouble(), r.GetProperty("im").GetDouble()));
    }

    [Fact]
    public void GivesThePropertiesAsJson()
    {
        JsonElement found = Json("--method", "sdc-si", "--nodes", "8");
        Assert.Equal(-1.087e-4, found.GetProperty("z_r_max").GetDouble(), 1e-7);
        Assert.Equal(
            (false, 15, 17),
            (
                found.GetProperty("a_stable").GetBoolean(),
                found.GetProperty("order").GetInt32(),
                found.GetProperty("sweeps").GetInt32()
            )
        );
        Assert.Equal(JsonValueKind.Null, Json("--method", "tvd-rk3").GetProperty("z_r_max").ValueKind);
    }

    [Fact]
    public void SearchesForStagesAndSweeps()
    {
        JsonElement found = Json("--nodes", "4", "--search", "--max-stages", "2");
        Assert.Equal(
            (8, true, 4),
            (
                found.GetProperty("sweeps").GetInt32(),
                found.GetProperty("l_stable").GetBoolean(),
                found.GetProperty("candidates").GetArrayLength()
            )
        );
    }

    [Fact]
    public void DrawsAndKeepsThePictureOfAnotherMethod()
    {
        using var sandbox = new Sandbox();
        Assert.Matches(
            "verdict +L-stable",
            Sandbox.Run("stability", "--method", "si1-1", "--out", sandbox.Root).Expect(0).Output
        );
        byte[] first = File.ReadAllBytes(sandbox["stability.png"]);
        Assert.Matches(
            "verdict +conditionally stable",
            Sandbox.Run("stability", "--method", "tvd-rk3", "--out", sandbox.Root).Expect(0).Output
        );
        Assert.Equal(first, File.ReadAllBytes(sandbox["earlier/1/stability.png"]));
        Assert.NotEqual(first, File.ReadAllBytes(sandbox["stability.png"]));
    }

    [Theory]
    [InlineData("--method sdcsi", "Did you mean sdc-si?")]
    [InlineData("--method cb2 --nodes 3", "--nodes is for sdc-si and sdc-eu")]
    [InlineData("--nodes 17", "from 1 to 16")]
    [InlineData("--nodes 1 --points lobatto", "--nodes 2 or more")]
    [InlineData("--at 2", "real and the imaginary part")]
    [InlineData("--at 1,x", "needs a number")]
    [InlineData("--method si1-1 --at 1,0", "pole")]
    [InlineData("--search", "needs a number of nodes")]
    [InlineData("--search --nodes 3 --sweeps 4", "--sweeps is what --search finds")]
    public void RefusesBadInput(string options, string message) =>
        Assert.Contains(message, Sandbox.Run(["stability", .. options.Split(' ')]).Expect(2).Error);

    private static JsonElement Json(params string[] options) =>
        JsonElement.Parse(Sandbox.Run(["stability", "--json", .. options]).Expect(0).Output);
}
