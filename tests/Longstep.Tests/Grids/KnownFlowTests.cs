namespace Longstep.Tests.Grids;

/// <summary>Flows on the defaults, against exact solutions and published ones.</summary>
public class KnownFlowTests
{
    [Fact]
    public void TheCavityIsGhias()
    {
        GridSolution solution = Flows
            .Example("cavity", "mesh.elements=9", "time.end=10")
            .Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.All(ReferenceData.Rows("cavity-100.csv")[1..^1], row =>
            Assert.Equal(ReferenceData.Number(row[1]), solution.Sample(0.5, ReferenceData.Number(row[0]))[1], 0.01)
        );
    }

    // FLEXI is 0.4% and 21% low on as many nodes. The flow has planes of symmetry, so an eighth of the box tells all.
    [Fact]
    public void TaylorGreenKeepsItsEnergyAsWellAsFlexi()
    {
        using var run = new GridSimulation(
            Flows.Example(
                "taylor-green",
                "mesh.domain=[[0, \"pi\"], [0, \"pi\"], [0, \"pi\"]]",
                "mesh.elements=2",
                "boundary.default=slip-wall"
            )
        );
        foreach ((double time, double bound) in ((double, double)[])[(4, 0.004), (8, 0.21)])
        {
            run.AdvanceTo(time, cancellation: TestContext.Current.CancellationToken);
            double dns = ReferenceData
                .Rows("taylor-green.csv")
                .Select(row => Array.ConvertAll(row, ReferenceData.Number))
                .Single(row => row[0] == time)[1];
            Assert.Equal(1, 8 * run.Integrals()[0] / dns, bound);
        }
    }

