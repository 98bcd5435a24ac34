using CsCheck;
using static System.FormattableString;

namespace Longstep.Tests.Everyday;

/// <summary>Order and conservation with materials, cross-sections and gravity.</summary>
public sealed class GeometryTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void AWaveCrossesAContrastOf1000AtFullOrder(int degree) =>
        AssertFullOrder(Case.Load("layers").Problem, degree, 160, "m");

    [Theory]
    [InlineData(2, 0)]
    [InlineData(3, 0)]
    [InlineData(4, 0)]
    [InlineData(3, 1)]
    [InlineData(2, 1, OperatorSet.Grid)]
    [InlineData(3, 1, OperatorSet.Grid)]
    public void SphericalSoundConvergesAtFullOrder(
        int degree,
        double innerRadius,
        OperatorSet operators = OperatorSet.Line
    )
    {
        // The standing wave p = cos t sin x / x, with its series near the centre.
        static double[] Exact(double x, double t) =>
            x < 1e-4
                ? [Math.Cos(t) * (1 - x * x / 6), Math.Sin(t) * x / 3]
                : [Math.Cos(t) * Math.Sin(x) / x, Math.Sin(t) * (Math.Sin(x) - x * Math.Cos(x)) / (x * x)];
        Boundary Given(double x) => x == 0 ? Boundary.Wall : Boundary.Data(t => Exact(x, t)[0], t => Exact(x, t)[1]);
        var problem = new Problem
        {
            Law = new CustomLaw(["p", "v"], (u, _, _) => [u[1], u[0]]) { Area = x => x * x },
            Mesh = Mesh.Uniform(innerRadius, 8, 1, 1),
            Initial = x => Exact(x, 0),
            Exact = Exact,
            Operators = operators,
            Left = Given(innerRadius),
            Right = Given(8),
            Time = new() { End = 2 },
        };
        AssertFullOrder(problem, degree, 16, "p");
    }

    [Theory]
    [InlineData("equation={type=euler, area=1 + 0.6*sin(5*x)}")]
    [InlineData("equation={type=euler, area=x^2}")]
    [InlineData("equation={type=euler, area=if(x < 0.5, 1, 3)}")]
    [InlineData("equation={type=euler, area=if(x < 0.5, 20, 1)}")]
    [InlineData("equation={type=navier-stokes, viscosity=0.01, gas_constant=1, area=if(x < 0.5, 2 + x, 1)}")]
    [InlineData("equation={type=navier-stokes, viscosity=0.01, gas_constant=1, area=x}")]
    public void AClosedDuctKeepsItsMassAndEnergy(string equation) =>
        Assert.All(
            Tubes(equation).SelectMany(tube => new[] { tube, tube with { Operators = OperatorSet.Grid } }),
            problem =>
            {
                (Solution first, Solution last) = Ends(problem);
                Assert.Equal(1, last.Totals[0] / first.Totals[0], 1e-11);
                Assert.Equal(1, last.Totals[2] / first.Totals[2], 1e-11);
            }
        );

    [Theory]
    [InlineData("equation={type=euler, gravity=-1}")]
    [InlineData("equation={type=navier-stokes, viscosity=0.01, gas_constant=1, gravity=-1}")]
    public void AGasUnderGravityKeepsItsEnergyWithThePotentialPart(string equation)
    {
        static double Potential(Solution gas) => gas.X.Select((x, i) => gas.Weights[i] * gas["rho"][i] * x).Sum();
        Assert.All(Tubes(equation), problem =>
        {
            (Solution first, Solution last) = Ends(problem);
            double exchanged = Potential(last) - Potential(first);
            Assert.Equal(1, last.Totals[0] / first.Totals[0], 1e-11);
            Assert.InRange(Math.Abs(exchanged), 1e-3, 1);
            Assert.Equal(-exchanged, last.Totals[2] - first.Totals[2], 1e-9);
        });
    }

    [Theory]
    [InlineData("time.solver=pcg")]
    [InlineData("time.solver=fgmres")]
    [InlineData("time.method=ars443")]
    public void OtherSolversAndMethodsTakeAnAreaAndARobinBoundary(string setting)
    {
        Assert.Equal(335.3658, EverydayCaseTests.Load("heat", setting).Run().Sample(0)[0], 0.005);
        Assert.Equal(0.3481769, EverydayCaseTests.Load("robin-cooling", setting).Run().Sample(1)[0], 1e-5);
        Assert.Equal(59.80182, EverydayCaseTests.Load("robin-stiff", setting).Run().Sample(0.3)[0], 1e-3);
        Assert.InRange(EverydayCaseTests.Load("spherical-sound", setting).Run().Errors["p"].Max, 0, 0.02);
    }

    private static void AssertFullOrder(Problem problem, int degree, int elements, string variable)
    {
        double Error(int count) =>
            (
                problem with
                {
                    Mesh = Mesh.Uniform(problem.Mesh.Left, problem.Mesh.Right, count, degree),
                    Time = problem.Time with { Tolerance = 1e-10 },
                }
            )
                .Run()
                .Errors[variable]
                .L2;
        Assert.InRange(Math.Log2(Error(elements) / Error(2 * elements)), degree + 0.7, degree + 2);
    }

    /// <summary>Closed tubes on various meshes, in turn with a jump and with a smooth start.</summary>
    private static IEnumerable<Problem> Tubes(string equation) =>
        Seeded
            .Draw(Gen.Select(Gen.Int[2, 5], Gen.Int[6, 15], Gen.Int[200, 800]), 4)
            .Select(
                (draw, index) =>
                    Case.Parse(
                        "",
                        equation,
                        $"mesh={{domain=[0, 1], degree={draw.Item1}, elements={2 * draw.Item2}}}",
                        Invariant($"constants.place={draw.Item3 / 1000.0}"),
                        index % 2 == 0
                            ? "constants.hump=if(x < place, 1, 0.2)"
                            : "constants.hump=1 + 0.1*sin(3*x + place)",
                        "initial={rho=hump, v=0, p=hump}",
                        "boundary={left=wall, right=wall}",
                        "time.end=0.7"
                    ).Problem
            );

    private static (Solution First, Solution Last) Ends(Problem problem)
    {
        using var simulation = new Simulation(problem);
        Solution first = simulation.Snapshot();
        simulation.Finish();
        return (first, simulation.Snapshot());
    }
}
