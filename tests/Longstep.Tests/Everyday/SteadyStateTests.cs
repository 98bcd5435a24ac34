using CsCheck;
using static System.FormattableString;

namespace Longstep.Tests.Everyday;

/// <summary>A steady state stays steady, whatever the mesh, the end time and the way of stepping.</summary>
public sealed class SteadyStateTests
{
    private const string Sound = "equation={type=custom, variables=[s, m], flux=[m/density, modulus*s]}";
    private const string Walls = "boundary={left=wall, right=wall}";

    // Each lies on [0, 1], with waves and values of the order of 1. The constant "place" is inside an element,
    // and "edge" is on a face.
    private static readonly Dictionary<string, string[]> Kinds = new()
    {
        ["atmosphere"] = ["equation={type=euler, gravity=-2}", "exact={rho=exp(-2*x), v=0, p=exp(-2*x)}", Walls],
        ["open atmosphere"] =
        [
            "equation={type=euler, gravity=-1}",
            "exact={rho=(1 - x/3)^2, v=0, p=(1 - x/3)^3}",
            "boundary={left=wall, right=outflow}",
        ],
        ["island"] =
        [
            "equation={type=shallow-water, gravity=1, manning=0.03, bed=1.5*exp(-30*(x - place)^2)}",
            "exact={h=max(1 - bed, 0), v=0}",
            "boundary={left=wall, right=outflow}",
        ],
        ["river"] =
        [
            "equation={type=shallow-water, gravity=1, manning=0.4, bed=-0.04*x}",
            "exact={h=1, v=0.5}",
            "boundary={left={q=0.5}, right=outflow}",
        ],
        ["duct"] = ["equation={type=euler, area=1 + 0.6*sin(5*x + place)}", "exact={rho=1, v=0, p=1}", Walls],
        ["sphere"] = ["equation={type=euler, area=x^2}", "exact={rho=1, v=0, p=1}", Walls],
        ["layers on a face"] = Layers("edge"),
        ["layers inside an element"] = Layers("place"),
    };

    private static readonly string[] Steps = ["time.tolerance=1e-6", "time.cfl=3", "time.method=tvd-rk3"];

    // On a grid, an atmosphere whose temperature varies is at rest only to the order of the method.
    public static TheoryData<string, string, string> KindsAndSteps =>
        new(
            from kind in Kinds.Keys
            from steps in Steps
            from operators in kind == "open atmosphere" ? ["line"] : (string[])["line", "grid"]
            select (kind, steps, operators)
        );

    [Theory]
    [MemberData(nameof(KindsAndSteps))]
    public void ASteadyStateStaysSteady(string kind, string steps, string operators)
    {
        var draws = Gen.Select(Gen.Int[1, 7], Gen.Int[5, 30], Gen.Int[-20, 12], Gen.Int[300, 700]);
        Assert.All(Seeded.Draw(draws, 5), draw =>
        {
            (int degree, int elements, int decibels, int permille) = draw;
            double edge = Math.Floor(permille / 1000.0 * elements) / elements;
            double place = edge + (0.1 + permille % 9 / 10.0) / elements;
            Solution solution = Case.Parse(
                    Invariant($"[constants]\nedge = {edge}\nplace = {place}"),
                    [
                        .. Kinds[kind],
                        $"mesh={{domain=[0, 1], elements={elements}, degree={degree}, operators={operators}}}",
                        Invariant($"time.end={Math.Pow(10, decibels / 10.0)}"),
                        steps,
                    ]
                )
                .Problem.Run();
            Assert.All(solution.Errors.Values, error => Assert.InRange(error.Max, 0, 1e-9));
        });
    }

    [Fact]
    public void LayersInsideAnElementRestThroughVeryLongSteps()
    {
        string[] settings = [.. Layers("0.41"), "mesh={domain=[0, 1], elements=9, degree=4}", "time={end=15, cfl=20}"];
        Assert.All(Case.Parse("", settings).Problem.Run().Errors.Values, error => Assert.InRange(error.Max, 0, 1e-9));
    }

    private static string[] Layers(string joint) =>
        [
            Sound,
            $"constants.density=if(x < {joint}, 1, 40)",
            $"constants.modulus=if(x < {joint}, 1, 25)",
            "exact={s=1/modulus, m=0}",
            Walls,
        ];
}
