using static Longstep.Expr;

namespace Longstep.Tests.Grids;

/// <summary>Manufactured solutions. The equations are written out here, apart from the laws that they test.</summary>
public class OrderTests
{
    private const double Viscosity = 0.03,
        Prandtl = 0.7,
        Gamma = 1.4,
        Gravity = 2;

    // The order shows from about ten elements a wavelength on, which a periodic cube cannot afford. So the unit box
    // holds a part of a wave, and has the exact solution on its sides.
    private const double LongWave = 1.5;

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
            return LargestError(Manufactured(law, isTwisted ? Flows.Twisted(grid, 0.15, LongWave) : grid, LongWave));
        }

        int coarse =
            dimensions == 3 ? 2
            : degree < 3 ? 8
            : 4;
        Assert.InRange(Math.Log2(Error(coarse) / Error(2 * coarse)), degree + 0.6, degree + 2);
    }

    [Fact]
    public void HighDegreesReachRoundOff() =>
        Assert.InRange(
            LargestError(
                Manufactured("navier-stokes", Flows.Unit(2, 1, 12), LongWave) with
                {
                    Time = new() { End = 0.25, Tolerance = 1e-11 },
                }
            ),
            0,
            1e-9
        );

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
        double Error(int elements) =>
            LargestError(
                WithExact(
                    law,
                    Grid.Box(Mesh.Uniform(0, 0.5, elements, 4), Mesh.Uniform(0, 0.5, elements, 4)),
                    InPlane(state, x[..2], t),
                    x[..2],
                    t
                ) with
                {
                    Boundaries = new Dictionary<string, Boundary>
                    {
                        ["bottom"] = Boundary.SlipWall,
                        ["default"] = Given(InPlane(state, x[..2], t), x[..2], t),
                    },
                }
            );

        Assert.InRange(Math.Log2(Error(3) / Error(6)), 4.4, 6);
    }

    private static double LargestError(GridProblem problem) => problem.Solve().Errors.Values.Max(error => error.L2);

    private static GridProblem Manufactured(string name, Grid grid, double wavenumber)
    {
        int dimensions = grid.Dimensions;
        (Expr[] x, Expr t) = (Symbols(dimensions), Symbol());
        Expr Wave(int shift) =>
            Sin(wavenumber * Sum(dimensions, axis => (axis == shift % dimensions ? -1 : 1) * x[axis]) - t + shift);
        Expr[] velocity = Build(dimensions, axis => 0.6 + 0.2 * Wave(axis + 1));
        Expr[] Flow(Expr[] at) => Build(dimensions, axis => 1 + 0.3 * Sin(wavenumber * at[(axis + 1) % dimensions]));
        Expr Bed(Expr[] at) => 0.1 * Sin(wavenumber * at[0]) * Cos(wavenumber * at[1]);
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
            Boundaries = Flows.All(Given(state, x, t)),

            // Long enough for the error to settle: sampled data start with none.
            Time = new() { End = 0.25 },
        };
    }

    private static Boundary Given(Expr[] state, Expr[] x, Expr t) =>
        Boundary.DataAt([
            .. state.Select(own => new PointFormula(
                (_, at, time) => Calculus.Substitute([own], [.. x, t], [.. at, time])[0]
            )),
        ]);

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
