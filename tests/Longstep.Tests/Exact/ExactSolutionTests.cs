using CsCheck;

namespace Longstep.Tests;

public class ExactSolutionTests
{
    private static readonly Gen<double> Uniform = Gen.Int[-1_000_000, 1_000_000].Select(i => i * 1e-6);

    [Theory]
    [InlineData("sod", 0.30313, 0.92745, 5e-6)]
    [InlineData("toro-2", 0.00189, 0, 5e-6)]
    [InlineData("toro-3", 460.894, 19.5975, 5e-4)]
    [InlineData("toro-4", 1691.64, 8.68975, 1e-2)]
    public void StarValuesAreToros(string example, double pressure, double velocity, double tolerance)
    {
        Problem problem = Case.Load(example).Problem;
        var solution = new GasRiemann(1.4, problem.Initial(0), problem.Initial(1));
        Assert.Equal(pressure, solution.StarLevel, tolerance);
        Assert.Equal(velocity, solution.StarVelocity, Math.Min(tolerance, 1e-4));
    }

    [Fact]
    public void GasesConserveAtAnyPressureRatioAndIntoVacuum()
    {
        foreach (double[] r in Seeded.Draw(Uniform.Array[7], 40))
        {
            double[] State(int i) =>
                [Math.Pow(10, r[i]), 8 * r[i + 1] * Math.Pow(10, 3 * r[i + 2] - r[i] / 2), Math.Pow(10, 6 * r[i + 2])];
            AssertConserves(new Euler(1.5 + 0.3 * r[6]), State(0), State(3));
        }

        AssertConserves(new Euler(), [1, -20, 1], [1, 20, 1]);
        Assert.Equal([0, 0, 0], ExactSolutions.Riemann(new Euler(), [1, -20, 1], [1, 20, 1])(0, 1));
        Assert.Equal(
            ExactSolutions.Riemann(new Euler(), [1, -20, 1], [1, 20, 1])(-18, 1),
            ExactSolutions.Riemann(new Euler(), [1, -20, 1], [0, 0, 0])(-18, 1)
        );
    }

    [Fact]
    public void WaterConservesOnWetAndDryBeds()
    {
        foreach (double[] r in Seeded.Draw(Uniform.Array[4], 40))
        {
            AssertConserves(
                new ShallowWater(),
                [Math.Max(r[0] + 0.7, 0), 6 * r[1]],
                [Math.Max(r[2] + 0.7, 0), 6 * r[3]]
            );
        }
    }

    [Fact]
    public void ADryDamBreakIsRitters()
    {
        Func<double, double, double[]> exact = ExactSolutions.Riemann(new ShallowWater(4), [1, 0], [0, 0]);
        Assert.Equal([4.0 / 9, 4.0 / 3], exact(0, 1), (a, b) => Math.Abs(a - b) < 1e-15);
        Assert.True(exact(3.999, 1)[0] > 0 && exact(4.001, 1)[0] == 0);
    }

    [Fact]
    public void ScalarLawsGetTheEntropySolution()
    {
        Assert.Equal(0.3, ExactSolutions.Riemann(new Burgers(), [-1], [2])(0.6, 2)[0], 1e-15);
        AssertJump(ExactSolutions.Riemann(new Burgers(), [2], [-1]), 0.5, 2, -1);
        AssertJump(ExactSolutions.Riemann(new AdvectionDiffusion(-0.3), [0.1], [0.7]), -0.3, 0.1, 0.7);

        // Buckley-Leverett's shock leaves from where its chord touches the flux.
        double touch = Math.Sqrt(1.0 / 3);
        AssertJump(
            ExactSolutions.Riemann(Case.Load("buckley-leverett").Problem.Law, [1], [0]),
            (1 + Math.Sqrt(3)) / 2,
            touch,
            0
        );

        var wavy = new CustomLaw(["u"], (u, _, _) => [Expr.Sin(3 * u[0]) + 0.2 * u[0] * u[0]]);
        foreach (double[] r in Seeded.Draw(Uniform.Array[2], 10))
        {
            AssertConserves(wavy, [3 * r[0]], [3 * r[1]]);
        }
    }

    [Theory]
    [InlineData(1.05)]
    [InlineData(2)]
    [InlineData(20)]
    public void BeckersShockCarriesUniformFluxes(double mach)
    {
        var gas = new NavierStokes(0.01, gamma: 5.0 / 3);
        Func<double, double, double[]> exact = ExactSolutions.Becker(gas, mach, 1.2, 0.8, position: 0.3, speed: 0.5);
        Expr[] State(double offset) =>
            gas.ToConserved([.. exact(0.3 + 0.5 * 2 + offset, 2).Select(value => (Expr)value)]);
        double[] Flux(double offset)
        {
            const double H = 1e-7;
            Expr[] u = State(offset),
                ahead = State(offset + H),
                behind = State(offset - H),
                a = gas.DiffusionMatrix(u, new(0, 0));
            return
            [
                .. gas.Flux(u, new(0, 0))
                    .Select(
                        (f, i) =>
                            (f - 0.5 * u[i] - Expr.Sum(3, j => a[3 * i + j] * (ahead[j] - behind[j]) / (2 * H))).Value
                    ),
            ];
        }

        Assert.All([-0.01, -1e-3, -1e-4, 0, 1e-4, 0.02, 100], offset =>
            Assert.Equal(Flux(-100), Flux(offset), (a, b) => Math.Abs(a - b) < 1e-6 * Math.Abs(a))
        );
        Assert.Equal((exact(-100, 0)[1] + exact(100, 0)[1]) / 2, exact(0.3, 0)[1], 1e-13);
    }

