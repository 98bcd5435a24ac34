using CsCheck;
using static Longstep.Tests.Problems;

namespace Longstep.Tests;

/// <summary>Every case here states only the problem, the mesh and the end time.</summary>
public sealed class HardCaseTests
{
    // The peer is PyClaw Classic with the MC limiter, on as many cells as these cases have nodes.
    // The ratios are those of docs/shocks.md, and other vector widths may add 2% to them.
    [Theory]
    [InlineData("sod", 9.2e-4, 0.937)]
    [InlineData("toro-1", 1.25e-3, 0.815)]
    [InlineData("toro-3", 2.65e-2, 1.034)]
    [InlineData("toro-4", 1.00e-1, 1.135)]
    [InlineData("toro-5", 8.05e-3, 1.115)]
    [InlineData("shu-osher", 7.3e-2, 0.935)]
    [InlineData("blast-waves", 7.9e-2, 0.795)]
    public void ShocksAreAsSharpAsThePeersAndDoNotRing(string example, double peerError, double ratio)
    {
        Problem stated = Case.Load(example).Problem;
        Problem problem = stated with
        {
            ShockCapturing = new(),
            Time = new() { End = stated.Time.End },
            Exact = example switch
            {
                "shu-osher" => FineDensity("shu-osher-fine.csv"),
                "blast-waves" => FineDensity("blast-fine.csv"),
                _ => stated.Exact,
            },
        };
        Solution solution = problem.Run();
        Assert.Equal(example == "shu-osher" ? 960 : 480, solution.X.Count);
        Assert.InRange(solution.Errors["rho"].L1, 0, 1.02 * ratio * peerError);
        double exactVariation = Variation(
            Enumerable
                .Range(0, 9601)
                .Select(i =>
                    problem.Exact!(double.Lerp(problem.Mesh.Left, problem.Mesh.Right, i / 9600.0), solution.Time)[0]
                )
        );
        Assert.InRange(Variation(solution["rho"]) / exactVariation, 0.9, 1.1);
        Assert.InRange(solution.Statistics.Steps, 1, 1000);
    }

    [Theory]
    [InlineData("toro-2")]
    [InlineData("leblanc")]
    [InlineData("lax")]
    public void ExtremeTubesStayPositiveAndConverge(string example)
    {
        Problem problem = Case.Load(example).Problem;
        Solution coarse = problem.Run(),
            fine = (problem with { Mesh = problem.Mesh.Refine(3) }).Run();
        Assert.All(coarse["rho"].Concat(coarse["p"]), value => Assert.True(value > 0));
        Assert.InRange(fine.Errors["rho"].L1 / coarse.Errors["rho"].L1, 0, 0.55);
    }

    [Fact]
    public void RandomRiemannProblemsStayPositiveConserveAndConverge()
    {
        double[] gains = [.. Seeded.Draw(Gen.Int, 200).Select(ErrorRatioOfRandomProblem)];
        Assert.All(gains, gain => Assert.InRange(gain, 0, 0.75));

        // First order would give 1/8.
        Assert.InRange(gains.Average(), 0, 0.15);
    }

    private static double ErrorRatioOfRandomProblem(int seed)
    {
        var random = new Random(seed);
        double[] State()
        {
            double density = Math.Pow(1e5, random.NextDouble()),
                pressure = Math.Pow(1e5, random.NextDouble());
            return
            [
                density,
                (20 * random.NextDouble() - 10) * (random.Next(2) == 0 ? 1 : 0.1) * Math.Sqrt(1.4 * pressure / density),
                pressure,
            ];
        }

        double[] left = State(),
            right = State();
        (int degree, double jump) = (random.Next(1, 9), 0.45 + 0.1 * random.NextDouble());
        double end = 0.3 / FastestWave(left, right);
        double Error(int nodes)
        {
            using var simulation = new Simulation(
                Tube(left, right, jump, end, nodes / (degree + 1), degree) with
                {
                    Left = Boundary.Periodic,
                    Right = Boundary.Periodic,
                    Time = new() { End = end / 2 },
                }
            );
            double[] before = simulation.Totals();
            simulation.Finish();
            Solution solution = simulation.Snapshot();
            Assert.All(solution["rho"].Concat(solution["p"]), value => Assert.True(value > 0));
            double[] sizes = [before[0], Math.Sqrt(before[0] * before[2]), before[2]];
            Assert.All(Enumerable.Range(0, 3), c => Assert.Equal(before[c], simulation.Totals()[c], 1e-12 * sizes[c]));

            // Joined ends are a second Riemann problem, with the states the other way round.
            Func<double, double, double[]> inner = solution.Problem.Exact!,
                outer = ExactSolutions.Riemann(solution.Problem.Law, right, left);
            (double t, double edge, double mass) = (solution.Time, 0, 0);
            double[] misplaced = new double[solution.X.Count];
            for (int i = 0; i < misplaced.Length; i++)
            {
                // A self-similar solution has the mass (x - x0) rho - t rho v up to x, but for a constant.
                (edge, mass) = (edge + solution.Weights[i], mass + solution.Weights[i] * solution["rho"][i]);
                (double origin, double offset) =
                    edge < 0.25 ? (0.0, -jump * left[0])
                    : edge < 0.75 ? (jump, 0.0)
                    : (1.0, (1 - jump) * right[0]);
                double[] exact = origin == jump ? inner(edge, t) : outer(edge - origin, t);
                misplaced[i] = mass - offset - exact[0] * (edge - origin - t * exact[1]);
            }

            double median = misplaced.Order().ElementAt(misplaced.Length / 2);
            return misplaced.Zip(solution.Weights, (value, weight) => weight * Math.Abs(value - median)).Sum();
        }

        // The error is how far mass is out of place. The L1 error of a shell of gas would not fall until a cell is
        // thinner than the shell.
        return Error(480) / Error(60);
    }

