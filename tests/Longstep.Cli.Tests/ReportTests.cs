using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

public sealed class ReportTests : RunTest
{
    // Uses the page as a reader would, and leaves what it saw in the title.
    private const string Reader = """
        <script>
        (async () => {
          const find = selector => document.querySelector(selector), picture = () => find("#solution canvas").toDataURL();
          const hasColor = canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some((red, i, all) => i % 4 === 0 && Math.abs(red - all[i + 2]) > 100);
          const wait = milliseconds => new Promise(resume => setTimeout(resume, milliseconds));
          const seen = { heading: find("h1").textContent, text: find("#case").textContent, frames: Number(find("#slider").max) + 1, clocks: [find("#clock").textContent] };
          seen.charts = [...document.querySelectorAll("canvas")].filter(hasColor).map(canvas => `${canvas.parentElement.id}: ${canvas.ariaLabel}`);
          const pictures = [picture()];
          find("#show-error").click();
          pictures.push(picture());
          find("#show-error").click();
          find("#slider").value = 0;
          find("#slider").dispatchEvent(new Event("input", { bubbles: true }));
          pictures.push(picture());
          seen.clocks.push(find("#clock").textContent);
          find("#play").click();
          await wait(1000);
          find("#play").click();
          seen.played = find("#slider").valueAsNumber;
          await wait(1000);
          seen.paused = find("#slider").valueAsNumber;
          seen.pictures = new Set([...pictures, picture()]).size;
          seen.exact = fields[0].exact.at(-1);
          seen.x = x;
          seen.isInjected = "injected" in window || find("img") !== null;
          document.title = JSON.stringify(seen);
        })();
        </script>
        """;

    [Fact]
    public void SodsReportPlaysAndShowsEveryChart()
    {
        JsonNode seen = Browse("sod-paper");
        Assert.Equal(33, (int)seen["frames"]!);
        Assert.Equal(["t = 0.2", "t = 0"], Strings(seen["clocks"]));
        Assert.InRange((int)seen["played"]!, 1, 31);
        Assert.Equal((int)seen["played"]!, (int)seen["paused"]!);
        Assert.Equal(4, (int)seen["pictures"]!);
        string[] fields = ["rho", "v", "p", "artificial viscosity"];
        string[] charts =
        [
            .. fields.Select(name => $"solution: {name}"),
            .. fields.Select(name => $"maps: {name}"),
            "steps: step length",
            "steps: CFL number",
            "totals: rho, from 0.5625",
            "totals: momentum, from 0",
            "totals: energy, from 1.375",
        ];
        Assert.Equal(charts, Strings(seen["charts"]));
    }

    [Fact]
    public void UsersTextStaysTextAndTheCurvesAreRight()
    {
        const string Name = "<img src=x onerror=injected=1>&amp;";
        string text = "# </pre></script><script>injected = 1</script> <!-- ρ\n" + Wave;
        JsonNode seen = Browse(Box.Write($"{Name}.toml", text));
        Assert.Equal((Name, text, false), ((string)seen["heading"]!, (string)seen["text"]!, (bool)seen["isInjected"]!));
        Assert.Contains("probes: u", Strings(seen["charts"]));
        Assert.All(seen["x"]!.AsArray().Zip(seen["exact"]!.AsArray()), point =>
            Assert.Equal(ExactWave((double)point.First!, 0.5), (double)point.Second!, 1e-4)
        );
    }

    [Fact]
    public void TheReportOfALargeRunIsSmallAndLoadsNothing()
    {
        string[] settings =
        [
            "--set",
            "mesh.elements=1000",
            "--set",
            "time.method=si2-2",
            "--set",
            "time.nodes=",
            "--set",
            "time.dt=0.0002",
            "--set",
            "output.every=0.002",
        ];
        Sandbox.Run(["run", Box.Write("wave.toml", Wave), "--out", Box["out"], .. settings]).Expect(0);
        Assert.InRange(new FileInfo(Box["out/report.html"]).Length, 100_000, 1_000_000);
        Assert.DoesNotMatch("(src|href)=|https?:|@import", Text("out/report.html"));
    }

    private static IEnumerable<string> Strings(JsonNode? array) => array!.AsArray().Select(item => (string)item!);

    private JsonNode Browse(string source)
    {
        Sandbox.Run("run", source, "--out", Box["out"]).Expect(0);
        return Browser.Read(Box, "out/report.html", Reader);
    }
}
