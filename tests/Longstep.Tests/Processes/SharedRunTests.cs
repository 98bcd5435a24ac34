using Longstep.Tests.Grids;

namespace Longstep.Tests.Processes;

/// <summary>A run gives the same bits on any number of processes.</summary>
public sealed class SharedRunTests
{
    // A wall that moves in time, a reservoir, an outflow and an average, with a tolerance.
    private const string Channel = """
        equation = { type = "navier-stokes", viscosity = 0.01 }
        mesh = { domain = [[0, 2], [0, 1]], elements = [7, 5], degree = 3, map = ["x", "y + 0.05*sin(3*x)"] }
        initial = { rho = 1, vx = 0.1, vy = 0, p = "1 + 0.01*x*y" }
        time.end = 0.08
        [boundary]
        left = { type = "reservoir", rho = 1, p = 1.05 }
        right = { p = 1 }
        bottom = "wall"
        top = { type = "wall", velocity = ["0.2*sin(20*t)*x", 0] }
        [output]
        average_from = 0.03
        integrals.swirl = "(dx(vy) - dy(vx))^2"
        """;

    // A shore, a bed that jumps, friction, and an open side that must find its balance.
    private const string Shore = """
        equation = { type = "shallow-water", bed = "0.3*x + if(y > 0.5, 0.05, 0)", manning = 0.03 }
        mesh = { domain = [[0, 2], [0, 1]], elements = [8, 4], degree = 2 }
        initial = { h = "max(0, if(x < 0.5, 0.5, 0.3) - 0.3*x)", vx = 0, vy = 0 }
        boundary = { default = "wall", bottom = "outflow" }
        time.end = 0.1
        """;

    // A source with a pole on the axis, and one that is switched on inside a few elements.
    private const string Sources = """
        equation = { type = "euler", source = { rho = "-rho*vy/y", energy = "if((x - 0.2)^2 + y^2 < 0.03, 200, 0)" } }
        mesh = { domain = [[0, 2], [0, 1]], elements = [8, 4], degree = 3 }
        initial = { rho = 1, vx = 0, vy = 0, p = 1 }
        boundary = { default = "wall", right = "outflow" }
        time.end = 0.02
        """;

    // Steps that are far too long fail in a stage, and are taken again.
    private const string Retried = """
        equation.type = "euler"
        mesh = { domain = [[0, 1], [0, 1]], elements = 6, degree = 3 }
        initial = { rho = 1, vx = "if(x < 0.5, -4, 4)", vy = "sin(7*x)", p = "if(y < 0.3, 100, 0.01)" }
        boundary.default = "outflow"
        time = { end = 0.01, steps = 2, method = "ssprk43" }
        """;

    private static readonly Dictionary<string, Func<GridProblem>> Problems = new()
    {
        ["channel"] = () => Flows.Parse(Channel),
        ["shore"] = () => Flows.Parse(Shore),
        ["sources"] = () => Flows.Parse(Sources),
        ["retried"] = () => Flows.Parse(Retried),
        ["viscous blast"] = () => Flows.Blast(Flows.Unit(2, 6, 3), 1e-3) with { Time = new() { End = 0.03 } },
        ["turned hexahedra"] = () =>
            Flows.Blast(ShuffledShape.Of(Flows.Twisted(Flows.Unit(3, 3, 2), 0.02), 5)) with
            {
                Time = new() { End = 0.01 },
            },
        ["mesh file"] = () => Flows.Example("bow-shock", "mesh.degree=2", "time.end=0.01"),
        ["one periodic element across"] = () =>
            Flows.Blast(Grid.Box(Mesh.Uniform(0, 1, 5, 3), Mesh.Uniform(0.4, 0.6, 1, 3))),
        ["scattered pieces"] = Scattered,
    };