    [Theory]
    [InlineData(true, "sod")]
    [InlineData(true, "sod", "boundary={left=wall, right={rho=0.125, v=0, p=0.1}}")]
    [InlineData(true, "sod", "initial.rho=1 - 0.875*step(2*x - 1)")]
    [InlineData(true, "leblanc")]
    [InlineData(true, "dam-break-dry", "boundary.right=wall")]
    [InlineData(true, "traffic", "time.end=5")]
    [InlineData(false, "sod", "time.end=0.3")]
    [InlineData(false, "sod", "boundary=")]
    [InlineData(false, "sod", "boundary.right={rho=0.125, v=0, p=0.1 + t}")]
    [InlineData(false, "sod", "initial.v=if(0.7 < x < 0.7000001, 1, 0)")]
    [InlineData(false, "sod", "initial.v=if(abs(x - 0.7) < 1e-7, 1, 0)")]
    [InlineData(false, "sod", "initial.v=1e-9*x")]
    [InlineData(false, "sod", "initial.p=-1")]
    [InlineData(false, "sod", "equation.source.momentum=-rho")]
    [InlineData(false, "sod", "equation={type=navier-stokes, viscosity=1e-3}")]
    [InlineData(false, "toro-1", "boundary.left=wall")]
    [InlineData(false, "dam-break", "equation.bed=x/100")]
    [InlineData(false, "traffic", "equation.flux=x*rho")]
    [InlineData(false, "blast-waves")]
    public void ACaseGetsItsRiemannSolutionOnlyWhereThatIsTrue(
        bool expected,
        string example,
        params string[] settings
    ) => Assert.Equal(expected, Case.Load(example, settings).Problem.Exact is not null);

    [Fact]
    public void TheAutomaticSolutionEndsWhenAWaveArrives() =>
        Assert.Equal(double.NaN, Case.Load("sod").Problem.Exact!(0.5, 0.3)[0]);

    private static void AssertJump(Func<double, double, double[]> exact, double speed, double left, double right)
    {
        Assert.Equal(left, exact(speed - 1e-10, 1)[0], 1e-9);
        Assert.Equal(right, exact(speed + 1e-10, 1)[0], 1e-9);
    }

    // A self-similar u is a weak solution if f(u) - ξ u falls by the integral of u. Checked from far left up to every
    // ray.
    private static void AssertConserves(Law law, double[] left, double[] right)
    {
        Expr[] w = Expr.Symbols(law.Size),
            u = law.ToConserved(w);
        var tape = new Tape(
            [
                .. u,
                .. law.Flux(u, new(0, 0)).Select(flux => law is Euler ? Expr.If(u[0] > 0, flux, 0) : flux),
                law.MaxSpeed(u, new(0, 0)),
            ],
            w
        );
        Func<double, double, double[]> exact = ExactSolutions.Riemann(law, left, right);
        double reach = 3 * Math.Max(Math.Max(tape.Evaluate(left)[^1], tape.Evaluate(right)[^1]), 2);
        (double Speed, double[] Values) Ray(double speed) => (speed, tape.Evaluate(exact(speed, 1)));

        // The rays crowd where the state changes, which pins down jumps and finds thin shells between them.
        List<(double Speed, double[] Values)> rays = [Ray(-reach)];
        void ReachTo((double Speed, double[] Values) next)
        {
            while (
                next.Values.Zip(rays[^1].Values)
                    .Take(law.Size)
                    .Any(pair =>
                        Math.Abs(pair.First - pair.Second) * (next.Speed - rays[^1].Speed)
                        > 1e-7 * reach * Math.Abs(pair.First)
                    )
                && next.Speed - rays[^1].Speed > (next.Values[0] < 1e-6 ? 1e-4 : 1e-12) * reach
            )
            {
                ReachTo(Ray((rays[^1].Speed + next.Speed) / 2));
            }

            rays.Add(next);
        }

        Enumerable.Range(-99, 200).ToList().ForEach(i => ReachTo(Ray(reach * i / 100)));
        for (int c = 0; c < law.Size; c++)
        {
            double Potential(int i) => rays[i].Values[law.Size + c] - rays[i].Speed * rays[i].Values[c];
            double integral = 0,
                quadratureError = 1e-11 * reach * rays.Max(ray => Math.Abs(ray.Values[c]));
            for (int i = 1; i < rays.Count; i++)
            {
                (double width, double before, double after) = (
                    rays[i].Speed - rays[i - 1].Speed,
                    rays[i - 1].Values[c],
                    rays[i].Values[c]
                );
                integral += width * (before + after) / 2;
                quadratureError += width * Math.Abs(after - before);
                if (!(Math.Abs(Potential(i) - Potential(0) + integral) <= quadratureError))
                {
                    Assert.Fail($"{string.Join(' ', left)} | {string.Join(' ', right)} at {rays[i].Speed}");
                }
            }
        }
    }
}
