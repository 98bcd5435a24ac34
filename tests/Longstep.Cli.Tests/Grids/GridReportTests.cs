using System.Text.Json;
using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

public sealed class GridReportTests : RunTest
{
    // What a reader can do with the page. A value is read where a point's place in the picture is, from 0 to 1.
    private const string Hands = """
        const find = selector => document.querySelector(selector), canvas = () => find("#solution canvas");
        const wait = milliseconds => new Promise(resume => setTimeout(resume, milliseconds));
        const set = (id, value) => {
          find(id).value = value;
          find(id).dispatchEvent(new Event("input", { bubbles: true }));
        };
        const read = (across, up) => {
          const { left, top } = canvas().getBoundingClientRect(), { box } = map;
          const clientX = left + box.left + across * (box.right - box.left), clientY = top + box.bottom - up * (box.bottom - box.top);
          canvas().dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
          return find("#pointer").textContent;
        };
        const seen = { fields: [...find("#field").options].map(option => option.text), times };
        seen.charts = [...document.querySelectorAll(".charts canvas")].map(chart => `${chart.parentElement.id}: ${chart.ariaLabel}`);
        """;

    [Fact]
    public void APlanePlaysAndShowsTheValueUnderThePointer()
    {
        JsonNode seen = Browse(
            """
            equation.type = "euler"
            mesh = { domain = [[0, 2], [1, 2]], elements = [8, 4], degree = 4 }
            exact = { rho = "2 + sin(pi*(x - t))", vx = 1, vy = "sin(pi*(x - t))", p = 1 }
            time.end = 0.5
            output = { probes = [[0.5, 1.5]], integrals = { mass = "rho" } }
            """,
            """
            seen.aspect = (map.box.right - map.box.left) / (map.box.bottom - map.box.top);
            seen.last = read(0.2, 0.9);
            const pictures = [canvas().toDataURL()];
            set("#slider", 10);
            seen.early = read(0.7, 0.3);
            pictures.push(canvas().toDataURL());
            set("#field", "vorticity");
            seen.curl = read(0.55, 0.5);
            find("#play").click();
            await wait(1000);
            find("#play").click();
            seen.played = find("#slider").valueAsNumber;
            seen.pictures = new Set([...pictures, canvas().toDataURL()]).size;
            set("#field", "error of rho (at the end)");
            seen.error = read(0.3, 0.3);
            seen.clock = find("#clock").textContent;
            """
        );
        double[] times = seen["times"].Deserialize<double[]>()!;
        Assert.Equal((41, 0, 0.5), (times.Length, times[0], times[^1]));
        Assert.Equal(2, (double)seen["aspect"]!, 1e-9);
        Assert.Equal((3, "t = 0.5"), ((int)seen["pictures"]!, (string)seen["clock"]!));
        Assert.InRange((int)seen["played"]!, 11, 39);
        Assert.Subset(
            seen["charts"].Deserialize<HashSet<string>>()!,
            new HashSet<string> { "integrals: mass", "probes: vy", "steps: CFL number", "totals: rho, from 4" }
        );

        double[] last = Numbers(seen["last"]),
            early = Numbers(seen["early"]),
            curl = Numbers(seen["curl"]);
        Assert.Equal(0.4, last[0], 0.02);
        Assert.Equal(1.9, last[1], 0.02);
        Assert.Equal(2 + Math.Sin(Math.PI * (last[0] - 0.5)), last[2], 0.005);
        Assert.Equal(2 + Math.Sin(Math.PI * (early[0] - times[10])), early[2], 0.005);
        Assert.Equal(Math.PI * Math.Cos(Math.PI * (curl[0] - times[10])), curl[2], 0.02);
        Assert.InRange(Math.Abs(Numbers(seen["error"])[2]), 0, (double)Summary("out")["max_error"]!["rho"]!);
    }

