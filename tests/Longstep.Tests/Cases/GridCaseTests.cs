namespace Longstep.Tests;

public sealed class GridCaseTests
{
    /// <summary>A small valid case. Tests count on its line numbers.</summary>
    internal const string Gas = """
        [equation]
        type = "euler"
        [mesh]
        domain = [[0, 2], [0, 1]]
        elements = [4, 3]
        degree = 2
        [initial]
        rho = "1 + x*y"
        vx = 1
        vy = "y"
        p = 2
        [time]
        end = 1

        """;

    private const string Square = "mesh.domain=[[0, 1], [0, 1]]";

    private static readonly string[] Acoustics =
    [
        "equation={type=custom, variables=[p, a, b], flux_x=[a, p, 0], flux_y={p=b, b=p}}",
        "initial={p=x, a=0, b=0}",
    ];

    [Fact]
    public void ABoxIsReadDirectionByDirection()
    {
        Case source = Case.Parse(Gas, "output={probes=[[1, 0.5], [2, 1]], forces=[Top], average_from=0.5, every=0.5}");
        GridProblem problem = source.GridProblem!;
        Assert.Equal((2, 12, 2), (source.Dimensions, problem.Grid.Elements, problem.Grid.Degree));
        Assert.Equal([0, 0.5, 1, 1.5, 2], problem.Grid.Shape.Axes![0].Edges);
        Assert.Equal([1.75, 1, 0.5, 2], problem.Initial([1.5, 0.5]));
        Assert.Equal(problem.Grid.Boundaries, problem.Boundaries.Keys);
        Assert.All(problem.Boundaries.Values, side => Assert.Same(Boundary.Periodic, side));
        Assert.Equal(
            [
                [1, 0.5],
                [2, 1],
            ],
            source.ProbePoints
        );
        Assert.Equal(["top"], source.Forces);
        Assert.Equal([0.5, 1], source.OutputTimes);
        Assert.Equal(0.5, source.AverageFrom);
        Assert.Same(source.GridProblem!.Grid, source.Problem.Grid);
        Assert.Null(Case.Load("sod").GridProblem);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(8)]
    public void AChannelIsGradedTowardBothWalls(int count)
    {
        IReadOnlyList<Mesh> axes = Read(
            $"mesh.elements={count}",
            "mesh.grading=[1, 27]",
            "mesh.focus=[[], ends]"
        ).Grid.Shape.Axes!;
        Assert.True(axes[0].IsUniform);
        Assert.All(Enumerable.Range(0, count), i =>
            Assert.Equal(Math.Pow(3, Math.Min(i, count - 1 - i)), axes[1].Width(i) / axes[1].Width(0), 1e-12)
        );
        Assert.Equal(
            axes[1].Edges,
            Case.Parse(
                CaseFolder.Burgers,
                $"mesh.elements={count}",
                "mesh.grading=27",
                "mesh.focus=ends"
            ).Problem.Mesh.Edges
        );
    }

    [Theory]
    [InlineData(4, 2, "mesh.edges=[[], [0, 0.1, 1]]")]
    [InlineData(5, 2, "mesh.edges=[[], [0, 0.1, 1]]", "mesh.elements=5")]
    [InlineData(1, 2, "mesh.edges=[[0, 3], [0, 0.1, 1]]")]
    [InlineData(2, 2, "mesh.edges=[0, 0.1, 1]")]
    [InlineData(5, 6, "mesh.domain=", "mesh.edges=[[0, 3], [0, 0.1, 1]]", "mesh.elements=[5, 6]")]
    [InlineData(12, 9, "mesh.refine=3")]
    public void EdgesAndCountsCombine(int alongX, int alongY, params string[] settings) =>
        Assert.Equal([alongX, alongY], Read(settings).Grid.Shape.Counts!);

    [Fact]
    public void AMapBendsTheBox() => Assert.Equal([2.25, 2], Read("mesh.map=[x + y^2/4, 2*y]").Grid.Nodes(11)[^2..]);

