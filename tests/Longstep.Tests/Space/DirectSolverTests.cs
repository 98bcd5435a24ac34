using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Longstep.Tests;

/// <summary>
/// The direct solver against a dense one, whose matrix comes from the matrix-free operator: two implementations that
/// share only the coefficients.
/// </summary>
public sealed unsafe class DirectSolverTests
{
    private static readonly Law Coupled = new CustomLaw(["a", "b", "c", "d"], (u, _, _) =>
        [u[1], u[0] + 0.1 * u[2] * u[2], u[3], 2 * u[2] + 0.2 * u[1]]
    )
    {
        Diffusion = (u, _, _) => [0.01, 0.02, 0.01 * u[0] * u[0], 0],
        Source = (u, _, _) => [-30 * u[0] + u[1], u[0] - 20 * u[1], 0, -u[3] * u[3] * u[3]],
        SpeedBound = (_, _, _) => 2,
        Reflected = ["b", "d"],
    };

    [Theory]
    [InlineData("advection", 1)]
    [InlineData("advection", 6)]
    [InlineData("burgers", 2)]
    [InlineData("burgers", 32)]
    [InlineData("water", 3)]
    [InlineData("gas", 1)]
    [InlineData("gas", 5)]
    [InlineData("scalar gas", 4)]
    [InlineData("coupled", 3)]
    [InlineData("advection in a duct", 4)]
    [InlineData("advection in a sphere", 3)]
    [InlineData("water in a duct", 2)]
    [InlineData("gas in a duct", 3)]
    [InlineData("gas in a sphere", 2)]
    [InlineData("scalar gas in a duct", 3)]
    public void AgreesWithADenseSolve(string name, int degree) => Assert.All(Seeded.Draw(Gen.Int, 12), seed =>
        {
            var random = new Random(seed);
            Problem problem = RandomProblem(name, degree, random);
            using var simulation = new Simulation(problem with { Time = problem.Time with { Method = Method.SdcSi } });
            (DgSystem system, Layout layout) = (simulation.System, simulation.System.Space.Layout);
            double h = Math.Pow(10, -3 + 2 * random.NextDouble());
            IImplicitSolver solver = system.CreateSolver();
            solver.Factor(simulation.State.Span, 0.3, h, h);

            var frozen = new FrozenOperator(
                system.Space,
                simulation.Problem.Operator!.Value,
                system.Capturing,
                system.Source
            );
            frozen.Freeze(simulation.State.Pointer, 0.3, h, h);
            var krylov = new KrylovSpace(system.Space, frozen, system.Ranges);
            krylov.Factor(h);
            int[] places =
            [
                .. Enumerable
                    .Range(0, layout.Elements * layout.Stride)
                    .Select(i => layout.Index(i / layout.Stride, layout.Stride, i % layout.Stride)),
            ];
            Vector<double> Gather(Field field) => Vector<double>.Build.Dense(places.Length, i => field[places[i]]);
            Vector<double> Image(int? unit, double? t)
            {
                Field x = krylov.NewField(),
                    image = krylov.NewField();
                x[places[unit ?? 0]] = unit is null ? 0 : 1;
                krylov.Apply(x, image, t);
                return Gather(image);
            }

            Field b = layout.Pack(layout.Stride, (_, _) => random.NextDouble() - 0.5);
            Field given = krylov.NewField();
            krylov.Mixer.Add(given, b, frozen.Forcing is null ? 0 : h, frozen.Forcing ?? b);
            krylov.Mass?.Multiply(given.Pointer);
            Vector<double> known = Gather(given) - Image(null, 0.3);
            Vector<double> expected = Matrix<double>
                .Build.DenseOfColumnVectors(Enumerable.Range(0, places.Length).Select(j => Image(j, null)))
                .Solve(known);
            solver.Solve(b.Span);
            Assert.InRange((Gather(b) - expected).InfinityNorm(), 0, 1e-9 * expected.InfinityNorm());
        });

