using System.Globalization;
using System.Text.RegularExpressions;

namespace Longstep.Tests.Everyday;

/// <summary>Rewrites a case in one dimension as the same flow in a plane, as its author would.</summary>
/// <remarks>
/// The plane has one periodic element across, which is too wide to limit the step. The case must have one key on each
/// line.
/// </remarks>
internal sealed partial class LaidCase
{
    private const double WidthPerLength = 100;

    private readonly Problem line;
    private readonly int axis;
    private readonly string folder;

    // A wall in a plane reflects a vector, so a custom law gets this as the other component of its last variable.
    private readonly bool addsComponent;

    private LaidCase(Problem line, int axis, string folder, bool hasWall)
    {
        this.line = line;
        this.axis = axis;
        this.folder = folder;
        addsComponent = hasWall && line.Law is CustomLaw;
    }

    private bool IsFluid => line.Law.Fluid is not null;

    private string Along => Law.AxisNames[axis];

    private string Across => Law.AxisNames[1 - axis];

    /// <param name="original">The case on a line.</param>
    /// <param name="axis">0 to lay it along x, and 1 along y.</param>
    /// <param name="folder">Where its data files are. Their copies for the plane are written there too.</param>
    public static Case Of(Case original, int axis, string folder)
    {
        string text = Comment().Replace(original.Text, "");
        var laid = new LaidCase(original.Problem, axis, folder, text.Contains("\"wall\"", StringComparison.Ordinal));
        return Case.Parse(string.Join('\n', laid.Rewrite(text.Split('\n'))));
    }

    /// <summary>What a variable of the line is called in the plane.</summary>
    public static string NameOf(string variable, Law law, int axis) =>
        law.Fluid is not null && variable is "v" or "q" or "momentum"
            ? variable + (variable.Length > 1 ? "_" : "") + Law.AxisNames[axis]
            : variable;

    [GeneratedRegex("#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\b[A-Za-z_]\w*")]
    private static partial Regex Word();

    [GeneratedRegex("file = \"(.*)\"")]
    private static partial Regex FileName();

    [GeneratedRegex("velocity = (\"[^\"]*\")")]
    private static partial Regex WallVelocity();

    [GeneratedRegex("\"[^\"]*\"|[^\\[\\], ]+")]
    private static partial Regex Item();

    private IEnumerable<string> Rewrite(string[] lines)
    {
        string table = "";
        foreach (string text in lines.Select(text => text.Trim()).Where(text => text.Length > 0))
        {
            table = text.StartsWith('[') ? text : table;
            if (table != "[output]")
            {
                yield return text.Split(" = ", 2) is [var key, var value] ? Entry(table, key, value) : Heading(text);
            }
        }
    }

    private string Heading(string table) =>
        table switch
        {
            "[boundary]" => $"{table}\ndefault = \"periodic\"",
            "[initial]" or "[exact]" when IsFluid => $"{table}\nv{Across} = 0",
            "[initial]" or "[exact]" when addsComponent => $"{table}\nacross = 0",
            _ => table,
        };

    private string Entry(string table, string key, string value)
    {
        if (table == "[boundary]")
        {
            return $"{BoxShape.SideNames[2 * axis + (key == "left" ? 0 : 1)]} = {Side(value)}";
        }

        value = Renamed(value);
        double width = WidthPerLength * (line.Mesh.Right - line.Mesh.Left);
        return (table, key) switch
        {
            ("[mesh]", "domain") => $"{key} = {Pair(value, $"[0, {width.ToString(CultureInfo.InvariantCulture)}]")}",
            ("[mesh]", "elements" or "grading") => $"{key} = {Pair(value, "1")}",
            ("[mesh]", "focus") => $"{key} = {Pair(value, "[]")}",
            ("[equation]", "velocity") => $"{key} = {Pair(value, "0")}",
            ("[equation]", "gravity") when line.Law is Gas => $"{key} = {Pair(value, "0")}",
            ("[equation]", "type") when line.Law is AdvectionDiffusion { Velocity: 1 } && axis == 1 =>
                $"{key} = {value}\nvelocity = [0, 1]",
            ("[equation]", "variables") when addsComponent =>
                $"{key} = {value[..^1]}, \"across\"]\nreflected = [{Pair($"\"{line.Law.Variables[^1]}\"", "\"across\"")}]",
            ("[equation]", "flux") => $"flux_{Along} = {ByVariable(value)}\nflux_{Across} = {Zeros()}",
            ("[equation]", "source") when value.StartsWith('[') => $"{key} = {ByVariable(value)}",
            _ => $"{Renamed(key)} = {value}",
        };
    }

    private string Side(string value)
    {
        if (FileName().Match(value) is { Success: true } file)
        {
            string[] rows = File.ReadAllLines(Path.Combine(folder, file.Groups[1].Value));
            string copy = Path.Combine(folder, $"{file.Groups[1].Value}.along-{Along}.csv");
            File.WriteAllLines(copy, [Renamed(rows[0]), .. rows[1..]]);
            return $"{{ file = '{copy}' }}";
        }

        value = WallVelocity().Replace(Renamed(value), match => $"velocity = {Pair(match.Groups[1].Value, "0")}");
        return value.Replace($"v{Along} = ", $"v{Across} = 0, v{Along} = ", StringComparison.Ordinal);
    }

    private string Renamed(string text) =>
        Word().Replace(text, word => word.Value == "x" ? Along : NameOf(word.Value, line.Law, axis));

    private string Pair(string along, string across) => axis == 0 ? $"[{along}, {across}]" : $"[{across}, {along}]";

    private string ByVariable(string list)
    {
        List<string> items = [.. Item().Matches(list).Select(item => item.Value)];
        if (IsFluid || addsComponent)
        {
            items.Insert(IsFluid ? IFluid.Velocity + 1 - axis : items.Count, "0");
        }

        return $"[{string.Join(", ", items)}]";
    }

    private string Zeros() => ByVariable(string.Join(", ", line.Law.Variables.Select(_ => "0")));
}
