using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Longstep.Tests;

public class CustomLawTests
{
    private static readonly CustomLaw Gas = new(["rho", "m", "E"], (u, _, _) => new Euler().Flux(u, new(0, 0)));
    private static readonly CustomLaw Plasma = (CustomLaw)Case.Load("brio-wu").Problem.Law;
    private static readonly Gen<double> Uniform = Gen.Int[-1_000_000, 1_000_000].Select(i => i * 1e-6);

    [Fact]
    public void EulerWrittenOutHasTheBuiltInSpeedsAndFlux()
    {
        var euler = new Euler();
        Expr[] w = Expr.Symbols(6),
            left = euler.ToConserved(w[..3]),
            right = euler.ToConserved(w[3..]);
        Tape Compile(Law law) =>
            new(
                [
                    law.Speeds(left, new(0, 0)).Least,
                    law.Speeds(left, new(0, 0)).Most,
                    .. Rusanov.Solver.Flux(new(law, left, right, new(0, 0))),
                ],
                w
            );
        Tape custom = Compile(Gas),
            builtIn = Compile(euler);
        foreach (double[] r in Seeded.Draw(Uniform.Array[6], 500))
        {
            double[] states = [.. r.Select((value, i) => i % 3 == 1 ? 3 * value : Math.Exp(value))];
            Assert.Equal(builtIn.Evaluate(states), custom.Evaluate(states), (a, b) =>
                Math.Abs(a - b) < 1e-11 * (1 + Math.Abs(a))
            );
        }
    }

    [Theory]
    [InlineData(1, 1e-14)]
    [InlineData(2, 1e-12)]
    [InlineData(3, 1e-10)]
    [InlineData(4, 0.03)]
    [InlineData(6, 0.03)]
    [InlineData(8, 0.03)]
    public void SpeedsEncloseTheEigenvaluesTightlyInAnyUnits(int size, double slack)
    {
        Expr[] entries = Expr.Symbols(size * size);
        var spectrum = new Spectrum(entries);
        var tape = new Tape([spectrum.Range().Least, spectrum.Range().Most, spectrum.MayBeComplex()], entries);
        foreach (double[] r in Seeded.Draw(Uniform.Array[size * size + size + 1], 300))
        {
            // A symmetric matrix, with its variables and its speeds in wild units.
            var symmetric = Matrix<double>.Build.Dense(size, size, (i, j) => r[i * size + j] + r[j * size + i]);
            double[] eigenvalues = [.. symmetric.Evd().EigenValues.Select(value => value.Real)],
                units = [.. r[(size * size)..].Select(value => Math.Pow(1e6, value))];
            double[] matrix =
                [.. symmetric.MapIndexed((i, j, value) => value * units[i] / units[j] * units[^1]).ToRowMajorArray()],
                found = tape.Evaluate(matrix);
            double scale = eigenvalues.Max(Math.Abs),
                roundOff = Math.Min(slack, 1e-10);
            Assert.InRange((eigenvalues.Min() - found[0] / units[^1]) / scale, -roundOff, slack);
            Assert.InRange((found[1] / units[^1] - eigenvalues.Max()) / scale, -roundOff, slack);
            Assert.Equal(0, found[2]);
            Assert.Null(ComplexSpeeds.Find(matrix, size));
        }

        Assert.Equal([0, 0, 0], tape.Evaluate(new double[size * size]).Select(Math.Abs));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(8)]
    public void ClearlyComplexEigenvaluesAreDoubtedAndFound(int size)
    {
        Expr[] entries = Expr.Symbols(size * size);
        var doubt = new Tape([new Spectrum(entries).MayBeComplex()], entries);
        double[][] matrices =
        [
            .. Seeded
                .Draw(Uniform.Array[size * size], 300)
                .Where(r =>
                    Matrix<double>
                        .Build.DenseOfRowMajor(size, size, r)
                        .Evd()
                        .EigenValues.Any(value => value.Imaginary > 0.15)
                ),
        ];
        Assert.NotEmpty(matrices);
        Assert.All(matrices, matrix =>
            Assert.True(doubt.Value(matrix) == 1 && ComplexSpeeds.Find(matrix, size) is not null)
        );
    }

