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

    public static string Fraction(double cfl) =>
        double.IsNaN(cfl) ? "none"
        : cfl < 1 ? $"1/{1 / cfl:g4}"
        : $"{cfl:g4}";

    public static Plot ErrorPlot(string title, Ladder[] ladders) =>
        Draw(
            title,
            "L2 error",
            ladders,
            ladder => [.. ladder.Rungs.Select(rung => (rung.Cfl, rung.Error))],
            logY: true
        );

    public static Plot OrderPlot(string title, Ladder[] ladders) =>
        Draw(title, "observed order", ladders, ladder => ladder.Orders, logY: false);

    public double ErrorAt(double cfl) => Rungs.Find(rung => rung.Cfl == cfl)?.Error ?? double.NaN;

    private static Plot Draw(
        string title,
        string yLabel,
        Ladder[] ladders,
        Func<Ladder, (double, double)[]> points,
        bool logY
    ) =>
        StudyPlots
            .OverLog("CFL", yLabel, title, ladders.Select(ladder => new Curve(ladder.Label, points(ladder))), logY)
            .TickedAt(ladders.SelectMany(ladder => ladder.Rungs).Select(rung => rung.Cfl), Fraction);
}