    [Theory]
    [InlineData(0.5031)]
    [InlineData(0.50625)]
    [InlineData(0.5121)]
    public void AJumpInsideAnElementRunsAsWellAsOneOnAFace(double jump)
    {
        Problem problem = Tube([1, 0, 1], [0.125, 0, 0.1], jump, 0.2);
        Solution solution = problem.Run();
        Assert.Equal(jump + 0.125 * (1 - jump), solution.Totals[0], 1e-10);
        Assert.InRange(solution.Errors["rho"].L1, 0, 1.4 * Sod().Run().Errors["rho"].L1);
    }

    [Theory]
    [InlineData(NumericalFlux.Roe)]
    [InlineData(NumericalFlux.Hllc)]
    [InlineData(NumericalFlux.Rusanov)]
    public void EveryFluxRunsTorosTests(NumericalFlux flux) => Assert.All(Enumerable.Range(1, 5), number =>
        {
            Solution solution = (Case.Load($"toro-{number}").Problem with { Flux = flux }).Run();
            Assert.InRange(solution.Errors["rho"].L1 / solution.Totals[0], 0, 0.05);
        });

    [Theory]
    [InlineData("toro-2")]
    [InlineData("toro-3")]
    [InlineData("blast-waves")]
    public void AStepThatIsTooLongIsRetriedInShorterOnes(string example)
    {
        Solution solution = Case.Load(example, "time.steps=2", "time.nodes=3").Problem.Run();
        Assert.True(solution.Statistics.RejectedSteps > 0);
        Assert.All(solution["rho"].Concat(solution["p"]), value => Assert.True(value > 0));
    }

    [Theory]
    [InlineData(3, 32)]
    [InlineData(6, 32)]
    [InlineData(8, 64)]
    public void LongGivenStepsStaySharperThanThePapersViscosity(int nodes, int steps)
    {
        Solution solution = (
            Sod() with
            {
                Time = new()
                {
                    End = 0.2,
                    Steps = steps,
                    Nodes = nodes,
                },
            }
        ).Run();
        Assert.InRange(solution.Errors["rho"].L1, 0, 5.9e-3);
    }

