using static Longstep.Expr;

namespace Longstep.Tests.Grids;

/// <summary>Manufactured solutions. The equations are written out here, apart from the laws that they test.</summary>
public class OrderTests
{
    private const double Viscosity = 0.03,
        Prandtl = 0.7,
        Gamma = 1.4,
        Gravity = 2;

    public static TheoryData<string, int, int, bool> Runs()
    {
        TheoryData<string, int, int, bool> runs = [];
        foreach (
            string law in (string[])
                ["advection-diffusion", "burgers", "euler", "navier-stokes", "shallow-water", "custom"]
        )
        {
            runs.Add(law, 2, 3, false);
            runs.Add(law, 2, 4, true);
            if (law != "shallow-water")
            {
                runs.Add(law, 3, 3, law == "navier-stokes");
            }
        }

        runs.Add("navier-stokes", 2, 1, false);
        runs.Add("navier-stokes", 2, 2, false);
        runs.Add("navier-stokes", 3, 3, false);
        return runs;
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void TheErrorFallsWithTheDegreePlusOne(string law, int dimensions, int degree, bool isTwisted)
    {
        double Error(int elements)
        {
            Grid grid = Flows.Unit(dimensions, elements, degree);
            return LargestError(Manufactured(law, isTwisted ? Flows.Twisted(grid) : grid));
        }

        (int coarse, int fine) =
            dimensions == 3 ? (5, 10)
            : degree < 3 ? (16, 32)
            : (8, 16);
        Assert.InRange(
            Math.Log(Error(coarse) / Error(fine)) / Math.Log((double)fine / coarse),
            degree + 0.6,
            degree + 2
        );
    }

    [Fact]
    public void HighDegreesReachRoundOff()
    {
        GridProblem problem = Manufactured("navier-stokes", Flows.Unit(2, 4, 12));
        Assert.InRange(LargestError(problem), 0, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Viscosity)]
    public void AnAxisOfSymmetryKeepsTheOrder(double viscosity)
    {
        // A flow in space that is symmetric about the x axis, seen in the plane z = 0.
        (Expr[] x, Expr t) = (Symbols(3), Symbol());
        Expr squared = x[1] * x[1] + x[2] * x[2],
            wave = Sin(2 * Math.PI * x[0] - t) * Cos(3 * squared),
            outward = 0.2 * Cos(2 * Math.PI * x[0] + 2 * squared);
        Expr[] state = [1 + 0.2 * wave, 0.5 + 0.2 * wave, outward * x[1], outward * x[2], 1 + 0.1 * wave];
        Expr[] InPlane(Expr[] formulas, Expr[] at, Expr time) =>
            Calculus.Substitute([.. formulas[..3], formulas[4]], [.. x, t], [.. at, 0, time]);
        Expr[] residual = GasResidual(state, x, t, viscosity);
        PointTerm source = (_, at, time) => InPlane(residual, at, time);
        Law law =
            viscosity > 0
                ? new NavierStokes(viscosity, Prandtl)
                {
                    Dimensions = 2,
                    AreaAt = at => at[1],
                    SourceAt = source,
                }
                : new Euler
                {
                    Dimensions = 2,
                    AreaAt = at => at[1],
                    SourceAt = source,
                };
        PointFormula[] values =
        [
            .. Enumerable.Range(0, 4).Select(c => new PointFormula((_, at, time) => InPlane(state, at, time)[c])),
        ];
        double Error(int elements) =>
            LargestError(
                WithExact(law, Flows.Unit(2, elements, 4), InPlane(state, x[..2], t), x[..2], t) with
                {
                    Boundaries = new Dictionary<string, Boundary>
                    {
                        ["bottom"] = Boundary.SlipWall,
                        ["top"] = Boundary.DataAt(values),
                    },
                }
            );

        Assert.InRange(Math.Log2(Error(6) / Error(12)), 4.4, 6);
    }

    private static double LargestError(GridProblem problem) => problem.Solve().Errors.Values.Max(error => error.L2);

    private static GridProblem Manufactured(string name, Grid grid)
    {
        int dimensions = grid.Dimensions;
        (Expr[] x, Expr t) = (Symbols(dimensions), Symbol());
        Expr Wave(int shift) =>
            Sin(2 * Math.PI * Sum(dimensions, axis => (axis == shift % dimensions ? -1 : 1) * x[axis]) - t + shift);
        Expr[] velocity = Build(dimensions, axis => 0.6 + 0.2 * Wave(axis + 1));
        Expr[] Flow(Expr[] at) => Build(dimensions, axis => 1 + 0.3 * Sin(2 * Math.PI * at[(axis + 1) % dimensions]));
        Expr Bed(Expr[] at) => 0.1 * Sin(2 * Math.PI * at[0]) * Cos(2 * Math.PI * at[1]);
        Expr u = 1 + 0.2 * Wave(0);
        Expr[] Scalar(Func<int, Expr> flux) =>
            [Slope(u, t) + Sum(dimensions, axis => Slope(flux(axis) - Viscosity * Slope(u, x[axis]), x[axis]))];
        Expr[] state = name switch
        {
            "advection-diffusion" or "burgers" => [u],
            "euler" or "navier-stokes" => [u, .. velocity, 1 + 0.2 * Wave(5)],
            _ => [u, .. velocity],
        };
        Expr[] residual = name switch
        {
            "advection-diffusion" => Scalar(axis => Flow(x)[axis] * u),
            "burgers" => Scalar(_ => u * u / 2),
            "euler" => GasResidual(state, x, t, 0),
            "navier-stokes" => GasResidual(state, x, t, Viscosity),
            "custom" =>
            [
                Slope(u, t) + Sum(dimensions, axis => Slope(velocity[axis], x[axis])),
                .. Build(dimensions, i => Slope(velocity[i], t) + Slope(u * u, x[i])),
            ],
            _ =>
            [
                Slope(u, t) + Sum(2, axis => Slope(u * velocity[axis], x[axis])),
                .. Build(2, i =>
                    Slope(u * velocity[i], t)
                    + Sum(2, axis => Slope(u * velocity[i] * velocity[axis], x[axis]))
                    + Gravity * u * Slope(u + Bed(x), x[i])
                ),
            ],
        };
        PointTerm source = (_, at, time) => Calculus.Substitute(residual, [.. x, t], [.. at, time]);
        PointTerm Acoustic(int axis) =>
            (w, _, _) => [w[1 + axis], .. Build(dimensions, i => i == axis ? w[0] * w[0] : 0)];
        Law law = name switch
        {
            "advection-diffusion" => new AdvectionDiffusion(viscosity: Viscosity)
            {
                Dimensions = dimensions,
                VelocityAt = (at, _) => Flow(at),
                SourceAt = source,
            },
            "burgers" => new Burgers(Viscosity) { Dimensions = dimensions, SourceAt = source },
            "euler" => new Euler { Dimensions = dimensions, SourceAt = source },
            "navier-stokes" => new NavierStokes(Viscosity, Prandtl) { Dimensions = dimensions, SourceAt = source },
            "custom" => new CustomLaw(
                ["p", .. "uvw".Take(dimensions).Select(letter => $"{letter}")],
                [.. Enumerable.Range(0, dimensions).Select(Acoustic)]
            )
            {
                SourceAt = source,
            },
            _ => new ShallowWater(Gravity)
            {
                Dimensions = 2,
                BedAt = at => Bed([at[0], at[1]]).Value,
                SourceAt = source,
            },
        };
        return WithExact(law, grid, state, x, t);
    }

    private static GridProblem WithExact(Law law, Grid grid, Expr[] state, Expr[] x, Expr t)
    {
        var tape = new Tape(state, [.. x, t]);
        return new GridProblem
        {
            Law = law,
            Grid = grid,
            Initial = at => tape.Evaluate([.. at, 0]),
            Exact = (at, time) => tape.Evaluate([.. at, time]),

            // Long enough for the error to settle: sampled data start with none.
            Time = new() { End = 0.25 },
        };
    }

    private static Expr Slope(Expr formula, Expr symbol) => Calculus.Derive([formula], symbol)[0];

    private static Expr[] GasResidual(Expr[] state, Expr[] x, Expr t, double viscosity)
    {
        (Expr rho, Expr[] v, Expr p, int dimensions) = (state[0], state[1..^1], state[^1], x.Length);
        Expr energy = p / (Gamma - 1) + 0.5 * rho * Sum(dimensions, i => v[i] * v[i]);
        Expr divergence = Sum(dimensions, i => Slope(v[i], x[i]));
        Expr Stress(int i, int j) =>
            viscosity * (Slope(v[i], x[j]) + Slope(v[j], x[i]) - (i == j ? 2.0 / 3 * divergence : 0));
        Expr Heat(int j) => viscosity / Prandtl * Gamma / (Gamma - 1) * Slope(p / rho, x[j]);
        Expr Balance(Expr amount, Func<int, Expr> flux) =>
            Slope(amount, t) + Sum(dimensions, j => Slope(flux(j), x[j]));
        return
        [
            Balance(rho, j => rho * v[j]),
            .. Build(dimensions, i => Balance(rho * v[i], j => rho * v[i] * v[j] + (i == j ? p : 0) - Stress(i, j))),
            Balance(energy, j => (energy + p) * v[j] - Heat(j) - Sum(dimensions, i => Stress(i, j) * v[i])),
        ];
    }
}