    private static IEnumerable<Boundary> KindsThatFollowTheState(Law law)
    {
        Condition Radiating(string name, int c) => Condition.Flux(name, (u, _, t) => 0.1 * u[c] * u[c] * u[0] - t);
        Condition Mixed(string name, int c) =>
            c % 2 == 0 ? Condition.Value(name, (u, _, _) => 0.5 + 0.4 * u[0]) : Radiating(name, c);
        yield return Boundary.Given([.. law.ConservedVariables.Select(Radiating)]);
        if (law is NavierStokes)
        {
            yield return Boundary.DrivenWall(t => t, t => 1 + t);
            yield return Boundary.Reservoir(_ => 1.5, t => 1.5 + t);
        }

        if (law is ShallowWater)
        {
            yield return Boundary.Reservoir(t => 1.5 + t);
            yield return Boundary.Given(Condition.Value("h", (_, _, t) => 1 + t));
        }
        else
        {
            yield return Boundary.Given([.. law.ConservedVariables.Select(Mixed)]);
        }

        if (law is NavierStokes or ShallowWater)
        {
            yield return Boundary.DrivenWall(t => t);
        }
    }

    private static Problem RandomProblem(string name, int degree, Random random)
    {
        (name, string shape) = name.Split(" in a ") is [var fluid, var vessel] ? (fluid, vessel) : (name, "");
        Func<double, double>? area = shape switch
        {
            "duct" => x => 1 + 0.5 * Math.Sin(4 * x),
            "sphere" => x => x * x,
            _ => null,
        };
        Law law = name switch
        {
            "advection" => new AdvectionDiffusion(-0.7, 0.01) { Area = area },
            "burgers" => new Burgers(0.003),
            "water" => new ShallowWater(1) { Area = area },
            "coupled" => Coupled,
            _ => new NavierStokes(0.01, gasConstant: 1) { Area = area },
        };
        int elements =
            random.Next(2) == 0
                ? random.Next(1, 4)
                : random.Next(1, (degree == 1 && law.Size == 1 ? 900 : 400) / (law.Size * (degree + 1)));
        double[] widths = [.. Enumerable.Range(0, elements).Select(_ => (0.2 + random.NextDouble()) / elements)];
        Func<double, double>[] values =
        [
            .. Enumerable.Range(0, law.Size).Select(Func<double, double> (c) => t => 1 + 0.1 * c + t),
        ];
        List<Boundary> kinds =
        [
            Boundary.Fixed,
            Boundary.Outflow,
            Boundary.Data(values),
            Boundary.Gradient(values),
            Boundary.Flux(values),
        ];
        kinds.AddRange(
            law is AdvectionDiffusion ? []
            : name == "gas" ? [Boundary.Wall, Boundary.IsothermalWall(2)]
            : [Boundary.Wall]
        );
        kinds.AddRange(KindsThatFollowTheState(law));
        bool isPeriodic = random.Next(3) == 0 && shape != "sphere";
        double phase = 6 * random.NextDouble();
        return new Problem
        {
            Law = law,
            Mesh =
                random.Next(3) == 0
                    ? Mesh.Uniform(0, 1, elements, degree)
                    : new Mesh(Enumerable.Range(0, elements + 1).Select(i => widths.Take(i).Sum()), degree),
            Initial = x =>
                [
                    .. Enumerable
                        .Range(0, law.Size)
                        .Select(c => (c == 1 ? 0 : 1) + 0.3 * Math.Sin(7 * x + phase + c) + 0.05 * Math.Sin(1e4 * x)),
                ],
            Left = isPeriodic ? Boundary.Periodic : kinds[random.Next(kinds.Count)],
            Right = isPeriodic ? Boundary.Periodic : kinds[random.Next(kinds.Count)],
            Operator = name == "scalar gas" ? ImplicitOperator.SpectralRadius : ImplicitOperator.Jacobian,
            ShockCapturing = Problems.NoCapturing,
            Time = new() { End = 1, Steps = 1 },
        };
    }
}