    [Theory]
    [InlineData("channel", 3)]
    [InlineData("viscous blast", 2, 3, 7, 16)]
    [InlineData("shore", 5)]
    [InlineData("sources", 3)]
    [InlineData("retried", 3)]
    [InlineData("turned hexahedra", 4)]
    [InlineData("mesh file", 3)]
    [InlineData("one periodic element across", 7)]
    [InlineData("scattered pieces", 3)]
    public void TheBitsDoNotDependOnTheProcesses(string name, params int[] counts)
    {
        Outcome alone = Solve(name, 1);
        Assert.True(name != "retried" || alone.Statistics.RejectedSteps > 0);
        foreach (int count in counts)
        {
            Outcome shared = Solve(name, count);
            Assert.Equal(alone.Statistics, shared.Statistics);
            Assert.Equal(alone.Numbers, shared.Numbers);
            Assert.Equal(alone.Nodes, shared.Nodes);
            Assert.Equal(alone.Warnings, shared.Warnings);
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e-3, 2)]
    public void ASmoothStepTakesOneReduction(double viscosity, int exchangesOfStage)
    {
        GridProblem problem = Flows.Blast(Flows.Unit(2, 8, 3), viscosity) with { Initial = x => [1, 0.1, 0, 1] };
        Traffic[] costs = ThreadNetwork.Run(2, processes =>
        {
            using var run = new GridSimulation(problem with { Processes = processes }, threads: 1);

            // The first steps grow to the stable length, where one estimate vouches for those that follow.
            for (int step = 0; step < 5; step++)
            {
                run.Step();
            }

            Traffic before = processes.Traffic;
            run.Step();
            return processes.Traffic - before;
        });

        // Five stages and the inspection, over two periodic cuts of 8 faces, with 4 variables at 4 points.
        int exchanges = 5 * exchangesOfStage + 1;
        Assert.All(costs, cost =>
            Assert.Equal(new(exchanges, exchanges, exchanges * 16 * 16 * sizeof(double), 1), cost)
        );
    }

    [Fact]
    public void BadDataOnOneProcessAreRefusedByAll()
    {
        GridProblem problem = Flows.Blast(Flows.Unit(2, 6, 2)) with
        {
            Initial = x => [1, 0, 0, x[0] > 0.9 && x[1] > 0.9 ? -1 : 1],
        };
        string alone = Assert.Throws<InputException>(() => new GridSimulation(problem)).Message;
        string[] shared = ThreadNetwork.Run(4, processes =>
            Assert.Throws<InputException>(() => new GridSimulation(problem with { Processes = processes })).Message
        );
        Assert.All(shared, message => Assert.Equal(alone, message));
    }

    [Fact]
    public void AStepThatFailsOnOneProcessFailsOnAll()
    {
        (string, double) Fail(ProcessGroup processes)
        {
            GridProblem problem = Flows.Parse(Retried, "shock_capturing.method=none") with { Processes = processes };
            using var run = new GridSimulation(problem);
            return (Assert.Throws<SimulationException>(() => run.AdvanceTo(1)).Message, run.Totals()[0]);
        }

        Assert.Single(ThreadNetwork.Run(3, Fail).Append(Fail(ProcessGroup.Alone)).Distinct());
    }

    [Fact]
    public void OneProcessCanStopAll()
    {
        long[] steps = ThreadNetwork.Run(3, processes =>
        {
            using var source = new CancellationTokenSource();
            using var run = new GridSimulation(Flows.Parse(Retried) with { Processes = processes });
            CancellationToken token = processes.Rank == 2 ? source.Token : default;
            Assert.Throws<OperationCanceledException>(() => run.AdvanceTo(1, _ => source.Cancel(), token));
            return run.Statistics.Steps;
        });
        Assert.Equal([1, 1, 1], steps);
    }

    [Fact]
    public void AProcessKeepsOnlyItsOwnPartOfAMeshFile() => ThreadNetwork.Run(3, processes =>
        {
            GridProblem problem = Problems["mesh file"]() with { Processes = processes };
            var shape = (SheddingShape)problem.Grid.Shape;
            double[][] before = [.. Enumerable.Range(0, shape.Elements).Select(problem.Grid.Nodes)];
            GridSolution solution = problem.Solve();
            solution.Sample(before[0][..2]);
            Assert.InRange(solution.Elements.Count, 1, shape.Elements / 2);
            Assert.False(shape.IsWhole);

            // The user's grid is as good as before.
            Assert.Equal(before, Enumerable.Range(0, shape.Elements).Select(problem.Grid.Nodes));
            return 0;
        });

