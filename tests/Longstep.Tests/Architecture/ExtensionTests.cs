using CsCheck;
using static Longstep.Tests.Problems;

namespace Longstep.Tests;

/// <summary>Face fluxes and boundary rules: ours, in any direction, and those that users supply.</summary>
public sealed class ExtensionTests
{
    public static TheoryData<string, NumericalFlux> FluidFluxes =>
        new()
        {
            { "gas", NumericalFlux.Roe },
            { "gas", NumericalFlux.Hllc },
            { "gas", NumericalFlux.Hll },
            { "gas", NumericalFlux.Rusanov },
            { "water", NumericalFlux.Hllc },
            { "water", NumericalFlux.Hll },
            { "water", NumericalFlux.Rusanov },
        };

    [Theory]
    [MemberData(nameof(FluidFluxes))]
    public void AFluxIsConsistentAndTurnsWithItsNormal(string fluid, NumericalFlux kind) =>
        Assert.All(Seeded.Draw(Gen.Int, 30), seed =>
        {
            var random = new Random(seed);
            Law law = fluid == "gas" ? new Euler { Dimensions = 2 } : new ShallowWater(1) { Dimensions = 2 };
            double angle = Math.Tau * random.NextDouble();
            Expr[] Turn(Expr[] u) =>
                [
                    u[0],
                    Math.Cos(angle) * u[1] - Math.Sin(angle) * u[2],
                    Math.Sin(angle) * u[1] + Math.Cos(angle) * u[2],
                    .. u[3..],
                ];
            Expr[] State() =>
                law.ToConserved([
                    .. Enumerable
                        .Range(0, law.Size)
                        .Select(c => (Expr)(c is 1 or 2 ? 4 * random.NextDouble() - 2 : 0.1 + random.NextDouble())),
                ]);
            Expr[] Flux(Expr[] left, Expr[] right, Site at) =>
                law.Fluxes.Single(solver => solver.Kind == kind).Flux(new RiemannProblem(law, left, right, at));
            static void AssertEqual(Expr[] a, Expr[] b) =>
                Assert.InRange(LargestDifference(a.Select(term => term.Value), b.Select(term => term.Value)), 0, 1e-12);

            (Expr[] left, Expr[] right) = (State(), State());
            Site alongX = new([0, 0], 0, [1, 0]),
                turned = new([0, 0], 0, [Math.Cos(angle), Math.Sin(angle)]);
            AssertEqual(law.Flux(left, turned), Flux(left, left, turned));
            AssertEqual(Turn(Flux(left, right, alongX)), Flux(Turn(left), Turn(right), turned));
            Assert.Equal(0, Flux(left, law.Mirror(left, turned), turned)[0].Value, 1e-12);
        });

    [Theory]
    [InlineData(NumericalFlux.Roe)]
    [InlineData(NumericalFlux.Hllc)]
    public void AFluxThatTellsWavesApartKeepsAShearLayer(NumericalFlux kind)
    {
        var gas = new Euler { Dimensions = 3 };
        var face = new RiemannProblem(
            gas,
            gas.ToConserved([1, 0, 2, -1, 3]),
            gas.ToConserved([4, 0, -5, 2, 3]),
            new Site([0, 0, 0], 0, [1, 0, 0])
        );
        Expr[] flux = gas.Fluxes.Single(solver => solver.Kind == kind).Flux(face);
        Assert.InRange(LargestDifference(flux.Select(term => term.Value), [0, 3, 0, 0, 0]), 0, 1e-13);
    }

    [Theory]
    [InlineData("toro-1", 0.01)]
    [InlineData("toro-2", 0.02)]
    [InlineData("toro-3", 0.05)]
    [InlineData("dam-break-dry", 0.005)]
    [InlineData("buckley-leverett", 0.02)]
    public void HllSolvesRiemannProblemsOfEveryLaw(string example, double relativeError)
    {
        Solution solution = Case.Load(example, "equation.numerical_flux=hll").Problem.Run();
        Assert.InRange(solution.Errors[solution.Problem.Law.Variables[0]].L1 / solution.Totals[0], 0, relativeError);
    }