    [Theory]
    [InlineData("sod")]
    [InlineData("river")]
    [InlineData("atmosphere")]
    [InlineData("viscous-shock")]
    [InlineData("brio-wu")]
    [InlineData("wave-packet-viscous")]
    [InlineData("nozzle")]
    public void ACaseMovesToThePlaneByItsDomainAndSides(string example)
    {
        Problem line = Case.Load(example).Problem;
        string domain = FormattableString.Invariant($"mesh.domain=[[{line.Mesh.Left}, {line.Mesh.Right}], [0, 1]]");
        GridProblem plane = Case.Load(
            example,
            domain,
            "boundary.default=periodic",
            "output.probes=",
            "mesh.focus="
        ).GridProblem!;
        double x = double.Lerp(line.Mesh.Left, line.Mesh.Right, 0.3);
        T[] Widened<T>(T[] values, T across) =>
            line.Law.Fluid is null ? values : [.. values[..2], across, .. values[2..]];

        Assert.Equal(Widened(line.Initial(x), 0), plane.Initial([x, 0.7]));
        Expr[] u = line.Law.ToConserved([.. line.Initial(x).Select(value => (Expr)value)]);
        Site onLine = new(x, 0.1),
            inPlane = new([x, 0.7], 0.1, [1, 0]);
        Assert.Equal(Widened(Values(line.Law.Flux(u, onLine)), 0), Values(plane.Law.Flux(Widened(u, 0), inPlane)));
        Assert.Equal(
            Widened(Values(line.Law.WholeSource(u, onLine)), 0),
            Values(plane.Law.WholeSource(Widened(u, 0), inPlane))
        );
        Assert.Equal(line.Law.Hydrostatics is null, plane.Law.Hydrostatics is null);
        Assert.Equal(line.Law.AreaAt?.Invoke([x]), plane.Law.AreaAt?.Invoke([x, 0.7]));
        Assert.Equal(line.Left.Rule?.GetType(), plane.Boundaries["left"].Rule?.GetType());
        Assert.Equal(line.Right.Rule?.GetType(), plane.Boundaries["right"].Rule?.GetType());
    }

    [Fact]
    public void AVelocityIsAVectorOfFormulas()
    {
        Law law = Read("equation={type=advection-diffusion, velocity=[-y, x*t]}", "initial={u=1}").Law;
        Site at = new([2, 3], 5, [1, 0]);
        Assert.Equal([-21, 70], Values(at.AlongAxes(along => law.Flux([7], along))));
    }

    [Fact]
    public void AVelocityOnALineMayChangeWithTime()
    {
        Problem problem = Case.Parse(
            CaseFolder.Burgers,
            "equation={type=advection-diffusion, velocity=2*t}",
            "exact.u=sin(2*pi*(x - t^2))",
            "mesh.degree=9",
            "time={end=0.7, tolerance=1e-8}"
        ).Problem;
        Assert.Equal(
            Math.Sin(2 * Math.PI * (0.3 - 0.49)),
            problem.Solve(cancellation: TestContext.Current.CancellationToken).Sample(0.3)[0],
            1e-6
        );
    }

    [Fact]
    public void ACustomLawHasAFluxAlongEachAxis()
    {
        Law law = Read([.. Acoustics, "equation.reflected=[[a, b]]", "equation.max_speed=1 + y"]).Law;
        Site at = new([0, 2], 0, [0, 1]);
        Assert.Equal([2, 1, 0, 3, 0, 1], Values(at.AlongAxes(along => law.Flux([1, 2, 3], along))));
        Assert.Equal([1, 2, -3], Values(law.Mirror([1, 2, 3], at)));
        Assert.Equal(3, law.MaxSpeed([1, 2, 3], at).Value);
    }

