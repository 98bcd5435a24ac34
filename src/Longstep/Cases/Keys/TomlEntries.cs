using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Longstep;

/// <summary>Flattens TOML, and the arguments of <c>--set</c>, into entries with dotted keys.</summary>
internal sealed partial class TomlEntries(string source, bool hasLines)
{
    // It stands for a dot inside a quoted part of a key, where that must not separate.
    private const char QuotedDot = '\u2024';

    public List<Entry> Entries { get; } = [];

    /// <summary>The [headers], each with an empty value.</summary>
    public List<Entry> Tables { get; } = [];

    /// <summary>A key, or a part of one, with the dots that it had inside quotes.</summary>
    public static string WithDots(string key) => key.Replace(QuotedDot, '.');

    public static TomlEntries OfFile(string text, string file)
    {
        var result = new TomlEntries(file, hasLines: true);
        DocumentSyntax document = result.Parse(text);
        if (document.HasErrors)
        {
            // Two things that TOML forbids but that have one meaning: the no-break spaces of pasted text, and 1.0D-3.
            document = result.Parse(
                FortranExponent()
                    .Replace(text.Replace('\u00a0', ' '), match =>
                        match.Groups["digits"].Success ? match.Groups["digits"].Value + "e" : match.Value
                    )
            );
        }

        if (document.HasErrors)
        {
            throw SyntaxError(
                document.Diagnostics.First(message => message.Kind == DiagnosticMessageKind.Error),
                text,
                file
            );
        }

        result.AddAll("", document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            Entry header = result.At(KeyOf(table.Name!), "", table);
            header.Require(
                table is not TableArraySyntax,
                $"[[{header.Key}]] starts a list of tables; write [{header.Key}]."
            );
            result.Tables.Add(header);
            result.AddAll(header.Key + ".", table.Items);
        }

        return result;
    }

    /// <summary>The key that a KEY=VALUE sets, and its entries: several, if the value is a table.</summary>
    public static (string Key, List<Entry> Entries) OfSetting(string setting)
    {
        var result = new TomlEntries($"--set {Spelling.Shorten(setting)}", hasLines: false);
        return (result.AddSetting("", setting, 0), result.Entries);
    }

    // Strings and comments match first, and stay as they are.
    [GeneratedRegex(
        """
            "[^"\n]*"|'[^'\n]*'|#.*|(?<![\w.])(?<digits>\d+(\.\d+)?)\.?[dD](?=[+-]?\d)
            """
    )]
    private static partial Regex FortranExponent();

    private static InputException SyntaxError(DiagnosticMessage message, string text, string file)
    {
        string[] lines = text.Split('\n');
        int index = Math.Clamp(message.Span.Start.Line, 0, lines.Length - 1);
        string line = lines[index].Trim(),
            value = line[(line.IndexOf('=') + 1)..].Split('#')[0].Trim();
        string fix =
            line.AsSpan().ContainsAny("“”‘’„") ? "Use straight quotes (\")."
            : !line.Contains('=') ? "A line holds a [section], key = value, or a # comment."
            : value.Contains('\\') ? "Write a path with / or in 'single quotes'."
            : value.Contains(',') && value.All(letter => char.IsAsciiDigit(letter) || letter is ',' or '-')
                ? "Decimals take a point, as in 0.5, and a list takes [brackets]."
            : "Write numbers like 0.5 or 1e-3, put words and formulas in \"quotes\", and close every quote and bracket.";
        string found =
            message.Message.Length > 200
                ? Spelling.Shorten(message.Message)
                : message.Message.ReplaceLineEndings(" ").TrimEnd('.', ' ');
        return new InputException(
            $"`{Spelling.Shorten(line)}` is not valid TOML: {found}. {fix}",
            null,
            file,
            index + 1
        );
    }

    private static string KeyOf(KeySyntax key)
    {
        string name = Part(key.Key);
        foreach (DottedKeyItemSyntax item in key.DotKeys)
        {
            name += "." + Part(item.Key);
            if (name.Length > Limits.FormulaLength)
            {
                break;
            }
        }

        return name;

        static string Part(BareKeyOrStringValueSyntax? part) =>
            (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value?.Replace('.', QuotedDot))
            ?? "";
    }