    [Fact]
    public void ASpaceIsSlicedAlongEachAxis()
    {
        JsonNode seen = Browse(
            """
            equation = { type = "advection-diffusion", velocity = [0, 0, 1] }
            mesh = { domain = [[0, 1], [0, 2], [0, 3]], elements = 2, degree = 2, map = ["x + 0.1*x*(1 - x)*y", "y", "z"] }
            exact.u = "x + 2*y + 3*(z - t)"
            boundary.default = "exact"
            time.end = 0.1
            """,
            """
            seen.slices = ["z", "y", "x"].map(axis => {
              set("#normal", `slice across ${axis}`);
              set("#position", 3);
              return `${read(0.3, 0.8)}, ${find("#depth").textContent}`;
            });
            set("#slider", 0);
            seen.first = `${read(0.3, 0.8)}, ${find("#depth").textContent}`;
            """
        );
        double[][] slices = [.. seen["slices"]!.AsArray().Append(seen["first"]).Select(Numbers)];
        Assert.Equal([0.75, 0.5, 0.25, 0.5], slices.Select(slice => slice[3]));
        Assert.Equal(slices[0][0] + 2 * slices[0][1] + 3 * (0.75 - 0.1), slices[0][2], 0.03);
        Assert.Equal(slices[1][0] + 2 * 0.5 + 3 * (slices[1][1] - 0.1), slices[1][2], 0.03);
        Assert.Equal(0.25 + 2 * slices[2][0] + 3 * (slices[2][1] - 0.1), slices[2][2], 0.03);
        Assert.Equal(0.5 + 2 * slices[3][0] + 3 * slices[3][1], slices[3][2], 0.03);
    }

    [Fact]
    public void ALakeIsLevelUpToItsIsland()
    {
        JsonNode seen = Browse(
            """
            equation = { type = "shallow-water", bed = "2*exp(-4*(x^2 + y^2))" }
            mesh = { domain = [[-1, 1], [-1, 1]], elements = 9, degree = 3 }
            initial = { h = "max(1 - bed, 0)", vx = 0, vy = 0 }
            boundary.default = "wall"
            time.end = 0.01
            """,
            """
            seen.row = Array.from({ length: 100 }, (_, i) => read((i + 0.5) / 100, 0.5).split(": ")[1]);
            """
        );

        // The shore is at the radius 0.416.
        string[] row = seen["row"].Deserialize<string[]>()!;
        Assert.All(row[..28].Concat(row[72..]), text => Assert.Equal("surface h + bed = 1", text));
        Assert.All(row[31..69], text => Assert.Equal("no water", text));
    }

    [Fact]
    public void TheReportOfNoiseInManyVariablesIsSmallAndLoadsNothing()
    {
        string[] names = [.. Enumerable.Range(1, 16).Select(i => $"u{i}")];
        string list = JsonSerializer.Serialize(names);
        string text = $$"""
            equation = { type = "custom", variables = {{list}}, flux_x = {{list}}, flux_y = {{list}} }
            mesh = { domain = [[0, 1], [0, 1]], elements = 32, degree = 3 }
            initial = { {{string.Join(", ", names.Select(name => $"{name} = 'sin(1e4*{name[1..]}*x*y)'"))}} }
            shock_capturing.method = "none"
            time.end = 0.01
            """;
        Sandbox.Run("run", Box.Write("noise.toml", text), "--out", Box["out"]).Expect(0);
        Assert.InRange(new FileInfo(Box["out/report.html"]).Length, 1_000_000, 3_000_000);
        Assert.DoesNotMatch("(src|href)=\"|https?:|@import", Text("out/report.html"));
    }

    /// <summary>What follows each equals sign.</summary>
    private static double[] Numbers(JsonNode? text) =>
        [
            .. ((string)text!)
                .Split("= ")
                .Skip(1)
                .Select(part => JsonSerializer.Deserialize<double>(part.Split(',', ':')[0])),
        ];

    private JsonNode Browse(string text, string actions)
    {
        Sandbox.Run("run", Box.Write("case.toml", text), "--out", Box["out"]).Expect(0);
        return Browser.Read(
            Box,
            "out/report.html",
            $"<script>ready.then(async () => {{\n{Hands}\n{actions}\ndocument.title = JSON.stringify(seen);\n}});</script>"
        );
    }
}