    [Fact]
    public void ASpongeDrawsTheConservedStateTowardItsTarget()
    {
        Law law = Read("sponge={rate=3*x, p=4}", "equation.source=[1, 0, 0]").Law;
        double[] target = [3, 3, 3, 4 / 0.4 + 3];
        double[] source = Values(law.WholeSource([1, 0, 0, 5], new Site([2, 1], 0, [1, 0])));
        Assert.Equal([1 + 6 * (target[0] - 1), 6 * target[1], 6 * target[2], 6 * (target[3] - 5)], source, (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
    }

    [Fact]
    public void ASpongeOnALineDampsAtItsRate()
    {
        Problem problem = Case.Parse(
            CaseFolder.Burgers,
            "initial.u=3",
            "sponge={rate=2, u=1}",
            "time.tolerance=1e-9"
        ).Problem;
        Assert.Equal(
            1 + 2 * Math.Exp(-2),
            problem.Solve(cancellation: TestContext.Current.CancellationToken).Sample(0.3)[0],
            1e-7
        );
    }

    [Fact]
    public void IntegralsTakeDerivativesOfAnyFormula()
    {
        GridProblem problem = Read(
            "constants={curl=dx(vy) - dy(rho*v), dx=3}",
            "output.integrals={a=rho*y, b=dx*curl}"
        );
        var at = new FieldPoint(problem.Law);
        Expr formula = problem.Integrals["b"](at);
        Assert.Equal(["a", "b"], problem.Integrals.Keys);
        Assert.Equal([0, 1], at.Derivatives.Select(derivative => derivative.Axis));
        Assert.Equal(
            [3, 4],
            new Tape([.. at.Derivatives.Select(derivative => derivative.Formula)], at.State).Evaluate(2, 4, 6, 50)
        );
        Assert.Equal(15, new Tape([formula], [.. at.Derivatives.Select(derivative => derivative.Symbol)]).Value(7, 2));
    }

    [Fact]
    public void TheNamesOfOtherAxesAreFreeOnALine() =>
        Assert.Equal(
            [15],
            Case.Parse(CaseFolder.Burgers, "constants={y=1, z=2, dx=3, dy=4, dz=5}", "initial.u=y+z+dx+dy+dz")
                .Problem.Initial(0)
        );

    [Fact]
    public void SidesAreNamedOrServedByTheDefault()
    {
        IReadOnlyDictionary<string, Boundary> sides = Read(
            "mesh={domain=[[0, 1], [0, 1], [0, 1]], elements=1, degree=1}",
            "initial.vz=z",
            "boundary={default=slip-wall, LEFT=wall, back=periodic, front=periodic}"
        ).Boundaries;
        Assert.Equal(
            [
                Boundary.Wall,
                Boundary.SlipWall,
                Boundary.SlipWall,
                Boundary.SlipWall,
                Boundary.Periodic,
                Boundary.Periodic,
            ],
            sides.Values
        );
    }

    [Theory]
    [InlineData("{rho=1 + y, vx=t, vy=x, p=rho}", new double[] { 4, 5, 2, 7 })]
    [InlineData("{rho=1, v=y, p=2}", new double[] { 1, 3, 0, 2 })]
    [InlineData("{type=wall, velocity=[y, 1]}", new double[] { 7, 5, 1, 1 })]
    [InlineData("exact", new double[] { 5, 6, 0, 8 })]
    public void DataOnASideSeeThePlaceTheTimeAndTheState(string side, double[] outside)
    {
        GridProblem problem = Read($"boundary.default={side}", "exact={rho=t, v=x*y, p=8}");
        Expr[] inner = problem.Law.ToConserved([7, 1, 1, 1]);
        var point = new BoundaryPoint
        {
            Law = problem.Law,
            Traits = null!,
            Key = "boundary.right",
            Normal = 1,
            X = 2,
            Area = 1,
            Width = 1,
            Length = 1,
            Start = inner,
            Inner = inner,
            Mean = inner,
            Diffusion = [],
            Site = new([2, 3], 5, [1, 0]),
        };
        Expr[] state = problem.Law.ToPrimitive(problem.Boundaries["right"].Rule!.Outside(point));
        Assert.Equal(outside, Values(state), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData("elements = [4, 3]", "elements = [4, 3, 2]", 5, "list of 3")]
    [InlineData("elements = [4, 3]", "elements = [4, []]", 5, "nothing along y")]
    [InlineData("[0, 1]]", "[0, 1, 2]]", 4, "a pair for each direction")]
    [InlineData("[0, 1]]", "[1, 0]]", 4, "left end must lie below")]
    [InlineData("[0, 1]]", "[0, 1], [0, 1], [0, 1]]", 4, "4 directions")]
    [InlineData("degree = 2", "degree = 2\nmap = ['x']", 7, "list of 2 formulas")]
    [InlineData("degree = 2", "degree = 2\nedges = [[], [0, 1]]", 5, "write [] in that place")]
    [InlineData("vy = \"y\"", "", 7, "initial.vy is missing")]
    [InlineData("vy = \"y\"", "vy = \"z\"", 10, "two dimensions")]
    [InlineData("vy = \"y\"", "vy = 0\nvz = 0", 11, "two dimensions")]
    [InlineData("vy = \"y\"", "v = 0", 10, "set twice")]
    [InlineData("vy = \"y\"", "vy = \"dx(x)\"", 10, "output.integrals")]
    [InlineData("\"euler\"", "\"euler\"\ngravity = [0, 0, -1]", 3, "3 components")]
    [InlineData("\"euler\"", "\"euler\"\nflux_y = 0", 3, "does not apply")]
    [InlineData("end = 1", "end = 1\n[boundary]\nleft = 'wall'\nright = 'wall'", 14, "lacks bottom, top")]
    [InlineData("end = 1", "end = 1\n[boundary]\ndefault = 'wall'\ntop = 'periodic'", 16, "boundary.bottom is not")]
    [InlineData("end = 1", "end = 1\n[boundary]\nback = 'wall'", 15, "two dimensions")]
    [InlineData("end = 1", "end = 1\n[boundary.botom]\ntype = 'wall'", 15, "Did you mean bottom?")]
    [InlineData("end = 1", "end = 1\n[boundary.default]\nvelocity = [1]", 15, "1 component")]
    [InlineData("end = 1", "end = 1\n[constants]\ny = 1", 15, "rename the constant")]
    [InlineData("end = 1", "end = 1\n[sponge]\nrate = 'x - 1'", 15, "0 or above")]
    [InlineData("end = 1", "end = 1\n[sponge]\np = 1", 14, "sponge.rate is missing")]
    [InlineData("end = 1", "end = 1\n[output]\nprobes = [0.1, 0.2, 0.3]", 15, "2 coordinates")]
    [InlineData("end = 1", "end = 1\n[output]\nprobes = [[1, 1],\n[1, 2]]", 16, "x = 1, y = 2")]
    [InlineData("end = 1", "end = 1\n[output]\nforces = ['wing']", 15, "left, right, bottom, top")]
    [InlineData("end = 1", "end = 1\n[output]\naverage_from = 1", 15, "before time.end")]
    [InlineData("end = 1", "end = 1\n[output.integrals]\na = 'dz(p)'", 15, "no dz()")]
    [InlineData("end = 1", "end = 1\n[output.integrals]\na = 'dx(dy(p))'", 15, "derivative of a derivative")]
    public void AMistakeIsNamedWithItsLine(string before, string after, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() =>
            Case.Parse(Gas.Replace(before, after, StringComparison.Ordinal))
        );
        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    [Theory]
    [InlineData("sod", "boundary.top=wall")]
    [InlineData("sod", "initial.vy=0")]
    [InlineData("sod", "initial.p=1 + y")]
    [InlineData("sod", "mesh.elements=[4, 4]")]
    [InlineData("sod", "mesh.map=[x, y]")]
    [InlineData("sod", "equation.gravity=[0, -1]")]
    [InlineData("sod", "output.probes=[[0.5, 0.5]]")]
    [InlineData("traffic", "equation.flux_y=0")]
    public void AKeyOfThePlaneIsRefusedOnALine(string example, string setting)
    {
        var error = Assert.Throws<InputException>(() => Case.Load(example, setting));
        Assert.Matches("one dimension|on a line", error.Cause);
        Assert.Equal("--set " + setting, error.File);
    }

    [Theory]
    [InlineData("equation.flux_y=", "flux_y is missing")]
    [InlineData("equation.flux=0", "are the same")]
    [InlineData("equation.flux_z=0", "two dimensions")]
    [InlineData("equation.reflected=[[a, a]]", "twice")]
    [InlineData("equation.reflected=[a]", "2 components")]
    [InlineData("equation.variables=[p, a, y]", "meaning of its own")]
    public void ACustomLawIsChecked(string setting, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read([Square, .. Acoustics, setting])).Cause);

    private static GridProblem Read(params string[] settings) => Case.Parse(Gas, settings).GridProblem!;

    private static double[] Values(Expr[] constants) => new Tape(constants, []).Evaluate();
}
