using CsCheck;

namespace Longstep.Tests;

public sealed class MangledInputTests : IDisposable
{
    private static readonly string[] Pieces =
    [
        "",
        "",
        "\n",
        " ",
        "\t",
        "\"",
        "'",
        "\"\"\"",
        "[",
        "]",
        "[[",
        "{",
        "}",
        "(",
        ")",
        ",",
        ";",
        ".",
        "=",
        "#",
        "-",
        "+",
        "*",
        "^",
        "/",
        "<",
        "\\",
        "|",
        "0",
        "-1",
        "e",
        "D",
        "x",
        "t",
        "nan",
        "inf",
        "1e308",
        "1e-320",
        "99999999999999999999",
        "true",
        "[]",
        "{}",
        "1979-05-27",
        "if(",
        " and ",
        "\0",
        "\r",
        "é",
        "😀",
        "\ud800",
        "−",
    ];

    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void MangledFormulasGiveOnlyOurErrors() =>
        Survive(["if(0 < x <= 0.5 and not t, -sin(2*pi*x)^2, max(1.5e-3, x)/3)"], 3000, text =>
            Case.Parse(CaseFolder.Burgers, $"initial.u={text}")
        );

    [Fact]
    public void MangledSettingsGiveOnlyOurErrors() =>
        Survive(
            [
                "boundary={left={flux=[0, 1, sin(t)]}, right=wall}",
                "mesh.edges=[0, 1/3, 1]",
                "output.every=0.01",
                "time.method=cb2",
                "equation.source.energy=rho*v",
            ],
            4000,
            text => Case.Parse(Examples.Text("sod"), text)
        );

    [Fact]
    public void MangledCaseFilesGiveOnlyOurErrors() =>
        Survive(
            [
                .. Examples.AllNames.Select(name =>
                    string.Join('\n', Examples.Text(name).Split('\n').Where(line => !line.StartsWith('#')))
                ),
            ],
            8000,
            text => Case.Parse(text)
        );

    [Fact]
    public void MangledDataFilesGiveOnlyOurErrors()
    {
        string path = folder.Write("case.toml", CaseFolder.Burgers);
        Survive(
            [
                "x,u\n0,1\n0.5,2\n0.5,3\n1,4\n",
                "Title\n\"x [m]\";\"U\"\n0;1,5\n0,5;1.002,5\n1;3\n",
                "# x u\n 0 1.0D-3\n 0.5 2\n 1\t3\n",
            ],
            2500,
            text =>
            {
                folder.Write("data.csv", text);
                return Case.Load(path, "initial={file=data.csv}");
            }
        );
    }

    [Fact]
    public void MangledCasesInThePlaneAndInSpaceGiveOnlyOurErrors() =>
        Survive(
            [
                GridCaseTests.Gas
                    + """
                    [boundary]
                    default = { type = "wall", velocity = ["y", 0] }
                    left = { rho = 1, v = "t", momentum_y = { gradient = 0 } }
                    [sponge]
                    rate = "x^2"
                    [output]
                    probes = [[1, 0.5]]
                    forces = ["top"]
                    integrals = { curl = "dx(vy) - dy(vx)" }
                    average_from = 0.5
                    """,
                """
                equation = { type = "custom", variables = ["p", "a", "b"], flux_x = ["a", "p", 0], flux_y = { p = "b", b = "p" }, reflected = [["a", "b"]] }
                mesh = { edges = [[], [0, 0.1, 1]], domain = [[0, 1], [0, 1]], elements = 2, degree = 1, map = ["x + y", "y"], refine = 2 }
                exact = { p = "x*t", a = 0, b = "y" }
                boundary.default = "exact"
                time.end = 1
                """,
                """
                equation = { type = "advection-diffusion", velocity = [1, "z", "t"] }
                mesh = { domain = [[0, 1], [0, 1], [0, 1]], elements = [1, 3, 2], degree = 1, grading = [1, 2, 3], focus = [[], "ends", 0] }
                initial.u = "z"
                time.end = 1
                """,
            ],
            2500,
            text => Case.Parse(text)
        );

    [Fact]
    public void MangledGridsGiveOnlyOurErrors()
    {
        string path = folder.Write("case.toml", GridCaseTests.Gas);
        Survive(
            [
                "ncols 2\nnrows 2\nxllcorner 0\nyllcorner -1\ncellsize 1\nNODATA_value -1\n1 2\n3 4\n",
                "x,y,rho\n0,0,1\n2,0,2\n0,1,3\n2,1,4\n3,1,\n",
                "x,y,rho\n0,0,1\n1,0,2\n0,1,3\n1,1,4\n1,0,5\n2,0,6\n1,1,7\n2,1,8\n",
                "0 0 1\n2 0 2\n0 1 3\n2 1 4\n",
                "r;rho\n0;1,5\n1;2\n2;2\n",
            ],
            2500,
            text =>
            {
                folder.Write("data.txt", text);
                return Case.Load(path, "initial.rho=data.txt");
            }
        );
    }

    private static void Use(Case source)
    {
        _ = source.Identity;
        if (source.GridProblem is { } plane)
        {
            double[] point = [.. Enumerable.Repeat(0.5, source.Dimensions)];
            Assert.Equal(plane.Law.Size, plane.Initial(point).Length);
            plane.Exact?.Invoke(point, plane.Time.End);
            return;
        }

        Problem problem = source.Problem;
        Assert.Equal(problem.Law.Size, problem.Initial(problem.Mesh.Left).Length);
        problem.Exact?.Invoke(problem.Mesh.Right, problem.Time.End);
    }

    private static void Survive(string[] originals, int count, Func<string, Case> load)
    {
        var edits = Gen.Select(Gen.Int[0, 100_000], Gen.Int[0, 3], Seeded.OneOf(Pieces)).Array[1, 3];
        int refused = 0;
        foreach (
            string text in Seeded.Draw(
                Gen.Select(Seeded.OneOf(originals), edits, (original, changes) => changes.Aggregate(original, Edit)),
                count
            )
        )
        {
            try
            {
                Use(load(text));
            }
            catch (InputException error)
            {
                refused++;
                Assert.NotNull(error.File);
                Assert.DoesNotContain('\n', error.Message);
            }
            catch (Exception error)
            {
                Assert.Fail($"{text}\n{error}");
            }
        }

        Assert.InRange(refused, count / 4, count - 10);
    }

    private static string Edit(string text, (int Place, int Cut, string Piece) change)
    {
        int place = change.Place % (text.Length + 1);
        return text[..place] + change.Piece + text[Math.Min(place + change.Cut, text.Length)..];
    }
}