    [Fact]
    public void MagnetohydrodynamicsHasItsFastSpeedAndIsHyperbolicWhereWavesCoincide()
    {
        Expr[] u = Expr.Symbols(7);
        var tape = new Tape([Plasma.MaxSpeed(u, new(0, 0)), Plasma.HyperbolicityDoubt(u, new(0, 0))], u);
        Assert.InRange(Calculus.Order([Plasma.MaxSpeed(u, new(0, 0))]).Count(part => !part.IsConstant), 1, 1500);

        // Without a transverse field, and with sound as fast as the Alfvén wave, three speeds coincide.
        double[][] degenerate =
        [
            [0, 0, 0, 0, 0, 0, 0],
            [0, 0.1, 0.2, 0.3, 0, 0, Math.Log(0.75 * 0.75 / 2) / 2],
        ];
        foreach (double[] r in Seeded.Draw(Uniform.Array[7], 300).Concat(degenerate))
        {
            double rho = Math.Exp(r[0]),
                p = Math.Exp(2 * r[6]),
                field = 0.75 * 0.75 + r[4] * r[4] + r[5] * r[5],
                sum = (2 * p + field) / rho;
            double fastest =
                Math.Abs(r[1])
                + Math.Sqrt((sum + Math.Sqrt(Math.Abs(sum * sum - 8 * p * 0.75 * 0.75 / (rho * rho)))) / 2);
            double[] state =
                [rho, rho * r[1], rho * r[2], rho * r[3], r[4], r[5], p + (rho * r[1..4].Sum(v => v * v) + field) / 2],
                found = tape.Evaluate(state);
            Assert.InRange(found[0] / fastest, 1 - 1e-7, 1.05);
            Assert.Equal(0, found[1]);
            Assert.Null(Plasma.NotHyperbolic(state, [0], 0));
        }
    }

    [Fact]
    public void EulerAsUsersWriteItNeedsOneRootForItsSpeeds()
    {
        Law law = Case.Load(
            "brio-wu",
            "equation={type=custom, variables=[rho, m, E], flux=[m, m^2/rho + p, (E + p)*m/rho]}",
            "constants={p=0.4*(E - m^2/(2*rho))}",
            "initial={rho=1, m=0, E=1}"
        ).Problem.Law;
        List<Expr> parts = Calculus.Order([law.MaxSpeed(Expr.Symbols(3), new(0, 0))]);
        Assert.Single(parts, part => part.Op == Op.Sqrt);
        Assert.InRange(parts.Count(part => part.Operands.Length > 0), 1, 25);
    }

    [Fact]
    public void RewritingKeepsTheValueOfAFormula()
    {
        Expr[] u = Expr.Symbols(2);
        int cheaper = 0;
        foreach (int[] picks in Seeded.Draw(Gen.Int[0, 999].Array[24], 1000))
        {
            List<Expr> parts = [u[0], u[1], 3, Expr.Sin(u[0])];
            foreach (int[] pick in picks.Chunk(3))
            {
                Expr a = parts[^(1 + pick[1] % 3)],
                    b = parts[pick[2] % parts.Count],
                    divisor = parts[pick[2] % 4];
                parts.Add(
                    (pick[0] % 6) switch
                    {
                        0 => a + b,
                        1 => a - b,
                        2 => a * b,
                        3 => a / (2 * divisor),
                        4 => a / Expr.Pow(divisor, 3),
                        _ => -a / (1 + b * b),
                    }
                );
            }

            Expr cancelled = Algebra.Cancel(parts[^1]);
            cheaper += cancelled == parts[^1] ? 0 : 1;
            double[] values = new Tape([parts[^1], cancelled, Algebra.MergeDivisions([parts[^1]])[0]], u).Evaluate(
                1.3,
                -0.8
            );
            Assert.All(values, value => Assert.Equal(values[0], value, 1e-11 * (1 + Math.Abs(value))));
        }

        Assert.InRange(cheaper, 100, 1000);
    }

    [Fact]
    public void AConstantJacobianGivesConstantSpeeds()
    {
        var chain = new CustomLaw(["a", "b", "c", "d"], (u, _, _) => [u[1], u[0] + u[2], u[1] + u[3], u[2]]);
        Expr speed = chain.MaxSpeed(Expr.Symbols(4), new(0, 0));
        Assert.Equal((1 + Math.Sqrt(5)) / 2, speed.Value, 1e-10);
        Assert.True(chain.HyperbolicityDoubt(Expr.Symbols(4), new(0, 0)).IsZero);
    }

