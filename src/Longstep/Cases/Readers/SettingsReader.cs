using System.Globalization;

namespace Longstep;

/// <summary>What ends a run.</summary>
internal enum Until
{
    End,
    Steady,
}

/// <summary>
/// Reads the sections that hold only numbers and choices: [time], [shock_capturing] and [output].
/// </summary>
internal static class SettingsReader
{
    public static TimeSettings ReadTime(CaseDocument document)
    {
        if (document.Choice<Until>("time.until") == Until.Steady)
        {
            return ReadSteady(document);
        }

        document.Refuse("time.until", ["time.residual", "time.most_steps"], key =>
            $"{key} needs time.until = \"steady\"; add that, or remove it."
        );

        var time = new TimeSettings
        {
            End = document.Number(document.Required("time.end", "end = 1")),
            Steps = document.Integer("time.steps"),
            Dt = document.Number("time.dt"),
            Cfl = document.Number("time.cfl"),
            Tolerance = document.Number("time.tolerance"),
            Nodes = document.Integer("time.nodes"),
            Sweeps = document.Integer("time.sweeps"),
            PredictorStages = document.Integer("time.predictor_stages"),
            CorrectorStages = document.Integer("time.corrector_stages"),
            Points = document.Choice<CollocationPoints>("time.points") ?? default,
            Linearization = document.Choice<Linearization>("time.linearization") ?? default,
        };
        // These two ask for SDC even with their default values.
        Method? implied = (document.Find("time.points") ?? document.Find("time.linearization")) is null
            ? null
            : Method.SdcSi;
        time = (document.Choice<Method>("time.method") ?? implied) is { } method ? time with { Method = method } : time;
        time.Validate();
        return time.IsSdc
            ? time
            : time with
            {
                Nodes = null,
                Sweeps = null,
                PredictorStages = null,
                CorrectorStages = null,
                Points = default,
            };
    }

    private static TimeSettings ReadSteady(CaseDocument document)
    {
        string[] ofSteps = ["time.steps", "time.dt", "time.cfl", "time.tolerance", "time.method"];
        document.Refuse("time.until", [.. ofSteps, "output.times", "output.every", "output.average_from"], key =>
            $"a run toward a steady state chooses its own steps and has no times; remove {key}."
        );

        return TimeSettings.Steady(
            document.Number("time.residual") ?? TimeSettings.DefaultResidual,
            document.Integer("time.most_steps") ?? TimeSettings.DefaultSteadySteps
        );
    }

    public static ShockCapturing ReadShockCapturing(CaseDocument document)
    {
        const string MethodKey = "shock_capturing.method";
        ShockMethod method = document.Choice<ShockMethod>(MethodKey) ?? default;

        // The paper's constants in a file would spoil the automatic method that --set asks for.
        double? Constant(string key) =>
            (method == ShockMethod.PerssonPeraire ? document.Find(key) : document.Unless(MethodKey, key)) is { } entry
                ? document.Number(entry)
                : null;
        var capturing = new ShockCapturing
        {
            Method = method,
            Width = Constant("shock_capturing.width"),
            Strength = Constant("shock_capturing.strength"),
        };
        InputException.RequirePositive(capturing.Width ?? 1, "shock_capturing.width");
        InputException.RequireNonNegative(capturing.Strength ?? 0, "shock_capturing.strength");
        return capturing;
    }

    public static double[] ReadOutputTimes(CaseDocument document, double end)
    {
        Entry? list = document.Find("output.times");
        if (document.Find("output.every") is { } every)
        {
            every.Require(list is null, $"output.times and output.every are both set; keep one.");
            double interval = InputException.RequirePositive(document.Number(every), every.Key),
                count = Math.Floor(end / interval * (1 + 1e-12));
            every.Require(
                count <= Limits.OutputTimes,
                $"output.every = {interval} asks for {count} snapshots, past the limit of {Limits.OutputTimes}; raise it."
            );
            return [.. Enumerable.Range(1, (int)count).Select(i => AtEnd(Tidy(i * interval)))];
        }

        if (list is null)
        {
            return [];
        }

        list.Require(
            list.Items.Length <= Limits.OutputTimes,
            $"output.times has more than the limit of {Limits.OutputTimes} times; use fewer."
        );
        double[] times = Array.ConvertAll(document.Numbers(list), AtEnd);
        bool mayPassEnd = document.Unless("time.end", list.Key) is null;
        foreach (double time in times)
        {
            list.Require(
                time >= 0 && (time <= end || mayPassEnd),
                $"output.times has {time}; each time must be from 0 to time.end, which is {end}."
            );
        }

        return [.. times.Where(time => time > 0 && time <= end).Distinct().Order()];

        double AtEnd(double time) => Math.Abs(time - end) <= 2e-12 * end ? end : time;

        // Three times 0.1 is meant to be 0.3.
        static double Tidy(double time) =>
            double.Parse(time.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
