namespace Longstep.Tests.Everyday;

/// <summary>What a run says of a case that is stated wrongly, or of a result that it has reason to doubt.</summary>
public sealed class WarningTests
{
    // The tests change this case, which is sound as it stands.
    private const string Plain = """
        [equation]
        type = "advection-diffusion"
        [mesh]
        domain = [0, 1]
        elements = 10
        degree = 4
        [initial]
        u = 1
        [boundary]
        left = "fixed"
        right = "outflow"
        [time]
        end = 0.1
        """;

    private const string Gas = "equation.type=euler",
        Breeze = "initial={rho=1, v=0.3, p=1}";
    private const string Water = "equation={type=shallow-water, gravity=1}",
        Stream = "initial={h=1, v=0.3}";
    private const string Porous = "equation={type=custom, variables=[u], flux=[0], diffusion=u}";

    private const string Sphere = "equation.source=[-2/x*rho*v, -2/x*rho*v^2, -2/x*v*(energy + p)]";

    /// <summary>Each warning, with the settings that must raise it, and those that mend the case.</summary>
    private static readonly Dictionary<string, Doubt> Doubts = new()
    {
        ["initial"] = new("does not resolve the initial u near x = ", ["initial.u=sin(150*x)"], ["initial.u=sin(5*x)"]),
        ["peak between nodes"] = new(
            "does not resolve the initial u near x = 0.4",
            ["initial.u=exp(-((x - 0.434)/0.002)^2)"],
            ["initial.u=exp(-((x - 0.434)/0.2)^2)"]
        ),
        ["bed"] = new(
            "does not resolve equation.bed",
            [Water, Stream, "equation.bed=0.01*sin(150*x)"],
            ["equation.bed=0.01*sin(5*x)"]
        ),
        ["area"] = new(
            "does not resolve equation.area",
            ["equation.area=1 + 0.01*sin(150*x)"],
            ["equation.area=1 + 0.01*sin(5*x)"]
        ),
        ["source"] = new(
            "does not resolve equation.source near x = 0.4",
            ["equation.source=exp(-((x - 0.435)/0.005)^2)"],
            ["equation.source=exp(-((x - 0.435)/0.1)^2)"]
        ),
        ["result"] = new(
            "does not resolve the result in * of *0 elements",
            ["initial.u=sign(sin(30*x))", "time.end=0.01"],
            ["initial.u=step(x - 0.53)"]
        ),
        ["rough gas"] = new(
            "does not resolve the result in",
            [Gas, "initial={rho=2 + sign(sin(30*x)), v=0.3, p=1}", "time.end=0.01"],
            ["initial.rho=2 + sign(x - 0.5)"]
        ),
        ["result at low degree"] = new(
            "does not resolve the result in",
            ["mesh.degree=2", "initial.u=sin(25*x)", "time.end=0.01"],
            ["initial.u=sin(2*x)"]
        ),
        ["uncaptured jump"] = new(
            "or shock_capturing.method = \"auto\"",
            ["initial.u=step(x - 0.5)", "shock_capturing.method=none"],
            ["initial.u=x^4"]
        ),
        ["idle value"] = new(
            "boundary.right gives u = 2* u = 1. No wave ever entered",
            ["boundary.right={u=2}"],
            ["equation.velocity=-1"]
        ),
        ["state outside"] = new(
            "only the state outside, and * waves enter",
            [Gas, Breeze, "boundary.left={rho=2, v=0.3, p=2}"],
            ["boundary.left={rho=1, v=0.3, p=1}"]
        ),
        ["boundary layer"] = new(
            "does not resolve the layer",
            ["equation.viscosity=1e-5", "boundary.right={u=2}"],
            ["equation.viscosity=0.1"]
        ),
        ["gradient"] = new(
            "gradient of u, which has no effect without diffusion",
            ["boundary.right={gradient=1}"],
            ["equation.viscosity=0.1"]
        ),
        ["count"] = new(
            "at the end of the run, boundary.right gives 1 condition (p), but 2 waves enter",
            [Gas, Breeze, "boundary.right={p=1 + 10*t}"],
            ["boundary.right={p=1 + 0.1*t}"]
        ),
        ["area jump"] = new(
            "the area jumps at x = 0.5",
            [Gas, Breeze, "equation.area=if(x < 0.5, 1, 2)"],
            ["equation.area=1 + x"]
        ),
        ["diffusion"] = new(
            "the diffusion is -* ill-posed",
            [Porous, "equation.source=-20", "boundary.left={flux=0}"],
            ["equation.source=-2"]
        ),
        ["pulse"] = new(
            "the step to t = 0.0325 is too long for what the boundary data or the source do",
            ["time.steps=40", "equation.source=if(0.031 < t < 0.0311, 1, 0)"],
            ["equation.source=t"]
        ),
        ["thin layer"] = new(
            "has a layer at x = 0.535* that",
            [Porous, "equation.diffusion=if(0.53 < x < 0.54, 1e-5, 0.01)"],
            ["equation.diffusion=if(0.5 < x < 0.6, 1e-5, 0.01)"]
        ),
        ["reaction"] = new(
            "the reaction in the jump * may move at a wrong speed",
            ["initial.u=step(0.3 - x)", "equation.source=-1000*u*(u - 1)*(u - 0.5)"],
            ["equation.source=-u*(u - 1)*(u - 0.5)"]
        ),
        ["sphere"] = new(
            "acts as an area that grows as r^2 from x = 0, but has changed the total energy",
            [
                Gas,
                Sphere,
                "mesh.elements=20",
                "initial={rho=1, v=0, p=if(x < 0.05, 650, 1e-6)}",
                "boundary={left=wall, right=outflow}",
                "time.end=0.3",
            ],
            ["initial={rho=1, v=0, p=1 + 0.1*exp(-30*x^2)}", "boundary={left=wall, right=wall}", "time.end=0.05"]
        ),
        ["unstable"] = new(
            "times as long as is surely stable",
            ["time={end=0.1, steps=1, method=lsrk4}"],
            ["time={end=0.1, steps=20, method=lsrk4}"]
        ),
    };

