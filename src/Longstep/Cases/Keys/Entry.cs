using System.Globalization;

namespace Longstep;

/// <summary>One value of a case and where it came from.</summary>
/// <param name="Key">The whole key, such as <c>boundary.left.u</c>.</param>
/// <param name="Value">A double, a string, a bool, or an array of entries.</param>
/// <param name="Source">The file, or the <c>--set</c> argument.</param>
/// <param name="Line">The line in the file; null for <c>--set</c>.</param>
internal sealed record Entry(string Key, object Value, string Source, int? Line)
{
    public bool IsSetting => Line is null;

    public bool IsList => Value is Entry[];

    /// <summary>The last part of the key.</summary>
    public string Name => Key[(Key.LastIndexOf('.') + 1)..];

    /// <summary>The items of a list. A lone value is a list of one.</summary>
    public Entry[] Items => Value as Entry[] ?? [this];

    public string Text => Value as string ?? throw WrongType("text in quotes");

    /// <summary>The value, whatever its layout was.</summary>
    public string Canonical =>
        Value switch
        {
            double number => number.ToString(CultureInfo.InvariantCulture),
            Entry[] items => $"[{string.Join(", ", items.Select(item => item.Canonical))}]",
            string text => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))),
            _ => Value is true ? "true" : "false",
        };

    public bool IsUnder(string table) =>
        Key.Length > table.Length && Key[table.Length] == '.' && Key.StartsWith(table, StringComparison.Ordinal);

    /// <summary>The one of <paramref name="choices"/> that this is, in any letter case.</summary>
    public string Choice(string[] choices)
    {
        string typed = Value as string ?? throw WrongType($"one of {Spelling.List(choices)}");
        int index = Spelling.IndexOf(choices, choices.Contains(typed) ? typed : typed.Trim().Replace('_', '-'));
        return index >= 0
            ? choices[index]
            : throw Error($"{Key} cannot be \"{Spelling.Shorten(typed)}\". {Spelling.Hint(typed, choices)}");
    }

    public InputException Error(FormattableString cause) => new(FormattableString.Invariant(cause), Key, Source, Line);

    public void Require(bool condition, FormattableString cause)
    {
        if (!condition)
        {
            throw Error(cause);
        }
    }

    public InputException WrongType(string wanted) =>
        Error(
            $"{Key} is {(IsList ? "the list " : "")}{Spelling.Shorten(Value is string text ? $"\"{text}\"" : Canonical)}; it must be {wanted}."
        );
}
