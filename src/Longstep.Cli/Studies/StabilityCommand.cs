using System.CommandLine;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Longstep.Cli;

internal sealed class StabilityCommand
{
    private const string Picture = "stability.png";

    private readonly Option<string?> method = StudyCommands.Choice<Method>(
        "--method",
        "The integrator (default: sdc-si)"
    );
    private readonly Option<string?> points = StudyCommands.Choice<CollocationPoints>(
        "--points",
        "SDC's kind of nodes (default: radau)"
    );
    private readonly Option<int> nodes = CommonOptions.Integer("--nodes", "SDC's number of nodes", 1, 16);
    private readonly Option<int> sweeps = CommonOptions.Integer(
        "--sweeps",
        "SDC's sweeps, counting the predictor",
        1,
        200
    );
    private readonly Option<int> predictor = CommonOptions.Integer(
        "--predictor-stages",
        "The stages of SDC's predictor, s1",
        1,
        8
    );
    private readonly Option<int> corrector = CommonOptions.Integer(
        "--corrector-stages",
        "The stages of SDC's corrector, s2",
        1,
        8
    );
    private readonly Option<int> dimensions = CommonOptions.Integer(
        "--dimensions",
        "Beyond 1, the form that is factored by direction (default: 1)",
        1,
        3
    );
    private readonly Option<string?> at = new("--at")
    {
        Description = "Print R at this z, and nothing else",
        HelpName = "RE,IM",
    };
    private readonly Option<bool> search = new("--search")
    {
        Description = "Find the most stable stages and sweeps of sdc-si for --nodes, and the cheapest among equals",
    };
    private readonly Option<int> mostStages = CommonOptions.Integer(
        "--max-stages",
        $"The most stages that --search tries (default: {StabilitySearch.DefaultStages})",
        1,
        8
    );
    private readonly Option<bool> json = new("--json") { Description = "Print JSON, and write no file" };
    private readonly Option<bool> noPlot = CommonOptions.NoPlot();
    private readonly StudyOutput output = new("stability-METHOD");

    public static Command Create()
    {
        var self = new StabilityCommand();
        var command = new Command("stability", "Find where a time integrator is stable")
        {
            self.method,
            self.nodes,
            self.points,
            self.sweeps,
            self.predictor,
            self.corrector,
            self.dimensions,
            self.at,
            self.search,
            self.mostStages,
            self.json,
            self.noPlot,
        };
        self.output.AddTo(command);
        command.SetAction(self.Run);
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
        (result["order"], result["a_stable"], result["l_stable"]) = (
            function.Order,
            stability.IsAStable,
            stability.IsLStable
        );
        (result["alpha"], result["z_r_max"], result["r_at_infinity"]) = (
            stability.Angle,
            Finite(stability.MaxRealPart),
            Finite(stability.AtInfinity)
        );
        (result["imaginary_limit"], result["real_limit"]) = (
            Finite(stability.ImaginaryLimit),
            Finite(stability.RealLimit)
        );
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
            Format.Table(
                text,
                [
                    ["s1", "s2", "sweeps", "solves a node", "max |R| - 1", ""],
                    .. candidates.Select(c =>
                        (string[])
                            [
                                $"{c.Settings.PredictorStages}",
                                $"{c.Settings.CorrectorStages}",
                                $"{c.Settings.Sweeps}",
                                $"{c.SolvesPerNode}",
                                Format.Number(c.Growth, 2),
                                Describe.Method(c.Settings) == Describe.Method(function.Settings) ? "chosen" : "",
                            ]
                    ),
                ]
            );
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
        SdcCandidate[] candidates = parsed.GetValue(search)
            ? StabilitySearch.Candidates(
                settings.Points,
                settings.Nodes!.Value,
                parsed.Given(mostStages) ?? StabilitySearch.DefaultStages,
                parsed.Given(dimensions) ?? 1,
                terminal.Cancellation
            )
            : [];
        var function = new StabilityFunction(
            candidates.Length > 0 ? StabilitySearch.Choose(candidates).Settings : settings,
            parsed.Given(dimensions) ?? 1
        );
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
            using OutputFolder folder = output.Open(
                parsed,
                $"stability-{Names.Of(settings.Method)}{(settings.IsSdc ? $"-{function.Settings.Nodes}" : "")}",
                Picture
            );
            output.Clear(parsed, folder, [InWords(function)], Picture);
            folder.WriteBytes(Picture, StabilityPlots.Png(function, stability));
            StudyOutput.Announce(terminal, folder, Picture);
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
        Refuse(
            !settings.IsSdc,
            $"is for sdc-si and sdc-eu, not for {Names.Of(settings.Method)}",
            nodes,
            points,
            sweeps,
            predictor,
            corrector
        );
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
