namespace Longstep;

/// <summary>
/// Splits one row at a time into cells. As in a spreadsheet, only a quote that starts a cell opens a quotation, which
/// may hold separators and line breaks. Any other quote, such as the inch mark of <c>6" pipe</c>, is text.
/// </summary>
/// <param name="separator">What stands between two cells, or <see cref="Blanks"/>.</param>
/// <param name="width">The number of columns, which tells a comment from a cell like <c>pipe #3</c>.</param>
internal sealed class CsvRow(char separator, int width)
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>All separators, the least likely to be something else first.</summary>
    public const string Separators = ";,\t| ";

    private readonly List<Range> cells = [];
    private string text = "";
    private int position;

    /// <summary>The number of cells, without the empty ones at the end.</summary>
    public int Count => cells.Count;

    /// <summary>The line after the row.</summary>
    public CsvLine Next { get; private set; }

    /// <summary>Whether a cell starts with a quote that nothing closes. That quote was read as text.</summary>
    public bool HasOpenQuote { get; private set; }

    private bool IsAtLineEnd => position == text.Length || text[position] == '\n';

    private bool IsAtSeparator => separator == Blanks ? text[position] is ' ' or '\t' : text[position] == separator;

    /// <summary>A cell, without its quotes and the blanks around it. Past the last, it is empty.</summary>
    public ReadOnlySpan<char> this[int cell] => cell < Count ? text.AsSpan()[cells[cell]].Trim() : [];

    /// <summary>Reads the row that starts on this line, in place of the one before.</summary>
    public CsvRow Read(CsvLine line)
    {
        text = line.Text;
        position = line.Start;
        HasOpenQuote = false;
        cells.Clear();
        ReadCells();
        while (Count > 0 && this[Count - 1].IsEmpty)
        {
            cells.RemoveAt(Count - 1);
        }

        int breaks = text.AsSpan(line.Start..position).Count('\n');
        Next = new CsvLine(text, position, line.Number + breaks).Next;
        return this;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(cell => this[cell].ToString())];

    private void ReadCells()
    {
        while (true)
        {
            SkipPadding();
            cells.Add(ReadQuoted() ?? ReadPlain());
            if (IsAtLineEnd || !IsAtSeparator)
            {
                return;
            }

            position++;
        }
    }

    private void SkipPadding()
    {
        while (!IsAtLineEnd && text[position] is ' ' or '\t' && (separator == Blanks || !IsAtSeparator))
        {
            position++;
        }
    }

    // Null if the cell is not in quotes as a whole.
    private Range? ReadQuoted()
    {
        if (IsAtLineEnd || text[position] != '"')
        {
            return null;
        }

        int open = position;
        int close = ClosingQuote(open);
        if (close < 0)
        {
            HasOpenQuote = true;
            return null;
        }

        position = close + 1;
        if (separator != Blanks)
        {
            SkipPadding();
        }

        if (IsAtLineEnd || IsAtSeparator || text[position] == '#')
        {
            return (open + 1)..close;
        }

        // Text follows the quote, as in "A" grade. On a later line, that quote belongs to another cell.
        HasOpenQuote |= text.AsSpan(open..close).Contains('\n');
        position = open;
        return null;
    }

    // Two quotes in a row stand for one, and close nothing. Gives -1 for none.
    private int ClosingQuote(int open)
    {
        int end = Math.Min(text.Length, open + Limits.DataLineLength);
        int from = open + 1;
        while (from < end)
        {
            int quote = text.IndexOf('"', from, end - from);
            if (quote < 0 || !text.AsSpan(quote + 1).StartsWith('"'))
            {
                return quote;
            }

            from = quote + 2;
        }

        return -1;
    }

    private Range ReadPlain()
    {
        int start = position;
        while (!IsAtLineEnd && !IsAtSeparator && !IsAtComment(start))
        {
            position++;
        }

        return start..position;
    }

    // A # after a blank starts a comment, except where the row still lacks cells and it can be part of a text.
    private bool IsAtComment(int cellStart)
    {
        if (text[position] != '#' || position == 0 || text[position - 1] is not (' ' or '\t'))
        {
            return false;
        }

        if (Count >= width)
        {
            return true;
        }

        if (position == cellStart)
        {
            return text.AsSpan(position + 1).StartsWith(' ');
        }

        return Count == width - 1 || CsvNumbers.IsNumber(text.AsSpan(cellStart..position));
    }
}
