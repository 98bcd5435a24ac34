using CsCheck;

namespace Longstep.Tests;

public sealed class KernelTests
{
    private static readonly Func<Expr, Expr, Expr>[] Operations =
    [
        (a, b) => a + b,
        (a, b) => a - b,
        (a, b) => a * b,
        (a, b) => a * b - a,
        (a, b) => b - a * b,
        (a, b) => a / (1 + b * b),
        (a, _) => -a,
        Expr.Min,
        Expr.Max,
        (a, b) => Expr.If(a < b | b >= 1, a, 2 * b),
        (a, b) => (a <= b & !(a > 0)) + b,
        (a, _) => Expr.Sqrt(1 + Expr.Abs(a)),
        (a, b) => Expr.Sin(a) * Expr.Cos(b),
        (a, _) => Expr.Exp(-a * a),
        (a, b) => Expr.Log(1 + a * a) + Expr.Tanh(b),
        (a, b) => Expr.Pow(1 + a * a, Expr.Sin(b)),
    ];

    [Fact]
    public void CompiledFormulasAgreeWithScalarArithmetic() => Assert.All(Seeded.Draw(Gen.Int, 60), seed =>
        {
            var random = new Random(seed);
            Expr[] symbols = Expr.Symbols(2);
            List<Expr> parts = [.. symbols, 0.75];
            while (parts.Count < 16)
            {
                parts.Add(
                    Operations[random.Next(Operations.Length)]
                        (parts[random.Next(parts.Count)], parts[random.Next(parts.Count)])
                );
            }

            Expr[] formulas = [.. parts[^4..]];
            using var team = new Team(1);
            var kernel = new Kernel<Arguments>(team, "Test", (k, arguments) =>
                k.ForRange(i =>
                    k[arguments.Outputs]
                        .Write(i * 4, Calculus.Substitute(formulas, symbols, k[arguments.Inputs].Read(i * 2, 2)))
                )
            );
            int lanes = Lanes.Count;
            Field points = Field.Of([.. Enumerable.Range(0, 6 * lanes).Select(_ => 4 * random.NextDouble() - 2)]),
                results = Field.Vectors(12);
            kernel.Run(team, 3, new() { Inputs = points, Outputs = results });
            var tape = new Tape(formulas, symbols);
            for (int point = 0; point < 3 * lanes; point++)
            {
                (int block, int lane) = Math.DivRem(point, lanes);
                double[] expected = tape.Evaluate(
                    points[2 * block * lanes + lane],
                    points[(2 * block + 1) * lanes + lane]
                );
                Assert.All(Enumerable.Range(0, 4), j =>
                    Assert.Equal(
                        expected[j],
                        results[(4 * block + j) * lanes + lane],
                        1e-11 * (1 + Math.Abs(expected[j]))
                    )
                );
            }
        });

    [Theory]
    [InlineData(double.NaN, 1)]
    [InlineData(1, double.NaN)]
    public void MinAndMaxPassOnANaNFromEitherSide(double a, double b)
    {
        using var team = new Team(1);
        var kernel = new Kernel<Arguments>(team, "Test", (k, arguments) => k.ForRange(_ =>
            {
                Address inputs = k[arguments.Inputs];
                k[arguments.Outputs].Write(0, [Expr.Min(inputs[0], inputs[1]), Expr.Max(inputs[0], inputs[1])]);
            }));
        Field pair = Field.Of([.. Enumerable.Repeat(a, Lanes.Count), .. Enumerable.Repeat(b, Lanes.Count)]);
        Field results = Field.Vectors(2);
        kernel.Run(team, 1, new() { Inputs = pair, Outputs = results });
        Assert.Equal([double.NaN, double.NaN], [results[0], results[Lanes.Count]]);
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(5000, true)]
    public void AKernelThatTheJitWouldNotOptimizeIsCaughtWhenItIsBuilt(int operations, bool isCaught)
    {
        using var team = new Team(1);
        _ = new Kernel<Arguments>(team, "Long", (k, arguments) =>
            k.ForRange(i =>
                k[arguments.Outputs][i] = Enumerable
                    .Range(0, operations)
                    .Aggregate(k[arguments.Inputs][i], (value, _) => Expr.Sqrt(value))
            )
        );
        Assert.Equal(isCaught ? ["Long"] : [], team.TooLarge);
    }

    [Theory]
    [InlineData("sod-paper", 32)]
    [InlineData("toro-3", 32)]
    [InlineData("viscous-shock", 32)]
    [InlineData("viscous-shock", 7)]
    [InlineData("lake-at-rest", 32)]
    [InlineData("brio-wu", 32)]
    public void NoKernelOfOursIsTooLarge(string example, int degree)
    {
        using var simulation = new Simulation(Case.Load(example, $"mesh.degree={degree}", "mesh.elements=9").Problem);
        simulation.Step();
        Assert.Empty(simulation.System.Space.Team.TooLarge);
    }

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(2, 1)]
    [InlineData(3, 1.664815)]
    [InlineData(5, 3.408837)]
    [InlineData(10, 9.995073)]
    [InlineData(15, 20.24847)]
    public void TheCflNumberHasThePublishedDelta(int degree, double delta) =>
        Assert.Equal(delta, ReferenceElement.Of(degree).Delta, 3e-7 * delta);

    [Theory]
    [InlineData("sod-paper")]
    [InlineData("toro-3")]
    [InlineData("wave-packet-viscous")]
    [InlineData("burgers-wave-packet")]
    [InlineData("viscous-shock")]
    [InlineData("dam-break")]
    [InlineData("fisher-kpp")]
    public void AStepAllocatesNothing(string example)
    {
        using var simulation = new Simulation(Case.Load(example).Problem);
        simulation.Step();
        simulation.Step();
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            simulation.Step();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // A collection that another test sets off adds this thread's unused buffer to its count, in one step.
        long[] bytes = [Allocated(), Allocated(), Allocated(), Allocated()];
        Assert.InRange(bytes.Count(count => count != 0), 0, 1);
        Assert.Equal(6, simulation.Statistics.Steps);
    }

    [Theory]
    [InlineData(ImplicitOperator.Jacobian)]
    [InlineData(ImplicitOperator.SpectralRadius)]
    public void ThreadsDoNotChangeABit(ImplicitOperator kind)
    {
        Problem problem = Problems.Sod(2203) with
        {
            Operator = kind,
            Time = new() { End = 2e-4 },
        };
        Assert.Equal(Math.Min(3, Environment.ProcessorCount), Choices.Threads(problem, 3));
        double[] Result(int threads)
        {
            using var simulation = new Simulation(problem, threads);
            simulation.Finish();
            return simulation.Save().Conserved;
        }

        Assert.Equal(Result(1), Result(3));
    }

    private struct Arguments
    {
        public required Vectors Inputs,
            Outputs;
    }
}
