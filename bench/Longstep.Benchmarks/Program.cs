using System.Diagnostics;
using Longstep;
using Longstep.Benchmarks;

if (args is [ProcessJobs.Name, string job])
{
    ProcessJobs.Run(job);
    return 0;
}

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
(string Group, string Name, bool DependsOnVectors, Action Run)[] benchmarks =
[
    ("quick", "rk3", true, () => ExplicitRows.AgainstC(report)),
    ("quick", "custom", true, () => ExplicitRows.CustomLaw(report)),
    ("quick", "factor", true, () => BandRows.FactorAndSolve(report)),
    ("quick", "solve", true, () => BandRows.Solve(report)),
    ("quick", "kernels", true, () => KernelRows.Measure(report)),
    ("quick", "packet", true, races.Packet),
    ("quick", "viscous-packet", true, races.ViscousPacket),
    ("quick", "sod", true, races.Sod),
    ("quick", "shu-osher", true, races.ShuOsher),
    ("quick", "burgers", true, races.BurgersFront),
    ("quick", "viscous-shock", true, races.ViscousShock),
    ("quick", "threads", false, () => SizeRows.Threads(report)),
    ("quick", "scaling", false, () => SizeRows.Scaling(report)),
    ("quick", "startup", false, () => StartupRow.Measure(report)),
    ("grids", "compiling", false, () => GridSizeRows.Compiling(report)),
    ("grids", "grid-custom", true, () => GeneralityRows.CustomLaw(report)),
    ("grids", "gmsh", true, () => GeneralityRows.MeshFile(report)),
    ("grids", "grid-kernels", true, () => GridKernelRows.Measure(report)),
    ("grids", "grid-threads", false, () => GridSizeRows.Threads(report)),
    ("grids", "grid-scaling", false, () => GridSizeRows.Scaling(report)),
    ("long-steps", "wall-flows", true, () => LongStepRows.WallFlows(report)),
    ("long-steps", "atmosphere", true, () => LongStepRows.Atmosphere(report)),
    ("long-steps", "plate", true, () => LongStepRows.Plate(report)),
    ("long-steps", "packet-32", true, () => LongStepRows.Packet(report, 32)),
    ("long-steps", "packet-64", true, () => LongStepRows.Packet(report, 64)),
    ("long-steps", "auto", true, () => LongStepRows.ShocksAndTurbulence(report)),
    ("mpi", "mpi-speed", false, () => ProcessRows.Speed(report)),
    ("mpi", "mpi-memory", false, () => ProcessRows.Memory(report)),
    ("mpi", "mpi-traffic", false, () => ProcessRows.Traffic(report)),
    ("flexi", "flexi-euler", true, () => FlexiRows.Euler(report)),
    ("flexi", "taylor-green", true, () => FlexiRows.TaylorGreen(report)),
    ("flexi", "flexi-wall", true, () => FlexiWallRows.Measure(report)),
    ("athena", "explosion", true, () => AthenaRows.Explosion(report)),
    ("athena", "wave", true, () => AthenaRows.Wave(report)),
    ("athena", "tubes", true, () => AthenaRows.Tubes(report)),
];

string[] names = [.. rest.Where(argument => argument[0] != '-')],
    known = [.. benchmarks.SelectMany(benchmark => new[] { benchmark.Group, benchmark.Name }).Distinct()];
if (names.Except(known).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no row \"{unknown}\"; choose from {string.Join(", ", known)}.");
    return 2;
}

string[] groups = names.Length > 0 ? names : ["quick"];
foreach (
    (_, string name, _, Action run) in benchmarks.Where(b =>
        names.Contains(b.Name) || (groups.Contains(b.Group) && (b.DependsOnVectors || pass == "native"))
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