    // PyClaw's error on 240² cells. This is a quarter of them, between the planes of symmetry.
    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(7)]
    public void TheExplosionIsAsSharpAsPyClaws(int degree) =>
        Assert.InRange(
            4
                * Flows
                    .Example(
                        "explosion",
                        "mesh.domain=[[0, 1], [0, 1]]",
                        "boundary.default=slip-wall",
                        $"mesh.degree={degree}",
                        $"mesh.elements={120 / (degree + 1)}"
                    )
                    .Solve(cancellation: TestContext.Current.CancellationToken)
                    .Errors["rho"]
                    .L1,
            0,
            9.2e-3
        );

    // Quirk's test, with the rows of the mesh made unequal in place of his bent middle line.
    [Fact]
    public void AStrongShockAlongTheMeshStaysStraight()
    {
        const string Duct = """
            equation = { type = "euler" }
            mesh = { domain = [[0, 400], [0, 20]], elements = [100, 5], degree = 3, map = ["x", "y + 1e-3*sin(pi*y/20)*cos(pi*x/4)"] }
            initial = { rho = "if(x < 10, 7.376, 1.4)*(1 + 1e-4*sin(pi*y))", vx = "if(x < 10, 4.861, 0)", vy = 0, p = "if(x < 10, 41.83, 1)" }
            boundary = { left = "fixed", right = "outflow", default = "slip-wall" }
            time = { end = 60 }
            """;
        GridSolution solution = Flows.Parse(Duct).Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution["vy"].Max(Math.Abs), 0, 0.02);
        Assert.Equal(7.376, solution.Sample(360, 7)[0], 0.1);
    }

    [Fact]
    public void CouetteFlowHasItsProfileDragAndHeat()
    {
        const string Couette = """
            equation = { type = "navier-stokes", viscosity = 0.2, gas_constant = 1, prandtl = 0.7 }
            mesh = { domain = [[0, 2], [0, 1]], elements = [1, 3], degree = 4 }
            initial = { rho = 1, vx = 0, vy = 0, p = 1 }
            time = { end = 40 }
            [boundary]
            left = "periodic"
            right = "periodic"
            bottom = { type = "wall", temperature = 1 }
            top = { type = "wall", velocity = [0.5, 0] }
            """;
        using var run = new GridSimulation(Flows.Parse(Couette));
        run.AdvanceTo(40, cancellation: TestContext.Current.CancellationToken);
        double[] middle = run.Sample(0.3, 0.4);
        Assert.Equal(0.2, middle[1], 1e-6);
        Assert.Equal(1 + 0.7 * 0.25 / 3.5 * (0.4 - 0.08), middle[3] / middle[0], 1e-6);
        BoundaryLoad floor = run.Load("bottom");
        Assert.Equal(2 * 0.2 * 0.5, floor.Force[0], 1e-6);
        Assert.Equal(-2 * middle[3], floor.Force[1], 1e-5);
        Assert.Equal(0.5 * floor.Force[0], floor.HeatFlow, 1e-6);
    }

    // The channel is turned and its mesh is sheared, so that the outlet lies along no axis.
    [Fact]
    public void PoiseuilleFlowLeavesAChannelUndisturbed()
    {
        const string Channel = """
            equation = { type = "navier-stokes", viscosity = 0.2 }
            constants = { along = "0.8*x + 0.6*y", across = "0.8*y - 0.6*x", speed = "4*across*(1 - across)", X = "x + 0.3*(1 - x)*y" }
            mesh = { domain = [[0, 1], [0, 1]], elements = 2, degree = 3, map = ["0.8*X - 0.6*y", "0.6*X + 0.8*y"] }
            exact = { rho = 1, vx = "0.8*speed", vy = "0.6*speed", p = "1000 + 1.6*(1 - along)" }
            boundary = { left = { rho = 1, vx = "0.8*speed", vy = "0.6*speed" }, right = { p = 1000 }, default = "wall" }
            time = { end = 3 }
            """;
        GridSolution solution = Flows.Parse(Channel).Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.All(solution.Shares, share => Assert.Equal(0, share));
        // Friction warms the gas by a thousandth, which the formula leaves out.
        Assert.InRange(solution.Errors["vx"].Max, 0, 2e-3);
        Assert.InRange(solution.Errors["vy"].Max, 0, 2e-3);
    }

    // Ahead of the plate the floor moves with the stream.
    [Fact]
    public void AFlatPlateHasBlasiussFriction()
    {
        const string Plate = """
            equation = { type = "navier-stokes", viscosity = 1e-4, prandtl = 0.72 }
            mesh = { edges = [[-0.6, -0.15, -0.03, 0, 0.03, 0.1, 0.25, 0.55, 1], [0, 0.012, 0.03, 0.07, 0.25, 1]], degree = 3 }
            initial = { rho = 1, vx = 1, vy = 0, p = 8 }
            boundary = { left = "fixed", bottom = { type = "wall", velocity = ["if(x < 0, 1, 0)", 0] }, default = { p = 8 } }
            time = { end = 3 }
            """;
        using var run = new GridSimulation(Flows.Parse(Plate));
        run.AdvanceTo(3, cancellation: TestContext.Current.CancellationToken);
        SurfacePoint[] points = Array.FindAll(run.Inner.Surface("bottom"), point => point.Position[0] > 0.4);
        Assert.NotEmpty(points);
        Assert.All(points, point =>
            Assert.Equal(0.664, 2 * point.Diffusive[1] * Math.Sqrt(1e4 * point.Position[0]), 0.03 * 0.664)
        );
    }

    // Thacker (1981): a plane surface circles in a paraboloid.
    [Fact]
    public void WaterCirclesInABowl()
    {
        const string Bowl = """
            equation = { type = "shallow-water", bed = "0.1*(x^2 + y^2)" }
            constants = { w = "sqrt(0.2*9.81)" }
            mesh = { domain = [[-2, 2], [-2, 2]], elements = 24, degree = 3 }
            exact = { h = "max(0.1 - 0.1*((x - 0.5*cos(w*t))^2 + (y - 0.5*sin(w*t))^2), 0)" }
            initial = { h = "max(0.1 - 0.1*((x - 0.5)^2 + y^2), 0)", vx = 0, vy = "0.5*w" }
            boundary = { default = "wall" }
            time = { end = "2*pi/w" }
            """;
        using var run = new GridSimulation(Flows.Parse(Bowl));
        double volume = run.Totals()[0];
        run.AdvanceTo(10, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(volume, run.Totals()[0], 1e-13);
        Assert.InRange(run.Snapshot().Errors["h"].L1 / volume, 0, 0.03);
    }

    [Fact]
    public void ADamBreaksOntoADryBedAcrossTheMesh()
    {
        const string Dam = """
            equation = { type = "shallow-water", gravity = 1 }
            constants = { s = "0.6*x + 0.8*y", c = "max(min((2 - s/max(t, 1e-9))/3, 1), 0)" }
            mesh = { domain = [[-1, 1], [-1, 1]], elements = 24, degree = 3 }
            exact = { h = "c^2", vx = "0.6*2*(1 - c)", vy = "0.8*2*(1 - c)" }
            boundary = { default = "exact" }
            time = { end = 0.3 }
            """;
        GridSolution solution = Flows.Parse(Dam).Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution["h"].Min(), 0, 1e-12);

        // The dam is 2.5 long, and on a line the error is about a quarter of the distance between nodes.
        Assert.InRange(solution.Errors["h"].L1, 0, 2.5 * 0.3 * 2 / 96);
    }

    [Fact]
    public void ARiverFindsItsNormalDepth()
    {
        const string River = """
            equation = { type = "shallow-water", bed = "0.001*(1000 - x)", manning = 0.03 }
            mesh = { domain = [[0, 1000], [0, 200]], elements = [8, 2], degree = 3 }
            initial = { h = 0, vx = 0, vy = 0 }
            boundary = { left = { qx = 2 }, right = { h = 1.46856 }, default = "wall" }
            time = { end = 9000 }
            """;
        double[] state = Flows.Parse(River).Solve(cancellation: TestContext.Current.CancellationToken).Sample(400, 70);
        Assert.Equal(1.46856, state[0], 1e-3);
        Assert.Equal(2, state[0] * state[1], 1e-3);
    }

    [Fact]
    public void HeatFindsItsRobinAndFluxBoundaries()
    {
        const string Plate = """
            equation = { type = "advection-diffusion", velocity = [0, 0], viscosity = 1 }
            mesh = { domain = [[0, 1], [0, 1]], elements = 3, degree = 3 }
            exact = { u = "1 + x + 2*y + x*y" }
            initial = { u = 0 }
            boundary = { left = "exact", right = { flux = "5*(u - 2 - 3*y) - 1 - y" }, bottom = { gradient = "2 + x" }, top = { flux = "-2 - x" } }
            time = { end = 3 }
            """;
        Assert.InRange(
            Flows.Parse(Plate).Solve(cancellation: TestContext.Current.CancellationToken).Errors["u"].Max,
            0,
            1e-6
        );
    }

    [Fact]
    public void APorousMediumSpreadsAsBarenblattSays()
    {
        const string Mound = """
            equation = { type = "custom", variables = ["u"], flux_x = 0, flux_y = 0, diffusion = "2*u", positive = ["u"] }
            mesh = { domain = [[-3, 3], [-3, 3]], elements = 16, degree = 3 }
            exact = { u = "max(0.2 - (x^2 + y^2)/16/sqrt(t + 0.3), 0)/sqrt(t + 0.3)" }
            time = { end = 1.5 }
            """;
        GridSolution solution = Flows.Parse(Mound).Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution.Errors["u"].L1 / solution.Totals[0], 0, 0.01);
        Assert.InRange(solution.Statistics.Steps, 1, 1000);
    }

    [Fact]
    public void AViscousShockLeavesTheGasAheadOfItAlone()
    {
        GridSolution solution = (
            Flows.Blast(Flows.Unit(2, 11, 4), viscosity: 1e-3) with
            {
                Time = new() { End = 0.015 },
            }
        ).Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution["p"].Min(), 0.09, 0.1001);
    }

    [Fact]
    public void ABriefSourceIsNotMissed()
    {
        const string Spill = """
            equation = { type = "advection-diffusion", velocity = [0.1, 0], viscosity = 1e-3, source = "if(abs(t - 3.3) < 0.001, 500, 0)*(1 + sin(2*pi*x)*cos(2*pi*y))" }
            mesh = { domain = [[0, 1], [0, 1]], elements = 6, degree = 4 }
            initial = { u = 0 }
            time = { end = 5 }
            """;
        Assert.Equal(1, Flows.Parse(Spill).Solve(cancellation: TestContext.Current.CancellationToken).Totals[0], 1e-6);
    }

    [Fact]
    public void AWaveCrossesIntoAnotherMaterial()
    {
        const string Layers = """
            equation = { type = "custom", variables = ["s", "mx", "my"], flux_x = ["mx/rho", "K*s", 0], flux_y = ["my/rho", 0, "K*s"] }
            constants = { rho = "if(x < 0, 1, 8)", K = "if(x < 0, 1, 2)", f = "exp(-100*(x + 0.5 - t)^2)" }
            mesh = { domain = [[-1, 1], [0, 0.1]], elements = [40, 1], degree = 5 }
            initial = { s = "f", mx = "f", my = 0 }
            exact = { s = "if(x < 0, f + 0.6*exp(-100*(-x + 0.5 - t)^2), 0.8*exp(-100*(2*x + 0.5 - t)^2))" }
            boundary = { left = "outflow", right = "outflow", default = "wall" }
            time = { end = 1 }
            """;
        Assert.InRange(
            Flows.Parse(Layers).Solve(cancellation: TestContext.Current.CancellationToken).Errors["s"].Max,
            0,
            1e-3
        );
    }

    [Fact]
    public void SixteenVariablesRunOnOptimizedKernels()
    {
        string[] names = ["rho", "mx", "my", "mz", "E", .. Enumerable.Range(1, 11).Select(i => $"c{i}")];
        PointTerm Flux(int axis) =>
            (u, _, _) =>
            {
                Expr velocity = u[1 + axis] / u[0],
                    p = 0.4 * (u[4] - 0.5 * (u[1] * u[1] + u[2] * u[2] + u[3] * u[3]) / u[0]);
                return
                [
                    .. u.Select(
                        (own, c) =>
                            c == 0
                                ? u[1 + axis]
                                : own * velocity
                                    + (
                                        c == 1 + axis ? p
                                        : c == 4 ? p * velocity
                                        : 0
                                    )
                    ),
                ];
            };
        GridProblem gas = Flows.Blast(Flows.Unit(3, 4, 3)) with { Flux = NumericalFlux.Rusanov };
        using var run = new GridSimulation(
            gas with
            {
                Law = new CustomLaw(names, [Flux(0), Flux(1), Flux(2)])
                {
                    Positive = u => [u[0], u[4] - 0.5 * (u[1] * u[1] + u[2] * u[2] + u[3] * u[3]) / u[0]],
                },
                Initial = x =>
                    gas.Initial(x) is var state
                        ? [state[0], 0, 0, 0, state[4] / 0.4, .. Enumerable.Repeat(0.5 * state[0], 11)]
                        : [],
            }
        );
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        GridSolution custom = run.Snapshot();
        Assert.Empty(run.Operators.System.Space.Team.TooLarge);
        Assert.InRange(Flows.LargestDifference(custom["rho"], custom["c7"].Select(amount => 2 * amount)), 0, 1e-9);
        Assert.InRange(
            custom["rho"]
                .Zip(gas.Solve(cancellation: TestContext.Current.CancellationToken)["rho"], (a, b) => Math.Abs(a - b))
                .Average(),
            0,
            0.02
        );
    }

    [Theory]
    [InlineData("shock_capturing.method=persson-peraire", "one dimension only")]
    [InlineData("mesh.elements=16000", "GB of memory")]
    [InlineData("mesh.map=[\"x + 0.9*sin(4*x)\", \"y\"]", "folds over")]
    [InlineData("boundary.left={p=1, rho=1, vx=-0.1}", "remove 2")]
    [InlineData("initial.p=x", "must be above 0")]
    public void WhatCannotRunIsRefusedAtOnce(string setting, string cause)
    {
        GridProblem problem = Flows.Example("explosion", "mesh.elements=6", setting);
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => new GridSimulation(problem)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AFailureSaysWhereItBegan()
    {
        GridProblem problem = Flows.Example(
            "explosion",
            "mesh.elements=10",
            "equation.source={energy=\"if(t > 0.01, sqrt((x - 0.7)^2 + (y + 0.5)^2 - 0.005), 0)\"}"
        );
        SimulationException failure = Assert.Throws<SimulationException>(() =>
            problem.Solve(cancellation: TestContext.Current.CancellationToken)
        );
        Assert.InRange(Flows.LargestDifference(failure.Point!, [0.7, -0.5]), 0, 0.2);
    }
}