    [Fact]
    public void AStateThatIsNotHyperbolicIsNamed()
    {
        Assert.Contains(
            "not hyperbolic at rho = 1, m = 0, E = -1",
            Gas.NotHyperbolic([1, 0, -1], [0], 0),
            StringComparison.Ordinal
        );
        Assert.Null(Gas.NotHyperbolic([1e-6, 3e-6, 4.5e-6], [0], 0));
    }

    [Fact]
    public void RusanovCoversTheSpeedsInsideAJump()
    {
        Law law = Case.Load("buckley-leverett").Problem.Law;

        // Both sides have speed 0, and the fastest state between has 2.08.
        Assert.InRange(2 * Rusanov.Solver.Flux(new(law, [1], [0], new(0, 0)))[0].Value - 1, 2.05, 2.09);
    }

    [Fact]
    public void QuadratureFollowsTheDegreeOfTheFlux()
    {
        string[] names = ["acoustics", "traffic", "buckley-leverett"];
        Assert.Equal([5, 8, 10], names.Select(name => Case.Load(name).Problem.Law.QuadratureDegree(5)));
    }

    [Fact]
    public void WallsFlipTheVelocities()
    {
        static CustomLaw Sound(params string[] names) => new(names, (u, _, _) => [u[1], 4 * u[0]]);
        Assert.Equal([1, -1, 1], Gas.MirrorSigns!);
        Assert.Equal([1, -1, -1, -1, 1, 1, 1], Plasma.MirrorSigns!);
        Assert.Equal([-1, 1], Sound("u", "p").MirrorSigns!);
        Assert.Null(Sound("a", "b").MirrorSigns);
        Assert.Null(Case.Load("traffic").Problem.Law.MirrorSigns);
        Assert.Equal([-1, 1], Case.Load("acoustics", "equation.reflected=[p]").Problem.Law.MirrorSigns!);
    }

    [Fact]
    public void AMomentumAtRestHasAMagnitudeThatScalesWithItsUnit()
    {
        double plain = Gas.Magnitudes([1, 0, 2.5], new Site(0, 0))[1].Value;
        Assert.InRange(plain, 0.3, 3);
        Assert.Equal(1e3 * 1e-6, Gas.Magnitudes([1e3, 0, 2.5e3 * 1e-12], new Site(0, 0))[1].Value / plain, 1e-15);
    }

    [Theory]
    [InlineData("2", new double[] { 2, 0, 0, 2 }, 2)]
    [InlineData("[1, 3*p]", new double[] { 1, 0, 0, 15 }, 15)]
    [InlineData("[[2, 1e6], [1e-6, 2]]", new[] { 2, 1e6, 1e-6, 2 }, 3)]
    public void DiffusionIsAScalarADiagonalOrAMatrix(string diffusion, double[] matrix, double largest)
    {
        Law law = Case.Load("acoustics", $"equation.diffusion={diffusion}").Problem.Law;
        Assert.Equal(matrix, law.DiffusionMatrix([5, 7], new(0, 0)).Select(entry => entry.Value));
        Assert.Equal(largest, law.Diffusivity([5, 7], new(0, 0)).Value, 1e-14);
    }

    [Fact]
    public void ABoundReplacesTheDerivedSpeed() =>
        Assert.Equal(
            10,
            Case.Load("acoustics", "equation.max_speed=c*p").Problem.Law.MaxSpeed([5, 7], new(0, 0)).Value
        );

    [Fact]
    public void TermsOfTheWrongLengthOrSignAreRefused()
    {
        Assert.Equal(
            "equation.flux",
            Assert.Throws<InputException>(() => new CustomLaw(["a", "b"], (u, _, _) => [u[0]])).Key
        );
        Assert.All<Expr[]>(
            [
                [1, 2],
                [-1],
            ],
            diffusion =>
                Assert.Throws<InputException>(() =>
                    new CustomLaw(["a"], (u, _, _) => u) { Diffusion = (_, _, _) => diffusion }.DiffusionMatrix(
                        [1],
                        new(0, 0)
                    )
                )
        );
    }
}