    /// <summary>Islands that touch nothing, mixed up in their numbers.</summary>
    private static GridProblem Scattered()
    {
        const int Islands = 4;
        List<string> nodes = [];
        List<(int, int, string)> elements = [];
        for (int island = 0; island < Islands; island++)
        {
            nodes.AddRange(
                Enumerable
                    .Range(0, 9)
                    .Select(i => FormattableString.Invariant($"{0.25 * island + 0.1 * (i % 3)} {0.3 + 0.1 * (i / 3)}"))
            );
            string Nodes(params int[] corners) => string.Join(' ', corners.Select(corner => 9 * island + corner));
            int[] firstCorners = [1, 2, 4, 5];
            elements.AddRange(firstCorners.Select(i => (3, 1, Nodes(i, i + 1, i + 4, i + 3))));
            int[] rim = [1, 2, 3, 6, 9, 8, 7, 4, 1];
            elements.AddRange(rim.Zip(rim[1..], (from, to) => (1, 2, Nodes(from, to))));
        }

        (int, int, string)[] mixed = [.. elements];
        new Random(1).Shuffle(mixed);
        return Flows.Blast(MeshFiles.Parse(MeshFiles.Plane([.. nodes], mixed))) with
        {
            Boundaries = Flows.All(Boundary.Wall),
            Time = new() { End = 0.02 },
        };
    }

    private static GridSimulation ResumedHalfway(GridProblem problem)
    {
        using var first = new GridSimulation(problem, threads: 1);
        first.AdvanceTo(problem.Time.End / 2);
        return GridSimulation.Resume(problem, first.Save(), threads: 1);
    }

    private static Outcome Solve(string name, int count)
    {
        Outcome[] parts = ThreadNetwork.Run(count, processes =>
        {
            GridProblem problem = Problems[name]();
            problem = problem with { Processes = processes, Exact = (x, _) => problem.Initial(x) };
            double[][] corners =
            [
                .. problem
                    .Grid.Nodes(problem.Grid.Elements / 2)
                    .Chunk(problem.Grid.Dimensions)
                    .Where((_, node) => node % 3 == 0),
            ];

            using GridSimulation run = name == "channel" ? ResumedHalfway(problem) : new(problem, threads: 1);
            run.AdvanceTo(problem.Time.End);
            GridSolution solution = run.Snapshot();
            IEnumerable<string> open = problem.Grid.Boundaries.Where(
                (_, i) => run.Operators.System.Boundaries.Formulas[i] is not null
            );
            double[] numbers =
            [
                .. solution.Totals,
                .. run.Integrals(),
                .. open.Select(run.Load).SelectMany(load => load.Force.Append(load.HeatFlow)),
                .. corners.SelectMany(run.Sample),
                .. solution.Sample(problem.Law.Variables[0], corners),
                .. solution.Errors.Values.SelectMany(norms => new[] { norms.L1, norms.L2, norms.Max }),
            ];
            double[][] fields = [.. solution.Inner.Values, .. run.Average()?.Inner.Values ?? []];
            int nodes = problem.Grid.Cube.Nodes;
            return new Outcome(
                run.Statistics with
                {
                    Seconds = 0,
                },
                numbers,
                [
                    .. solution.Elements.Select(
                        (element, i) =>
                            (double[])
                                [
                                    element,
                                    solution.Shares[i],
                                    .. fields.SelectMany(field => field[(i * nodes)..((i + 1) * nodes)]),
                                ]
                    ),
                ],
                [.. solution.Warnings, run.Inner.DescribeStepLimit()]
            );
        });
        Assert.All(parts, part => Assert.Equal(parts[0].Numbers, part.Numbers));
        return parts[0] with { Nodes = [.. parts.SelectMany(part => part.Nodes).OrderBy(element => element[0])] };
    }

    private sealed record Outcome(RunStatistics Statistics, double[] Numbers, double[][] Nodes, string[] Warnings);
}
