using System.CommandLine;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Longstep.Cli;

internal sealed class StabilityCommand(Command command)
{
    private const string Picture = "stability.png";

    private readonly Option<string?> method = command.Choice<Method>("--method", "The integrator (default: sdc-si)");
    private readonly Option<int> nodes = command.Integer("--nodes", "SDC's number of nodes", 1, 16);
    private readonly Option<string?> points = command.Choice<CollocationPoints>(
        "--points",
        "SDC's kind of nodes (default: radau)"
    );
    private readonly Option<int> sweeps = command.Integer("--sweeps", "SDC's sweeps, counting the predictor", 1, 200);
    private readonly Option<int> predictor = command.Integer(
        "--predictor-stages",
        "The stages of SDC's predictor, s1",
        1,
        8
    );
    private readonly Option<int> corrector = command.Integer(
        "--corrector-stages",
        "The stages of SDC's corrector, s2",
        1,
        8
    );
    private readonly Option<int> dimensions = command.Integer(
        "--dimensions",
        "Beyond 1, the form that is factored by direction (default: 1)",
        1,
        3
    );
    private readonly Option<string?> at = command.Text("--at", "RE,IM", "Print R at this z, and nothing else");
    private readonly Option<bool> search = command.Flag(
        "--search",
        "Find the most stable stages and sweeps of sdc-si for --nodes, and the cheapest among equals"
    );
    private readonly Option<int> mostStages = command.Integer(
        "--max-stages",
        $"The most stages that --search tries (default: {StabilitySearch.DefaultStages})",
        1,
        8
    );
    private readonly Option<bool> json = command.Flag("--json", "Print JSON, and write no file");
    private readonly Option<bool> noPlot = command.NoPlot();
    private readonly StudyOutput output = new(command, "stability-METHOD", Picture);

    public static Command Create()
    {
        var command = new Command("stability", "Find where a time integrator is stable");
        command.SetAction(new StabilityCommand(command).Run);
        return command.WithExamples(
            "stability --method sdc-si --nodes 7",
            "stability --method si2-2 --at 0,2 --json",
            "stability --nodes 9 --search"
        );
    }