    public enum Layout
    {
        Line,
        LineOnGrid,
        Plane,
        BentPlane,
        Space,
    }

    // Shallow water has no third dimension.
    public static IEnumerable<TheoryDataRow<string, Layout>> EveryDoubt =>
        from name in Doubts.Keys
        from layout in Enum.GetValues<Layout>()
        where !(layout == Layout.Space && Doubts[name].Settings.Contains(Water))
        select new TheoryDataRow<string, Layout>(name, layout);

    public static TheoryData<string> Names => [.. Doubts.Keys];

    [Theory]
    [MemberData(nameof(EveryDoubt))]
    public void ADoubtfulResultSaysWhy(string name, Layout layout) =>
        Assert.Matches(
            Pattern(Doubts[name].Warning),
            string.Join('\n', Laid(layout, Doubts[name].Settings).Run().Warnings)
        );

    [Theory]
    [MemberData(nameof(EveryDoubt))]
    public void TheMendedCaseHasNoWarning(string name, Layout layout) =>
        AssertQuiet(Laid(layout, [.. Doubts[name].Settings, .. Doubts[name].Mend]));

    [Theory]
    [MemberData(nameof(Names))]
    public void SeveralProcessesSayTheSameWords(string name)
    {
        string[] Warnings(ProcessGroup processes) =>
            [.. (Laid(Layout.Plane, Doubts[name].Settings) with { Processes = processes }).Run().Warnings];
        string[] alone = Warnings(ProcessGroup.Alone);
        Assert.All(ThreadNetwork.Run(3, Warnings), shared => Assert.Equal(alone, shared));
    }

    [Theory]
    [InlineData("idle value")]
    [InlineData("pulse")]
    [InlineData("unstable")]
    [InlineData("sphere")]
    public void AResumedRunRemembersItsDoubts(string name)
    {
        Problem problem = Laid(Layout.Plane, Doubts[name].Settings);
        using var first = new Simulation(problem);
        first.Finish();
        using var resumed = Simulation.Resume(problem, first.Save());
        Assert.Equal(first.Snapshot().Warnings, resumed.Snapshot().Warnings);
    }

    [Fact]
    public void ErrorsAtTheShortestStepAddUp() =>
        Assert.Contains(
            Laid(
                    Layout.Line,
                    [
                        "equation.viscosity=0.003",
                        "initial.u=-sin(28*x)",
                        "boundary.left={u=sin(28*t)}",
                        "time={end=1, nodes=2}",
                    ]
                )
                .Run()
                .Warnings,
            warning => warning.Contains("accepted above time.tolerance", StringComparison.Ordinal)
        );

