using System.Diagnostics;
using Longstep;
using Longstep.Benchmarks;

if (args is not [("native" or "avx2") and string pass, .. string[] rest])
{
    Console.Error.WriteLine("Start the benchmarks with bench/run, which builds what they need.");
    return 2;
}

var report = new Report(pass);
var races = new RaceRows(
    report,
    new Finalists(Path.Combine(Report.Root, "finalists.json"), reuses: rest.Contains("--reuse")),
    isThorough: rest.Contains("--thorough")
);
(string Name, bool DependsOnVectors, Action Run)[] benchmarks =
[
    ("rk3", true, () => ExplicitRows.AgainstC(report)),
    ("custom", true, () => ExplicitRows.CustomLaw(report)),
    ("factor", true, () => BandRows.FactorAndSolve(report)),
    ("solve", true, () => BandRows.Solve(report)),
    ("kernels", true, () => KernelRows.Measure(report)),
    ("packet", true, races.Packet),
    ("viscous-packet", true, races.ViscousPacket),
    ("sod", true, races.Sod),
    ("shu-osher", true, races.ShuOsher),
    ("burgers", true, races.BurgersFront),
    ("viscous-shock", true, races.ViscousShock),
    ("threads", false, () => SizeRows.Threads(report)),
    ("scaling", false, () => SizeRows.Scaling(report)),
    ("startup", false, () => StartupRow.Measure(report)),
];

string[] names = [.. rest.Where(argument => argument[0] != '-')],
    known = [.. benchmarks.Select(benchmark => benchmark.Name)];
if (names.Except(known).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no row \"{unknown}\"; choose from {string.Join(", ", known)}.");
    return 2;
}

foreach (
    (string name, _, Action run) in benchmarks.Where(b =>
        names.Length > 0 ? names.Contains(b.Name) : b.DependsOnVectors || pass == "native"
    )
)
{
    var watch = Stopwatch.StartNew();
    try
    {
        run();
    }
    catch (Exception failure) when (failure is WrongAnswerException or SimulationException)
    {
        report.Fail(name, failure.Message);
    }

    Console.Error.WriteLine($"{name} took {watch.Elapsed.TotalSeconds:F1} s");
}

Console.WriteLine(report.Write());
return report.HasFailures ? 1 : 0;
