using static Longstep.Tests.Problems;

namespace Longstep.Tests;

public sealed class AccuracyTests
{
    private static readonly TimeSettings Accurate = new()
    {
        End = 0.25,
        Steps = 40,
        Nodes = 5,
    };

    [Theory]
    [InlineData(1, 64, NumericalFlux.Roe)]
    [InlineData(2, 32, NumericalFlux.Hllc)]
    [InlineData(3, 16, NumericalFlux.Rusanov)]
    [InlineData(4, 8, NumericalFlux.Hllc)]
    [InlineData(7, 3, NumericalFlux.Roe)]
    public void AGasConvergesAtOrderPPlusOneAndCapturingLeavesItAlone(int degree, int elements, NumericalFlux flux)
    {
        Problem On(int count) => DensityWave(Mesh.Uniform(0, 1, count, degree), Accurate) with { Flux = flux };
        Solution coarse = On(elements).Run(),
            fine = On(2 * elements).Run();
        Assert.InRange(Math.Log2(coarse.Errors["rho"].L2 / fine.Errors["rho"].L2), degree + 0.7, degree + 1.6);
        Assert.InRange(
            LargestDifference((On(elements) with { ShockCapturing = NoCapturing }).Run()["rho"], coarse["rho"]),
            0,
            1e-13
        );
    }

    [Theory]
    [InlineData(ImplicitOperator.Jacobian)]
    [InlineData(ImplicitOperator.SpectralRadius)]
    public void RusanovsFluxIsStableAtLongStepsWithEitherOperator(ImplicitOperator kind)
    {
        Problem problem = DensityWave(
            Mesh.Uniform(0, 1, 40, 5),
            new()
            {
                End = 1,
                Steps = 75,
                Nodes = 3,
            }
        ) with
        {
            Flux = NumericalFlux.Rusanov,
            Operator = kind,
        };
        Assert.InRange(problem.Run().Errors["rho"].Max, 0, 1e-4);
    }

    [Fact]
    public void ASmoothWaveThatEntersAnEmptyDomainIsNotTakenForAShock()
    {
        static double Signal(double t) => Math.Pow(Math.Sin(3 * Math.Max(t, 0)), 6);
        var problem = new Problem
        {
            Law = new AdvectionDiffusion(1),
            Mesh = Mesh.Uniform(0, 1, 10, 6),
            Initial = _ => [0],
            Exact = (x, t) => [Signal(t - x)],
            Left = Boundary.Data(Signal),
            Right = Boundary.Outflow,
            Time = new() { End = 2 },
        };
        Assert.InRange(problem.Run().Errors["u"].Max, 0, 1e-5);
    }

    [Fact]
    public void ASmoothWaveNearAVacuumKeepsItsOrder()
    {
        double Error(int elements) =>
            DensityWave(Mesh.Uniform(0, 1, elements, 4), Accurate with { Steps = 200 }, amplitude: 0.99)
                .Run()
                .Errors["rho"]
                .L2;
        Assert.InRange(Math.Log2(Error(24) / Error(48)), 4.7, 5.6);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void NeighboursAHundredTimesApartConserveAndConvergeAtFullOrder(int degree)
    {
        double Error(int pairs)
        {
            var mesh = new Mesh(
                Enumerable.Range(0, 2 * pairs + 1).Select(i => (i / 2 + i % 2 / 101.0) / pairs),
                degree
            );
            Solution solution = (
                DensityWave(mesh, new() { End = 0.1, Tolerance = 1e-10 }) with
                {
                    Operator = ImplicitOperator.Jacobian,
                }
            ).Run();
            Assert.InRange(LargestDifference(solution.Totals, [1, 1, 3]), 0, 1e-12);
            return solution.Errors["rho"].L2;
        }

        Assert.InRange(Math.Log2(Error(32) / Error(64)), degree + 0.7, degree + 1.4);
    }

    [Theory]
    [InlineData(1, 32)]
    [InlineData(2, 24)]
    [InlineData(7, 12)]
    [InlineData(9, 11)]
    public void AnyElementCountResolvesAViscousWave(int elements, int degree)
    {
        static double[] Exact(double x, double t) =>
            [Math.Exp(-0.04 * Math.PI * Math.PI * t) * Math.Sin(2 * Math.PI * (x + t))];
        var problem = new Problem
        {
            Law = new AdvectionDiffusion(-1, 0.01),
            Mesh = Mesh.Uniform(0, 1, elements, degree),
            Initial = x => Exact(x, 0),
            Exact = Exact,
            Time = Accurate,
        };
        Assert.InRange(problem.Run().Errors["u"].Max, 0, 1e-10);
    }

    [Fact]
    public void NavierStokesConvergesToBeckersShock()
    {
        var law = new NavierStokes(0.02, prandtl: 0.75, gasConstant: 1);
        Func<double, double, double[]> exact = ExactSolutions.Becker(law, mach: 2, speed: 0.3);
        Boundary At(double x) =>
            Boundary.Data([.. Enumerable.Range(0, 3).Select(Func<double, double> (c) => t => exact(x, t)[c])]);
        double Error(int elements) =>
            new Problem
            {
                Law = law,
                Mesh = Mesh.Uniform(-0.5, 0.5, elements, 3),
                Initial = x => exact(x, 0),
                Left = At(-0.5),
                Right = At(0.5),
                Exact = exact,
                Time = new() { End = 0.1, Tolerance = 1e-9 },
            }
                .Run()
                .Errors["rho"]
                .L2;
        Assert.InRange(Math.Log2(Error(80) / Error(160)), 3.6, 4.6);
    }

    [Theory]
    [InlineData(Method.SdcSi, ShockMethod.PerssonPeraire, 40)]
    [InlineData(Method.SdcSi, ShockMethod.Auto, 40)]
    [InlineData(Method.Si1_2, ShockMethod.Auto, 200)]
    [InlineData(Method.TvdRk3, ShockMethod.Auto, 900)]
    [InlineData(Method.Ars443, ShockMethod.PerssonPeraire, 900)]
    public void AClosedTubeConservesToRoundOff(Method method, ShockMethod capturing, int steps)
    {
        using var simulation = new Simulation(
            Sod(37, 4) with
            {
                Left = Boundary.Wall,
                Right = Boundary.Wall,
                ShockCapturing = new() { Method = capturing },
                Time = new()
                {
                    End = 0.5,
                    Steps = 2 * steps,
                    Method = method,
                    Nodes = 4,
                },
            }
        );
        double[] before = simulation.Totals();
        simulation.Finish();
        foreach (IReadOnlyList<double> after in new[] { simulation.Totals(), simulation.Snapshot().Totals })
        {
            Assert.Equal(before[0], after[0], 2e-13);
            Assert.Equal(before[2], after[2], 2e-13);
        }
    }

    [Fact]
    public void AGradedMeshHasTheRatioAndTheFocusAskedFor()
    {
        Mesh mesh = Mesh.Graded(-1, 3, 60, 2, grading: 50, focus: 0);
        double[] widths = [.. Enumerable.Range(0, 60).Select(mesh.Width)];
        Assert.InRange(widths.Max() / widths.Min(), 45, 55);
        Assert.InRange(Array.IndexOf(widths, widths.Min()) - mesh.Locate(0).Element, -1, 1);
    }
}