    // The grid operators avoid both kinds of step where they can, so one is reported to the run by hand.
    [Theory]
    [InlineData(1e-3, 1e-5, "")]
    [InlineData(1e-3, 0.01, "accepted above time.tolerance, with errors that add up to 0.01;")]
    [InlineData(1, 0, "steps up to CFL * were taken at a shock")]
    public void StepsAreDoubtedInEveryDimensionAndAfterAResume(double length, double unmetError, string warning) =>
        Assert.All(Enum.GetValues<Layout>(), layout =>
        {
            Problem problem = Laid(layout, ["initial.u=step(0.3 - x)", "time={end=0.002, steps=2}"]);
            using var first = new Simulation(problem);
            first.Step();
            var step = new PlannedStep(length, first.Time, IsRoutine: false, StepBound.Given);
            first.Run.Doubts.AfterStep(new(first.Run.Now.State, 0, step, unmetError, MetShock: true, UnstableRatio: 0));
            using var resumed = Simulation.Resume(problem, first.Save());
            resumed.Finish();
            Assert.Equal(warning == "" ? 0 : 1, resumed.Snapshot().Warnings.Count);
            Assert.Matches(Pattern(warning), string.Concat(resumed.Snapshot().Warnings));
        });

    [Theory]
    [InlineData(1, "außen")]
    [InlineData(-1, "inner wall")]
    public void OnAMeshFromAFileOnlyTheSideThatTheFlowLeavesIsDoubted(double outward, string side)
    {
        Solution solution = new Problem
        {
            Law = new AdvectionDiffusion { VelocityAt = (x, _) => Blocks.Scale(outward / Blocks.Dot(x, x), x) },
            Grid = Ring(),
            InitialAt = _ => [1],
            Boundaries = new Dictionary<string, Boundary>
            {
                ["außen"] = Boundary.Data(_ => 2),
                ["inner wall"] = Boundary.Data(_ => 2),
                ["default"] = Boundary.Outflow,
            },
            Time = new() { End = 0.5 },
        }.Run();
        Assert.Matches(
            Pattern($"boundary.{side} gives u = 2*No wave ever entered"),
            Assert.Single(solution.Warnings, warning => warning.StartsWith("boundary", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheDataOnAMeshFromAFileAreJudgedAlikeByAnyProcesses(bool areRough)
    {
        double wavenumber = areRough ? 100 : 1;
        string[] Warnings(ProcessGroup processes) =>
            [
                .. new Problem
                {
                    Law = new ShallowWater
                    {
                        BedAt = x => 0.01 * Math.Sin(wavenumber * x[1]),
                        AreaAt = x => areRough && x[0] > 0 ? 2 : 1 + 0.1 * x[1],
                    },
                    Grid = Ring().Refine(2),
                    InitialAt = x => [1 - 0.01 * Math.Sin(wavenumber * x[1]), 0, 0],
                    Boundaries = new Dictionary<string, Boundary> { ["default"] = Boundary.Wall },
                    Time = new() { End = 1e-3 },
                    Processes = processes,
                }
                    .Run()
                    .Warnings,
            ];
        string[] alone = Warnings(ProcessGroup.Alone);
        Assert.Matches(areRough ? "initial h.*equation.bed.*the area jumps" : "^$", string.Concat(alone));
        Assert.All(ThreadNetwork.Run(2, Warnings), shared => Assert.Equal(alone, shared));
    }

    [Theory]
    [InlineData("sin(3000*y)", true)]
    [InlineData("if((x - 0.5)^2 + (y - 0.5)^2 < 0.004, 2, 1)", false)]
    public void ALargeMeshIsJudgedByASample(string initial, bool isDoubted)
    {
        Problem problem = Case.Parse(
            Plain,
            "mesh={domain=[[0, 1], [0, 1]], elements=[100, 100], degree=3}",
            "boundary.default=periodic",
            $"initial.u={initial}",
            "time.end=1e-5"
        ).Problem;
        Assert.Equal(
            isDoubted,
            problem.Run().Warnings.Any(text => text.Contains("initial u", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void ARadiusAlongYBetweenWallsIsDoubtedToo()
    {
        Problem problem = Case.Parse(
            Plain,
            "equation={type=euler, source=[-2/y*rho*vy, -2/y*rho*vx*vy, -2/y*rho*vy^2, -2/y*vy*(energy + p)]}",
            "mesh={domain=[[0, 1], [0, 1]], elements=[1, 20], degree=4}",
            "initial={rho=1, vx=0, vy=0, p=if(y < 0.05, 650, 1e-6)}",
            "boundary={default=wall}",
            "time.end=0.3"
        ).Problem;
        Assert.Matches(Pattern("grows as r^2 from y = 0, but has changed"), string.Concat(problem.Run().Warnings));
    }

    [Fact]
    public void ARoundInclusionIsNoThinLayer() =>
        AssertQuiet(
            Case.Parse(
                Plain,
                Porous,
                "mesh={domain=[[0, 1], [0, 1]], elements=[10, 10], degree=4}",
                "boundary.default=periodic",
                "equation.diffusion=if((x - 0.55)^2 + (y - 0.5)^2 < 0.2501^2, 1e-5, 0.01)"
            ).Problem
        );

    [Theory]
    [InlineData("gives 1 condition (p), but * waves enter", Gas, "initial={rho=1, v=3, p=1}", "boundary.left={p=1}")]
    [InlineData("the diffusion is -1 at x = * ill-posed", Porous, "initial.u=-1")]
    [InlineData("the diffusion is -0.* at x = * ill-posed", Porous, "equation.diffusion=0.5 - x")]
    public void AnIllPosedStartIsRefusedInEveryDimension(string message, params string[] settings) =>
        Assert.All(Enum.GetValues<Layout>(), layout =>
            Assert.Matches(Pattern(message), Assert.Throws<InputException>(() => Laid(layout, settings).Run()).Message)
        );

    [Theory]
    [InlineData("time.steps=4")]
    [InlineData("initial={rho=1, v=0, p=if(x < 0.5, 2, 1)}", "mesh.degree=4", "time.steps=2", "time.end=0.2")]
    public void StepsFarTooLongForAShockAreDoubted(params string[] settings) =>
        Assert.Matches(
            Pattern("steps up to CFL * were taken at a shock"),
            Assert.Single(Case.Load("lax", settings).Problem.Run().Warnings)
        );

    [Theory]
    [InlineData("time.dt=0.1")]
    [InlineData("time.dt=0.5", "equation.type=burgers")]
    [InlineData("time.dt=0.02", "time.method=si1-2")]
    [InlineData("time.dt=0.1", "equation.velocity=-1", "boundary={left={u=7}, right=fixed}")]
    [InlineData("time.dt=0.05", Gas, "initial={rho=1, v=3, p=1}", "boundary.right={rho=2, v=3, p=2}")]
    public void DataDoNotLeakInWhereNoWaveEnters(params string[] settings)
    {
        Solution solution = Case.Parse(Plain, ["boundary.right={u=7}", "time.end=1", .. settings]).Problem.Run();
        Assert.All(solution[settings.Contains(Gas) ? "rho" : "u"], value => Assert.Equal(1, value, 1e-11));
        Assert.Contains("No wave ever entered", Assert.Single(solution.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("equation.source=if(0.031 < t < 0.032, 1, 0)")]
    [InlineData("time.steps=4", "equation.source=t")]
    [InlineData(Gas, Breeze, "boundary={left={rho=1, v=0.3}, right={p=1}}")]
    [InlineData(Gas, "initial={rho=1, v=3, p=1}", "boundary.right={p=1}")]
    public void ASoundResultHasNoWarning(params string[] settings) =>
        Assert.Empty(Case.Parse(Plain, settings).Problem.Run().Warnings);

    [Theory]
    [InlineData(
        "gives 1 condition (v), but 2 waves enter there, so it needs 2; add 1",
        Gas,
        Breeze,
        "boundary.left={v=0.3}"
    )]
    [InlineData(
        "gives 2 conditions (rho, p), but 1 wave enters there, so it needs 1; remove 1",
        Gas,
        Breeze,
        "boundary.right={rho=1, p=1}"
    )]
    [InlineData("gives 1 condition (q), but 2 waves enter", Water, "initial={h=1, v=3}", "boundary.left={q=3}")]
    [InlineData("has 3 conditions, but the law has only 2", Water, Stream, "boundary.left={h=1, v=0.3, q=0.3}")]
    [InlineData("v is not a conserved variable, so it has no flux", Water, Stream, "boundary.left={v={flux=0}}")]
    [InlineData("boundary.left mixes kinds", "boundary.left={type=outflow, u=1}")]
    [InlineData("boundary.left is not a finite number at t = 0", "boundary.left={u=1/t}")]
    [InlineData("a reservoir needs a gas or shallow water", "boundary.left={type=reservoir, u=1}")]
    [InlineData("give its rho and p, and nothing else", Gas, Breeze, "boundary.left={type=reservoir, p=1}")]
    [InlineData("only a wall has a velocity", Gas, Breeze, "boundary.left={type=outflow, velocity=1}")]
    [InlineData("has 2 components", Gas, Breeze, "boundary.left={type=wall, velocity=[1, 0]}")]
    [InlineData("temperature needs heat conduction", Gas, Breeze, "boundary.left={type=wall, temperature=1}")]
    [InlineData("the area is -* it must be above 0", "equation.area=x - 0.25")]
    [InlineData("the area is 0 at x = 0.5", "equation.area=if(abs(x - 0.5) < 0.01, 0, 1)")]
    [InlineData("the area changes too fast for the element around x = 0.55", "equation.area=if(x < 0.56, 1e-3, 1)")]
    [InlineData("equation.manning is -0.03", Water, Stream, "equation.manning=-0.03")]
    [InlineData("equation.manning does not apply to euler", Gas, Breeze, "equation.manning=0.03")]
    [InlineData(
        "with an area, the pressure in the flux of m must be known",
        "equation={type=custom, variables=[r, m], flux=[2*m, m^2/r + r], area=1 + x}",
        "initial={r=1, m=0}"
    )]
    public void ACaseThatCannotBeRunSaysWhy(string message, params string[] settings)
    {
        var error = Assert.Throws<InputException>(() => Case.Parse(Plain, settings).Problem.Run());
        Assert.Matches(Pattern(message), error.Message);
    }

    [Theory]
    [InlineData("as the case gives it", "sod-paper")]
    [InlineData("a shock or a shore must be followed at the pace of the wave of speed * at x = ", "lax")]
    [InlineData("the most that is stable for the wave", "acoustics", "time.method=tvd-rk3", "time.tolerance=0.1")]
    [InlineData("to meet time.tolerance", "acoustics")]
    [InlineData("to follow the boundary data or the source", "laser-flash")]
    [InlineData("since longer ones fail", "toro-3", "time.steps=2", "time.nodes=3")]
    public void ARunKnowsWhatLimitsItsStep(string limit, string name, params string[] settings)
    {
        List<string> limits = [];
        using var simulation = new Simulation(EverydayCaseTests.Load(name, settings));
        simulation.Finish(run => limits.Add(run.DescribeStepLimit()));
        Assert.Matches(Pattern(limit), string.Join('\n', limits));
    }

    /// <summary>Half a ring between the radii 1 and 2, with faces on x = 0.</summary>
    private static Grid Ring() => Grid.Load(Path.Combine(AppContext.BaseDirectory, "Data", "meshes", "ring-41.msh"), 3);

    private static void AssertQuiet(Problem problem) => Assert.Equal("", string.Join('\n', problem.Run().Warnings));

    /// <summary>The plain case with some settings, as a flow along x that is periodic across.</summary>
    private static Problem Laid(Layout layout, string[] settings)
    {
        int elements = Case.Parse(Plain, settings).Problem.Grid.Elements;
        string[] plane =
        [
            "mesh.domain=[[0, 1], [0, 1]]",
            $"mesh.elements=[{elements}, 2]",
            "boundary.default=periodic",
        ];
        string[] mesh = layout switch
        {
            Layout.Line => ["mesh.operators=line"],
            Layout.LineOnGrid => ["mesh.operators=grid"],
            Layout.Plane => plane,
            Layout.BentPlane => [.. plane, "mesh.map=[x, y + 0.1*x^2]"],
            _ => [.. plane, "mesh.domain=[[0, 1], [0, 1], [0, 1]]", $"mesh.elements=[{elements}, 2, 1]"],
        };
        return Case.Parse(Plain, [.. settings, .. mesh]).Problem;
    }

    /// <summary>A star stands for any text.</summary>
    private static string Pattern(string text) =>
        string.Join(".*", text.Split('*').Select(System.Text.RegularExpressions.Regex.Escape));

    private sealed record Doubt(string Warning, string[] Settings, string[] Mend);
}