    [Theory]
    [InlineData("time.steps=100")]
    [InlineData("time.cfl=5")]
    public void AFluxThatIsNotConvexKeepsItsEntropySolutionAtLongSteps(string setting)
    {
        Solution solution = Case.Load("buckley-leverett", setting).Problem.Run();
        Assert.InRange(solution.Errors["u"].L1, 0, 0.01);
        Assert.All(solution["u"], u => Assert.InRange(u, -0.03, 1.03));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    [InlineData(1e-2)]
    public void ACustomLawThatDividesByItsDepthSurvivesANearlyDryBed(double diffusion)
    {
        Solution solution = new Problem
        {
            Law = new CustomLaw(["h", "q"], (u, _, _) => [u[1], u[1] * u[1] / u[0] + 9.81 * u[0] * u[0] / 2])
            {
                Diffusion = (_, _, _) => [diffusion],
                Positive = u => [u[0]],
            },
            Mesh = Mesh.Uniform(0, 1, 50, 4),
            Initial = x => [x < 0.5 ? 2 : 0.002, 0],
            Left = Boundary.Wall,
            Right = Boundary.Wall,
            Time = new() { End = 0.3 },
        }.Run();
        Assert.All(solution["h"], h => Assert.InRange(h, 1e-9, 5));
        Assert.Equal(1.001, solution.Totals[0], 1e-12);
        Assert.InRange(solution.Statistics.Steps, 1, 2000);
    }

    [Theory]
    [InlineData(1e6, 1, 1)]
    [InlineData(1e-6, 1e-6, 1e3)]
    [InlineData(1.2, 1e3, 340)]
    public void UnitsChangeNeitherTheStepsNorTheResult(double density, double length, double speed)
    {
        foreach (Problem problem in new[] { Sod(30, 4), DensityWave(Mesh.Uniform(0, 1, 8, 7), new() { End = 1 }) })
        {
            Solution plain = problem.Run(),
                scaled = (
                    problem with
                    {
                        Mesh = Mesh.Uniform(0, length, problem.Mesh.Elements, problem.Mesh.Degree),
                        Initial = x =>
                            [
                                .. problem
                                    .Initial(x / length)
                                    .Zip([density, speed, density * speed * speed], (value, unit) => value * unit),
                            ],
                        Time = new() { End = problem.Time.End * length / speed },
                    }
                ).Run();
            Assert.Equal(plain.Statistics.Steps, scaled.Statistics.Steps);
            Assert.InRange(LargestDifference(plain["rho"], scaled["rho"].Select(value => value / density)), 0, 1e-8);
        }
    }

    [Theory]
    [InlineData(ShockMethod.Auto)]
    [InlineData(ShockMethod.PerssonPeraire)]
    public void ElementsAndFacesWhereEverythingIsZeroGiveNoNaN(ShockMethod method)
    {
        Problem problem = Tube([1], [0], 0.25, 0.5, 40, 4, new Burgers()) with
        {
            ShockCapturing = new() { Method = method },
        };
        Assert.InRange(problem.Run().Errors["u"].L1, 0, 0.01);
        Assert.All((problem with { Initial = _ => [0] }).Run()["u"], u => Assert.Equal(0, u));
    }

    [Fact]
    public void AShockThatFormsFromSmoothDataIsCaughtAndDoesNotStallTheSteps()
    {
        Solution solution = new Problem
        {
            Law = new Burgers(),
            Mesh = Mesh.Uniform(0, 1, 40, 5),
            Initial = x => [0.5 + Math.Sin(2 * Math.PI * x)],
            Time = new() { End = 1 },
        }.Run();

        // By then the characteristics from the rising half fill the period: u - 1/2 = sin(2π ξ) at x = ξ + u t.
        Assert.All(Enumerable.Range(-6, 13).Select(i => i / 100.0), origin =>
        {
            double u = 0.5 + Math.Sin(2 * Math.PI * origin);
            Assert.Equal(u, solution.Sample(origin + u)[0], 1e-3);
        });
        Assert.InRange(solution["u"].Max(), 0.9, 0.935);
        Assert.InRange(solution.Statistics.Steps, 1, 500);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-4)]
    [InlineData(1e-3)]
    public void StepsDoNotCollapseWhereViscosityBarelyResolvesAShock(double viscosity)
    {
        Solution solution = (Sod() with { Law = new NavierStokes(viscosity) }).Run();
        Assert.InRange(solution.Errors["rho"].L1, 0, 1.5e-3 + 0.5 * Math.Sqrt(viscosity));
        Assert.InRange(solution.Statistics.Steps, 1, 1000);
    }

    [Fact]
    public void StepsDoNotCollapseOnceShocksHaveDecayed()
    {
        Solution solution = (
            Sod(16, 3) with
            {
                Left = Boundary.Wall,
                Right = Boundary.Wall,
                Time = new() { End = 100 },
            }
        ).Run();
        Assert.InRange(solution.Statistics.Steps, 1, 15_000);
    }

    private static double FastestWave(double[] left, double[] right)
    {
        double Reach(double[] a, double[] b)
        {
            Func<double, double, double[]> exact = ExactSolutions.Riemann(new Euler(), a, b);
            double speed = new[] { a, b }.Max(s => Math.Abs(s[1]) + Math.Sqrt(1.4 * s[2] / s[0]));
            while (!exact(-speed, 1).SequenceEqual(a) || !exact(speed, 1).SequenceEqual(b))
            {
                speed *= 1.1;
            }

            return speed;
        }

        return Math.Max(Reach(left, right), Reach(right, left));
    }
}
