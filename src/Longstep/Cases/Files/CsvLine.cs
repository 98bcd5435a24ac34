namespace Longstep;

/// <summary>A line of a data file.</summary>
/// <param name="Text">The whole file.</param>
/// <param name="Start">Where the line starts in it.</param>
/// <param name="Number">Counted from 1.</param>
internal readonly record struct CsvLine(string Text, int Start, int Number)
{
    public static CsvLine First(string text) => new(text, 0, 1);

    public bool Exists => Start < Text.Length;

    public ReadOnlySpan<char> Span
    {
        get
        {
            int end = Text.IndexOf('\n', Start);
            return end < 0 ? Text.AsSpan(Start) : Text.AsSpan(Start, end - Start);
        }
    }

    public CsvLine Next => new(Text, Start + Span.Length + 1, Number + 1);

    /// <summary>Whether the line is a comment or blank.</summary>
    public bool IsComment =>
        Span.TrimStart().TrimStart('"') switch
        {
            ['#', .. var rest] => !IsSpreadsheetError(rest),
            ['%' or '!', ..] or ['/', '/', ..] or ['`', '`', '`', ..] => true,
            _ => Span.IsWhiteSpace(),
        };

    /// <summary>What follows the marks that start a comment.</summary>
    public CsvLine Uncommented => this with { Start = Start + Span.Length - Span.TrimStart().TrimStart("#%!/").Length };

    public void CheckLength(string path)
    {
        if (Span.Length > Limits.DataLineLength)
        {
            string cause =
                $"the line is longer than the limit of {Limits.DataLineLength} characters; "
                + "keep one row on a line, and drop some columns.";
            throw new InputException(cause, null, path, Number);
        }
    }

    // #N/A or #DIV/0! is a broken row, which must not vanish as a comment.
    private static bool IsSpreadsheetError(ReadOnlySpan<char> afterHash)
    {
        int end = afterHash.IndexOfAny(",;\t\" ");
        ReadOnlySpan<char> word = end < 0 ? afterHash : afterHash[..end];
        return word is "N/A" or "NV" or [>= 'A' and <= 'Z', .., '!' or '?'];
    }
}