    [Fact]
    public void AUsersFluxAndWallGiveWhatOursDo()
    {
        Problem ours = Sod(20, 4) with
        {
            Law = new NavierStokes(1e-3),
            Left = Boundary.Wall,
            Right = Boundary.Wall,
            Time = new()
            {
                End = 0.5,
                Steps = 200,
                Nodes = 2,
            },
        };
        Boundary wall = Boundary.Custom((u, _, _) => [u[0], -u[1], u[2]]);
        static Expr[] Rusanov(RiemannProblem face)
        {
            Expr speed = new[] { face.Speeds(face.Left), face.Speeds(face.Right) }
                .Select(range => Expr.Max(-range.Least, range.Most))
                .Aggregate(Expr.Max);
            return
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(c =>
                        (face.Flux(face.Left)[c] + face.Flux(face.Right)[c] - speed * (face.Right[c] - face.Left[c]))
                        / 2
                    ),
            ];
        }

        Solution own = (ours with { CustomFlux = Rusanov, Left = wall, Right = wall }).Run();
        Assert.InRange(
            LargestDifference(own["rho"], (ours with { Flux = NumericalFlux.Rusanov }).Run()["rho"]),
            0,
            1e-9
        );
        Assert.InRange(LargestDifference(own["rho"], ours.Run()["rho"]), 1e-5, 0.1);
    }

    [Fact]
    public void AUsersFormulasOfTheWrongLengthAreRefused()
    {
        Assert.Contains(
            "has 1 formulas",
            Assert.Throws<InputException>(() => (Sod() with { CustomFlux = _ => [0] }).Run()).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(
            "boundary.left",
            Assert.Throws<InputException>(() => (Sod() with { Left = Boundary.Custom((_, _, _) => [1]) }).Run()).Key
        );
    }

    [Theory]
    [InlineData(0.25, 1)]
    [InlineData(4, 1)]
    [InlineData(4, -1)]
    public void ANonReflectingEndReflectsAsItsRelaxationSays(double relaxation, int direction)
    {
        // The sound speed is 1. A tone enters at one end, which lets its echo out again.
        const double Amplitude = 1e-5,
            Frequency = 10;
        static double Tone(double t) => Amplitude * Math.Sin(Frequency * t) * Math.Tanh(t * t);
        Boundary source = Boundary.Data(t => 1.4 + 1.4 * Tone(t), t => direction * Tone(t), t => 1 + 1.4 * Tone(t));
        Boundary open = Boundary.NonReflecting(_ => 1, relaxation);
        Solution solution = new Problem
        {
            Law = new Euler(),
            Mesh = Mesh.Uniform(0, 1, 60, 3),
            Initial = _ => [1.4, 0, 1],
            Left = direction > 0 ? source : open,
            Right = direction > 0 ? open : source,
            Time = new() { End = 40 },
        }.Run();
        double[] echo = [.. solution["p"].Zip(solution["v"], (p, v) => ((p - 1) / 1.4 - direction * v) / 2)];
        double expected = 1 / Math.Sqrt(1 + Math.Pow(2 * Frequency / relaxation, 2));
        Assert.Equal(1, (echo.Max() - echo.Min()) / 2 / Amplitude / expected, 0.05);
    }

    [Theory]
    [InlineData("euler", "rho=1, v=0.3, p=1", "p")]
    [InlineData("shallow-water", "h=1, v=0.3", "h")]
    public void ANonReflectingEndBringsThePressureToItsValue(string law, string start, string pressure)
    {
        string[] settings =
        [
            $"equation={{type={law}}}",
            $"initial={{{start}}}",
            "mesh.elements=10",
            "time={end=150}",
            "shock_capturing=",
            $"boundary={{left=fixed, right={{type=non-reflecting, {pressure}=0.9}}}}",
        ];
        Assert.All(Case.Load("sod", settings).Problem.Run().Sample(pressure, [0.25, 0.5, 1]), value =>
            Assert.Equal(0.9, value, 1e-4)
        );
    }
}
