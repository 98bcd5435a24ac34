namespace Longstep.Cli;

/// <summary>Methods and their stability in words.</summary>
internal static class Describe
{
    public static string Method(TimeSettings time) =>
        !time.IsSdc
            ? Names.Of(time.Method)
            : $"{Names.Of(time.Method)}({time.PredictorStages},{time.CorrectorStages}), {time.Nodes} {Names.Of(time.Points)}, {Format.Count(time.Sweeps!.Value, "sweep")}";

    public static string Verdict(StabilityProperties stability) =>
        stability switch
        {
            { IsLStable: true } => "L-stable",
            { IsAStable: true } => "A-stable, not L-stable",
            { Angle: > 0 } => "A(alpha)-stable, not A-stable",
            _ => "conditionally stable",
        };

    /// <summary>With the digits that it takes to tell it from 90.</summary>
    public static string Angle(double degrees) =>
        Format.Number(degrees, degrees is > 89 and < 90 ? 3 + (int)Math.Min(9, -Math.Log10(90 - degrees)) + 1 : 3);

    public static string Bound(double value) => double.IsFinite(value) ? Format.Number(value, 4) : "none";
}
