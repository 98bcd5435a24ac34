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

    [Theory]
    [InlineData("does not resolve the initial u near x = 0.", "initial.u=sin(150*x)")]
    [InlineData("does not resolve equation.bed", Water, Stream, "equation.bed=0.01*sin(150*x)")]
    [InlineData("does not resolve equation.area", "equation.area=1 + 0.01*sin(150*x)")]
    [InlineData("does not resolve equation.source near x = 0.43", "equation.source=exp(-((x - 0.435)/0.003)^2)")]
    [InlineData("does not resolve the result in * of 10 elements", "initial.u=sign(sin(30*x))", "time.end=0.01")]
    [InlineData("or shock_capturing.method = \"auto\"", "initial.u=step(x - 0.5)", "shock_capturing.method=none")]
    [InlineData("boundary.right gives u = 2, * u = 1. No wave ever entered", "boundary.right={u=2}")]
    [InlineData("only the state outside, and 2 waves enter", Gas, Breeze, "boundary.left={rho=2, v=0.3, p=2}")]
    [InlineData("does not resolve the layer", "equation.viscosity=1e-5", "boundary.right={u=2}")]
    [InlineData("gradient of u, which has no effect without diffusion", "boundary.right={gradient=1}")]
    [InlineData(
        "at the end of the run, boundary.right gives 1 condition (p), but 2 waves enter",
        Gas,
        Breeze,
        "boundary.right={p=1 + 10*t}"
    )]
    [InlineData("the area jumps at x = 0.5.", Gas, Breeze, "equation.area=if(x < 0.5, 1, 2)")]
    [InlineData("the diffusion is -* ill-posed", Porous, "equation.source=-20", "boundary.left={flux=0}")]
    [InlineData(
        "the step to t = 0.05 is too long for what the boundary data or the source do",
        "time.steps=4",
        "equation.source=if(0.031 < t < 0.032, 1, 0)"
    )]
    [InlineData(
        "accepted above time.tolerance, with errors that add up to",
        "equation.viscosity=0.003",
        "initial.u=-sin(28*x)",
        "boundary.left={u=sin(28*t)}",
        "time={end=1, nodes=2}"
    )]
    [InlineData("has a layer at x = 0.535 that", Porous, "equation.diffusion=if(0.53 < x < 0.54, 0.001, 1)")]
    [InlineData(
        "the reaction in the jump * may move at a wrong speed",
        "initial.u=step(0.3 - x)",
        "equation.source=-1000*u*(u - 1)*(u - 0.5)"
    )]
    [InlineData(
        "acts as an area that grows as r^2 from x = 0, but has changed the total energy",
        Gas,
        "equation.source=[-2/x*rho*v, -2/x*rho*v^2, -2/x*v*(energy + p)]",
        "mesh.elements=20",
        "initial={rho=1, v=0, p=if(x < 0.05, 650, 1e-6)}",
        "boundary={left=wall, right=outflow}",
        "time.end=0.3"
    )]
    public void ADoubtfulResultSaysWhy(string warning, params string[] settings)
    {
        IReadOnlyList<string> warnings = Case.Parse(Plain, settings).Problem.Run().Warnings;
        Assert.Matches(Pattern(warning), string.Join('\n', warnings));
    }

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
    [InlineData("initial.u=sin(5*x)")]
    [InlineData("initial.u=step(x - 0.53)")]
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
    [InlineData("the diffusion is -1 at x = * ill-posed", Porous, "initial.u=-1")]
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

    /// <summary>A star stands for any text.</summary>
    private static string Pattern(string text) =>
        string.Join(".*", text.Split('*').Select(System.Text.RegularExpressions.Regex.Escape));
}