    private static string KeyOfSetting(string typed)
    {
        string[] pieces = typed.Split('"', '\'');
        for (int quoted = 1; quoted < pieces.Length; quoted += 2)
        {
            pieces[quoted] = pieces[quoted].Replace('.', QuotedDot);
        }

        return string.Concat(pieces);
    }

    // Cuts at the commas that are outside all brackets.
    private static List<string> SplitItems(string list)
    {
        var items = new List<string>();
        for (int i = 0, start = 0, depth = 0; i <= list.Length; i++)
        {
            depth +=
                i == list.Length ? 0
                : list[i] is '(' or '[' or '{' ? 1
                : list[i] is ')' or ']' or '}' ? -1
                : 0;
            if (i == list.Length || (depth == 0 && list[i] == ','))
            {
                items.Add(list[start..i].Trim());
                start = i + 1;
            }
        }

        return items;
    }

    private DocumentSyntax Parse(string text)
    {
        try
        {
            // Duplicates are left to the caller, which can name both lines.
            return SyntaxParser.Parse(text, sourceName: null, validate: false);
        }
        catch (TomlException error)
        {
            throw new InputException(
                "brackets are nested past the limit of 64 levels; close or remove them.",
                null,
                source,
                hasLines ? error.Line : null
            );
        }
    }

    private Entry At(string key, object value, SyntaxNode node) =>
        new(key, value, source, hasLines ? node.Span.Start.Line + 1 : null);

    private void AddAll(string prefix, SyntaxList<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            Add(prefix + KeyOf(pair.Key!), pair.Value!, pair.Key!);
        }
    }

    private void Add(string key, ValueSyntax value, SyntaxNode place)
    {
        if (value is not InlineTableSyntax table)
        {
            Entries.Add(Leaf(key, value, place));
            Entries[^1]
                .Require(
                    Entries.Count <= Limits.Keys,
                    $"the case passes the limit of {Limits.Keys} keys; put long data in a list or a CSV file."
                );
            return;
        }

        foreach (InlineTableItemSyntax item in table.Items)
        {
            Add($"{key}.{KeyOf(item.KeyValue!.Key!)}", item.KeyValue.Value!, item.KeyValue.Key!);
        }
    }

    private Entry Leaf(string key, ValueSyntax value, SyntaxNode place) =>
        At(
            key,
            value switch
            {
                IntegerValueSyntax integer => (double)integer.Value,
                FloatValueSyntax number => number.Value,
                StringValueSyntax text => text.Value ?? "",
                BooleanValueSyntax truth => truth.Value,
                ArraySyntax array => array.Items.Select(item => Leaf(key, item.Value!, item.Value!)).ToArray(),
                _ => throw At(key, "", place)
                    .Error($"{key} holds a date, or a table inside a list; use numbers or text in quotes."),
            },
            place
        );

    private string AddSetting(string prefix, string setting, int depth)
    {
        int equals = setting.IndexOf('=');
        if (equals <= 0 || setting.Length > Limits.CaseBytes)
        {
            throw new InputException("a setting must be KEY=VALUE, such as time.steps=64.", null, source);
        }

        string key = prefix + KeyOfSetting(setting[..equals].Trim()),
            value = setting[(equals + 1)..].Trim();
        if (value is ['{', .., '}'] && depth < Limits.ValueNesting)
        {
            SplitItems(value[1..^1])
                .FindAll(item => item.Length > 0)
                .ForEach(item => AddSetting(key + ".", item, depth + 1));
        }
        else if (value.Length > 0)
        {
            Entries.Add(Unquoted(key, value, depth));
        }

        return key;
    }

    // A shell eats quotes, so what is not TOML is text, also inside a list.
    private Entry Unquoted(string key, string value, int depth)
    {
        if (
            !value.Contains('#')
            && Parse($"v = {value}")
                is { HasErrors: false, KeyValues: { ChildrenCount: 1 } pairs, Tables.ChildrenCount: 0 }
        )
        {
            return Leaf(key, pairs.First().Value!, pairs);
        }

        bool isList = value is ['[', .., ']'] && depth < Limits.ValueNesting;
        return new Entry(
            key,
            isList ? SplitItems(value[1..^1]).Select(item => Unquoted(key, item, depth + 1)).ToArray() : value,
            source,
            null
        );
    }
}