    private static JsonValue? Finite(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    private static string InWords(StabilityFunction function) =>
        Describe.Method(function.Settings)
        + (function.Dimensions > 1 ? $", factored in {function.Dimensions} directions" : "");

    private static JsonObject JsonOf(TimeSettings settings) =>
        new()
        {
            ["method"] = Names.Of(settings.Method),
            ["points"] = settings.IsSdc ? Names.Of(settings.Points) : null,
            ["nodes"] = settings.Nodes,
            ["predictor_stages"] = settings.PredictorStages,
            ["corrector_stages"] = settings.CorrectorStages,
            ["sweeps"] = settings.Sweeps,
        };

    private static JsonObject JsonOf(
        StabilityFunction function,
        StabilityProperties stability,
        SdcCandidate[] candidates
    )
    {
        JsonObject result = JsonOf(function.Settings);
        result["dimensions"] = function.Dimensions;
        result["order"] = function.Order;
        result["a_stable"] = stability.IsAStable;
        result["l_stable"] = stability.IsLStable;
        result["alpha"] = stability.Angle;
        result["z_r_max"] = Finite(stability.MaxRealPart);
        result["r_at_infinity"] = Finite(stability.AtInfinity);
        result["imaginary_limit"] = Finite(stability.ImaginaryLimit);
        result["real_limit"] = Finite(stability.RealLimit);
        foreach (SdcCandidate candidate in candidates)
        {
            JsonObject entry = JsonOf(candidate.Settings);
            (entry["solves_per_node"], entry["growth"]) = (candidate.SolvesPerNode, Finite(candidate.Growth));
            (result["candidates"] ??= new JsonArray()).AsArray().Add(entry);
        }

        return result;
    }

    private static void Print(
        TextWriter text,
        StabilityFunction function,
        StabilityProperties stability,
        SdcCandidate[] candidates
    )
    {
        if (candidates.Length > 0)
        {
            string[] Row(SdcCandidate c) =>
                [
                    $"{c.Settings.PredictorStages}",
                    $"{c.Settings.CorrectorStages}",
                    $"{c.Settings.Sweeps}",
                    $"{c.SolvesPerNode}",
                    Format.Number(c.Growth, 2),
                    Describe.Method(c.Settings) == Describe.Method(function.Settings) ? "chosen" : "",
                ];
            string[] header = ["s1", "s2", "sweeps", "solves a node", "max |R| - 1", ""];
            Format.Table(text, [header, .. candidates.Select(Row)]);
            text.WriteLine();
        }

        Format.Table(
            text,
            [
                ["method", InWords(function)],
                ["order", $"{function.Order}"],
                ["verdict", Describe.Verdict(stability)],
                ["alpha", $"{Describe.Angle(stability.Angle)} degrees"],
                ["z_r,max", Describe.Bound(stability.MaxRealPart)],
                ["limit of |Im z|, pure convection", Describe.Bound(stability.ImaginaryLimit)],
                ["limit of |Re z|, pure diffusion", Describe.Bound(stability.RealLimit)],
                [
                    "|R| at infinity",
                    stability.AtInfinity switch
                    {
                        < 1e-4 => "0",
                        > 1e4 => "unbounded",
                        var size => Format.Number(size, 3),
                    },
                ],
            ]
        );
    }

    private int Run(ParseResult parsed)
    {
        Terminal terminal = Terminal.Of(parsed);
        TimeSettings settings = Settings(parsed);
        int directions = parsed.Given(dimensions) ?? 1;
        int stages = parsed.Given(mostStages) ?? StabilitySearch.DefaultStages;
        SdcCandidate[] candidates = parsed.GetValue(search)
            ? StabilitySearch.Candidates(
                settings.Points,
                settings.Nodes!.Value,
                stages,
                directions,
                terminal.Cancellation
            )
            : [];
        TimeSettings chosen = candidates.Length > 0 ? StabilitySearch.Choose(candidates).Settings : settings;
        var function = new StabilityFunction(chosen, directions);
        if (parsed.GetValue(at) is { } point)
        {
            terminal.Output.WriteLine(ValueAt(function, point, parsed.GetValue(json)));
            return ExitCode.Done;
        }

        StabilityProperties stability = function.Analyze();
        if (parsed.GetValue(json))
        {
            terminal.Output.WriteLine(
                JsonOf(function, stability, candidates).ToJsonString(new JsonSerializerOptions { WriteIndented = true })
            );
            return ExitCode.Done;
        }

        Print(terminal.Output, function, stability, candidates);
        if (!parsed.GetValue(noPlot))
        {
            string suffix = settings.IsSdc ? $"-{function.Settings.Nodes}" : "";
            using OutputFolder folder = output.Open(parsed, $"stability-{Names.Of(settings.Method)}{suffix}");
            output.Clear(parsed, folder, [InWords(function)]);
            folder.WriteBytes(Picture, StabilityPlots.Png(function, stability));
            output.Announce(terminal, folder);
        }

        return ExitCode.Done;
    }

    private string ValueAt(StabilityFunction function, string point, bool asJson)
    {
        Complex z = point.Split(',') is [string real, string imaginary]
            ? new Complex(CommonOptions.Number(at, real), CommonOptions.Number(at, imaginary))
            : throw new InputException(
                $"--at is '{Spelling.Shorten(point)}'; give the real and the imaginary part, such as -0.5,2."
            );
        Complex r = function.At(z);
        if (!Complex.IsFinite(r))
        {
            throw new InputException(
                $"R is not finite at {point}, which is a pole or too far out; choose another point."
            );
        }

        return asJson
            ? $"{{\"re\": {JsonValue.Create(r.Real)}, \"im\": {JsonValue.Create(r.Imaginary)}}}"
            : $"R = {Format.Number(r.Real, 15)} {(r.Imaginary < 0 ? '-' : '+')} {Format.Number(Math.Abs(r.Imaginary), 15)}i, |R| = {Format.Number(r.Magnitude, 15)}";
    }

    private Method ChosenMethod(ParseResult parsed)
    {
        Method chosen = parsed.Chosen<Method>(method) ?? default;
        if (chosen != Method.Auto)
        {
            return chosen;
        }

        Terminal
            .Of(parsed)
            .Note(
                "auto is sdc-si in one dimension, and that is shown. In two or three it changes its method as it goes: "
                    + "summary.json names those that a run took, such as lsrk4 and ssprk43."
            );
        return Method.SdcSi;
    }

    private TimeSettings Settings(ParseResult parsed)
    {
        var settings = new TimeSettings
        {
            End = 1,
            Method = ChosenMethod(parsed),
            Points = parsed.Chosen<CollocationPoints>(points) ?? default,
            Nodes = parsed.Given(nodes),
            Sweeps = parsed.Given(sweeps),
            PredictorStages = parsed.Given(predictor),
            CorrectorStages = parsed.Given(corrector),
        };
        bool searches = parsed.GetValue(search);
        Option[] ofSdc = [nodes, points, sweeps, predictor, corrector];
        Refuse(!settings.IsSdc, $"is for sdc-si and sdc-eu, not for {Names.Of(settings.Method)}", ofSdc);
        Refuse(settings.Method != Method.SdcSi, "is for sdc-si only", search);
        Refuse(searches, "is what --search finds", sweeps, predictor, corrector);
        Refuse(!searches, "needs --search", mostStages);
        InputException.Require(
            !searches || settings.Nodes is not null,
            nodes.Name,
            $"--search needs a number of nodes; add one, such as --nodes 9."
        );
        InputException.Require(
            settings is not { Nodes: 1, Points: CollocationPoints.Lobatto or CollocationPoints.Equidistant },
            nodes.Name,
            $"{Names.Of(settings.Points)} points hold both ends of the step; give --nodes 2 or more."
        );
        return settings;

        void Refuse(bool applies, string reason, params Option[] options)
        {
            if (applies && Array.Find(options, option => parsed.GetResult(option) is { Implicit: false }) is { } given)
            {
                throw new InputException($"{given.Name} {reason}; leave it out.");
            }
        }
    }
}
