using ScottPlot;

namespace Longstep.Cli;

internal sealed record Rung(double Cfl, Trial Trial)
{
    /// <summary>The L2 error of the first variable; NaN if the run failed.</summary>
    public double Error => Trial.Succeeded ? Trial.Errors.Values.First().L2 : double.NaN;
}

/// <summary>The runs of one method, each at half the CFL number of the one before.</summary>
internal sealed record Ladder(string Label, List<Rung> Rungs)
{
    /// <summary>The error that the mesh and round-off leave. Orders are read well above it.</summary>
    public double Floor { get; init; }

    /// <summary>The largest CFL number from which every run succeeded; NaN if the last one failed.</summary>
    public double StableFrom =>
        Enumerable.Reverse(Rungs).TakeWhile(rung => rung.Trial.Succeeded).LastOrDefault()?.Cfl ?? double.NaN;

    public (double Cfl, double Order)[] Orders =>
        [
            .. Rungs
                .Zip(Rungs.Skip(1))
                .Where(pair => pair.Second.Error > 30 * Floor && pair.First.Trial.Succeeded)
                .Select(pair => (pair.Second.Cfl, Math.Log2(pair.First.Error / pair.Second.Error))),
        ];

    public double Order => Orders is [.., var last] ? last.Order : double.NaN;

    private Curve Errors => new(Label, [.. Rungs.Select(rung => (rung.Cfl, rung.Error))]);

    public static string Fraction(double cfl) =>
        double.IsNaN(cfl) ? "none"
        : cfl < 1 ? $"1/{1 / cfl:g4}"
        : $"{cfl:g4}";

    public static Plot ErrorPlot(string title, Ladder[] ladders) =>
        StudyPlots
            .OverLog("CFL", "L2 error", title, ladders.Select(ladder => ladder.Errors))
            .TickedAt(Cfls(ladders), Fraction);

    public static Plot OrderPlot(string title, Ladder[] ladders) =>
        StudyPlots
            .OverLog(
                "CFL",
                "observed order",
                title,
                ladders.Select(one => new Curve(one.Label, one.Orders)),
                logY: false
            )
            .TickedAt(Cfls(ladders), Fraction);

    public double ErrorAt(double cfl) => Rungs.Find(rung => rung.Cfl == cfl)?.Error ?? double.NaN;

    private static IEnumerable<double> Cfls(Ladder[] ladders) =>
        ladders.SelectMany(ladder => ladder.Rungs).Select(rung => rung.Cfl);
}
