using System.Globalization;
using System.Text;

namespace Longstep.Tests;

public sealed class CaseTests : IDisposable
{
    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("steps = 10", "stpes = 10", 11, "Did you mean time.steps?")]
    [InlineData("steps = 10", "degree = 3", 11, "Did you mean mesh.degree?")]
    [InlineData("[time]", "[tmie]", 9, "Did you mean time?")]
    [InlineData("u = ", "w = ", 8, "Choose from: u")]
    [InlineData("burgers", "burger", 2, "Did you mean burgers?")]
    [InlineData("elements = 4", "elements = 4.5", 5, "whole number")]
    [InlineData("elements = 4", "elements = true", 5, "must be a number")]
    [InlineData("elements = 4", "elements = 2000000000", 5, "limit")]
    [InlineData("degree = 3", "degree = 33", 6, "from 1 to 32")]
    [InlineData("degree = 3", "", 3, "mesh.degree is missing")]
    [InlineData("[0, 1]", "[1, 0]", 4, "left end")]
    [InlineData("[0, 1]", "[0, 1, 2]", 4, "the two ends")]
    [InlineData("end = 1", "end = 1e999", 10, "finite")]
    [InlineData("end = 1", "end = 0,5", 10, "Decimals take a point")]
    [InlineData("end = 1", "end = 1/3", 10, "quotes")]
    [InlineData("end = 1", "end = 1\nend = 2", 11, "set twice, here and on line 10")]
    [InlineData("steps = 10", "steps = 10\ndt = 0.1", 12, "keep one")]
    [InlineData("[mesh]", "gamma = 1.4\n[mesh]", 3, "does not apply to burgers")]
    [InlineData("[mesh]", "flux = 'roe'\n[mesh]", 3, "godunov, rusanov")]
    [InlineData("[mesh]", "source = [1, 2]\n[mesh]", 3, "a list of 1")]
    [InlineData("[time]", "[boundary]\nleft = 'periodic'\nright = 'wall'\n[time]", 10, "both periodic")]
    [InlineData("[time]", "[boundary]\nleft = { u = 1, flux = 1 }\n[time]", 10, "just one")]
    [InlineData("[time]", "[boundary]\nleft = 'exact'\n[time]", 10, "[exact] has no formula for u")]
    [InlineData("[time]", "[output]\nevery = 1e-12\n[time]", 10, "limit")]
    [InlineData("[time]", "[output]\ntimes = [2]\n[time]", 10, "time.end")]
    [InlineData("[time]", "[output]\nprobes = [2]\n[time]", 10, "in the domain")]
    public void BadInputNamesFileLineAndFix(string good, string bad, int line, string fix)
    {
        var error = Assert.Throws<InputException>(() =>
            folder.Load(CaseFolder.Burgers.Replace(good, bad, StringComparison.Ordinal))
        );
        Assert.Contains($"case.toml:{line}: ", error.Message, StringComparison.Ordinal);
        Assert.Contains(fix, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("time.step=3", "Did you mean time.steps?")]
    [InlineData("steps=3", "Did you mean time.steps?")]
    [InlineData("time.steps", "KEY=VALUE")]
    [InlineData("time=3", "is a table")]
    [InlineData("time.method=rk3", "tvd-rk3")]
    [InlineData("time.nodes=17", "from 1 to 16")]
    [InlineData("constants.top_sped=2", "Did you mean top_speed?")]
    public void ABadSettingIsNamed(string setting, string fix)
    {
        var error = Assert.Throws<InputException>(() => Case.Load("traffic", setting));
        Assert.StartsWith($"--set {setting}: ", error.Message, StringComparison.Ordinal);
        Assert.Contains(fix, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ASettingReplacesItsRivals()
    {
        Assert.Equal(
            new TimeSettings
            {
                End = 0.2,
                Cfl = 0.5,
                Method = Method.TvdRk3,
            },
            Case.Load("sod-paper", "time.dt=1", "time.cfl=0.5", "time.method=tvd-rk3").Problem.Time
        );
        Assert.Equal([0, 0.25, 2], Case.Load("viscous-shock", "mesh.edges=[0,1/4,2]").Problem.Mesh.Edges);
        Assert.Equal(
            [0, 1, 2],
            Case.Load("sod-paper", "mesh.domain=", "mesh.edges=[0,1/4,2]", "mesh.elements=2").Problem.Mesh.Edges
        );
        Assert.Equal(
            new ShockCapturing(),
            Case.Load("sod-paper", "shock_capturing.method=auto").Problem.ShockCapturing
        );
        Assert.Equal(
            NumericalFlux.Hllc,
            Case.Parse(
                Examples.Text("sod-paper").Replace("gamma = 1.4", "numerical_flux = 'roe'", StringComparison.Ordinal),
                "equation.flux=hllc"
            ).Problem.Flux
        );
        Assert.IsType<Euler>(Case.Load("acoustic-wave", "equation.type=euler").Problem.Law);
        Assert.Null(Case.Load("lake-at-rest", "exact=").Problem.Exact);
    }

    [Fact]
    public void OutputTimesAreSortedTidyAndWithinTheRun()
    {
        Assert.Equal([0.1, 0.2, 0.3], Case.Parse(CaseFolder.Burgers, "time.end=0.3", "output.every=0.1").OutputTimes);
        Assert.Equal(1, Case.Parse(CaseFolder.Burgers, "output.every=1/3").OutputTimes[2]);
        Assert.Equal(
            [0.1, 0.5],
            Case.Parse(CaseFolder.Burgers + "[output]\ntimes = [0.5, 0, 0.9, 0.1, 0.5]", "time.end=0.6").OutputTimes
        );
    }

    [Fact]
    public void BoundariesOfEveryKindAreRead()
    {
        static Problem With(string left) => Case.Load("viscous-shock", $"boundary.left={left}").Problem;
        static string[] Demands(string left)
        {
            using var simulation = new Simulation(With(left));
            BoundaryFace end = simulation.System.Space.Ends[0];
            end.Load(simulation.State.Span, 2);
            return
            [
                .. end.Demands.Select(demand =>
                    $"{demand.Kind} {demand.Name} {end.Evaluate(end.TapeOf([demand.Wanted]))[0]}"
                ),
            ];
        }

        Assert.All(["wall", "slip-wall", "No_Slip_Wall", "{type=wall}"], name =>
            Assert.Same(Boundary.Wall, With(name).Left)
        );
        Assert.True(With("{ type = \"wall\", temperature = 300 }").Left.Rule is WallRule { IsDriven: true });
        Assert.Equal(["Value rho 1", "Value v 6", "Value p 1"], Demands("{p = -x, v = 3*t, rho = 1}"));
        Assert.Equal(["Flux rho 0", "Flux momentum 0", "Flux energy 4"], Demands("{flux = {energy = t^2}}"));
        Assert.Equal(["Gradient rho 0", "Gradient momentum 0", "Gradient energy 0"], Demands("{gradient = 0}"));
        Assert.Equal(
            ["Gradient energy 0", "Value rho 2", "Value momentum 5"],
            Demands("{rho = 2*rho, momentum = 3 + t, energy = {gradient = 0}}")
        );
    }

    [Fact]
    public void BoundariesDoNotAllocate()
    {
        folder.Write("series.csv", "time,rho\n0,1\n0.2,3\n1,2");
        using var simulation = new Simulation(
            folder.Load(Examples.Text("viscous-shock"), "boundary.left={file=series.csv, v=sin(t), p=1}").Problem
        );
        BoundaryFace[] ends = simulation.System.Space.Ends;
        Assert.Equal(3, ends[0].OutsideAt(simulation.State.Span, 0.2, isRough: false)[0]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (BoundaryFace end in ends)
        {
            end.OutsideAt(simulation.State.Span, 0.1, isRough: false);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void ASourceSeesBothKindsOfVariables()
    {
        Law law = Case.Load("sod-paper", "equation.source=[x*t, momentum + v, p + energy]").Problem.Law;
        Assert.Equal([35, 6, 18], law.Source!([2, 4, 14], 5, 7).Select(term => term.Value), (a, b) =>
            Math.Abs(a - b) < 1e-13
        );
    }

    [Fact]
    public void AVariableLeftOutOfExactIsNaN() =>
        Assert.Equal([double.NaN, 6, double.NaN], Case.Load("sod-paper", "exact.v=x*t").Problem.Exact!(2, 3));

    [Fact]
    public void AnErrorFromTheSolverIsPlacedAtItsKey()
    {
        InputException error = folder.Load(CaseFolder.Burgers).Locate(new InputException("bad.", "initial.u"));
        Assert.EndsWith("case.toml:8: bad.", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("utf-8", "\ufeff", "\r\n")]
    [InlineData("utf-16", "\ufeff", "\r\n")]
    [InlineData("utf-16BE", "", "\n")]
    [InlineData("latin1", "# Größe\r", "\r")]
    public void IdentityIsBlindToEncodingLayoutAndLocale(string encoding, string start, string lineEnd)
    {
        const string Other =
            "TIME = { Steps = 1.0D1, end = 1.0 } # note\ninitial.u = 'sin( 2 * pi * x )'\n[Mesh]\ndegree=3\nelements=4\ndomain=[0.0,\n1]\n[equation]\ntype='burgers'";
        CultureInfo culture = CultureInfo.CurrentCulture;
        var expected = Case.Parse(CaseFolder.Burgers, "time.end=0.5").Identity;
        try
        {
            CultureInfo.CurrentCulture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
            CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator = ",";
            string path = folder.Write(
                "other.toml",
                Encoding.GetEncoding(encoding).GetBytes(start + Other.ReplaceLineEndings(lineEnd))
            );
            Assert.Equal(expected, Case.Load(path, "time.end=0.5").Identity);
            Assert.Equal("0.25", Case.Load(path, "time.end=0.25").Identity["time.end"]);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Theory]
    [InlineData("#", 2_000_000, "")]
    [InlineData("[", 500_000, "")]
    [InlineData("{a=", 200_000, "")]
    [InlineData("{a=", 50_000, "}")]
    [InlineData("[", 50_000, "]")]
    public void HugeOrDeepFilesAreRefused(string opening, int count, string closing)
    {
        string value =
            string.Concat(Enumerable.Repeat(opening, count)) + "1" + string.Concat(Enumerable.Repeat(closing, count));
        Assert.Throws<InputException>(() => folder.Load($"{CaseFolder.Burgers}dt = {value}"));
        Assert.Throws<InputException>(() => Case.Load("sod-paper", $"time.dt={value}"));
    }

    [Fact]
    public void AnUnknownExampleGetsTheNearest() =>
        Assert.Contains(
            "Did you mean shu-osher?",
            Assert.Throws<InputException>(() => Case.Load("shu-oscher")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void TheDocsHaveTheCurrentSchemaAndEveryKey()
    {
        string docs = Path.Combine(AppContext.BaseDirectory, "docs"),
            reference = File.ReadAllText(Path.Combine(docs, "case-files.md"));
        Assert.Equal(CaseSchema.Json, File.ReadAllText(Path.Combine(docs, "case.schema.json")));
        Assert.All(CaseKeys.All.Select(key => key.Name.Split('.')[^1]).Where(name => name != "*"), name =>
            Assert.Matches($"`{name}`|{name} =", reference)
        );
        Assert.All(Examples.AllNames, name => Assert.Contains($"`{name}`", reference, StringComparison.Ordinal));
    }
}
