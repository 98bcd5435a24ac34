using System.Globalization;

namespace Longstep;

/// <summary>
/// Reads the numbers of one file in the spelling of any locale, and refuses the file if its decimal mark stays in
/// doubt.
/// </summary>
internal sealed class CsvNumbers(string path, char separator)
{
    private const int LongestNumber = 400;

    // Numbers like 1,234 are read as decimals first, and mended if the file turns out to group its thousands with that
    // mark.
    private readonly List<(char Mark, List<double> Column, int Row)> doubtful = [];
    private readonly Dictionary<char, (string Cell, int Line)> firstWith = [];
    private char provenMark;
    private bool hasGroups;

    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, out _, out _, out _);

    /// <summary>Whether a cell is what programs write where they have no number.</summary>
    public static bool IsGap(ReadOnlySpan<char> cell) =>
        cell.IsEmpty
        || (
            !char.IsAsciiDigit(cell[^1])
            && cell.TrimStart("+-#").ToString().ToUpperInvariant() is "NAN" or "NA" or "N/A" or "NULL" or "NODATA"
        );

    public void Append(List<double> column, ReadOnlySpan<char> cell, string name, int line)
    {
        if (!TryParse(cell, out double value, out char mark, out bool mayBeThousands) || !double.IsFinite(value))
        {
            string found = cell.IsWhiteSpace() ? "empty" : $"\"{Spelling.Shorten(cell.ToString())}\"";
            throw Error(
                line,
                $"{name} is {found}; every row needs a finite number there. Mend the row, or start it with \"# \" to skip it."
            );
        }

        if (mark != default && !firstWith.ContainsKey(mark))
        {
            firstWith[mark] = (cell.ToString(), line);
        }

        if (mayBeThousands)
        {
            doubtful.Add((mark, column, column.Count));
        }
        else if (mark != default)
        {
            provenMark = provenMark == Other(mark) ? throw Disagreement() : mark;
            hasGroups |= cell.Contains(Other(mark));
        }

        column.Add(value);
    }

    /// <summary>
    /// Call after the last number. Semicolons go with decimal commas, and other separators with points; anything else
    /// needs proof.
    /// </summary>
    public void Settle()
    {
        char thousands = Other(
            provenMark != default ? provenMark
            : separator == ';' ? ','
            : '.'
        );
        if (!hasGroups && firstWith.TryGetValue(thousands, out (string Cell, int Line) first))
        {
            throw firstWith.Count > 1
                ? Disagreement()
                : Error(
                    first.Line,
                    $"\"{first.Cell}\" is ambiguous: its \"{thousands}\" may mark decimals or thousands. Remove thousands separators, or write a fourth decimal."
                );
        }

        foreach ((_, List<double> column, int row) in doubtful.Where(number => number.Mark == thousands))
        {
            column[row] = Math.Round(1000 * column[row]);
        }
    }

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    private static bool TryParse(ReadOnlySpan<char> cell, out double value, out char mark, out bool mayBeThousands)
    {
        (value, mark, mayBeThousands) = (0, default, false);
        cell = cell.Trim();
        if (cell.Length is 0 or > LongestNumber)
        {
            return false;
        }

        // The last mark is the decimal one, unless it is repeated.
        int last = cell.LastIndexOfAny('.', ',');
        bool isRepeated = last >= 0 && cell[..last].Contains(cell[last]);
        mark =
            last < 0 ? default
            : (cell[last] == '.') != isRepeated ? '.'
            : ',';
        mayBeThousands =
            last >= 0
            && !isRepeated
            && last == cell.Length - 4
            && IsGrouping(cell, last)
            && cell[..last].TrimStart("+-−") is { Length: <= 3 } and [not '0', ..];
        Span<char> plain = stackalloc char[2 * cell.Length];
        int length = 0;
        for (int i = 0; i < cell.Length; i++)
        {
            char letter = cell[i] == '−' ? '-' : cell[i];
            if (letter != mark && letter is '.' or ',' or ' ' or '\'' or '’' or '\u00a0' or '\u202f' or '\u2009')
            {
                if (
                    !IsGrouping(cell, i)
                    || plain[..length].ContainsAny('.', 'e')
                    || plain[..length].TrimStart("+-") is ['0', ..]
                )
                {
                    return false;
                }

                continue;
            }

            // Fortran drops the letter from an exponent of three digits: 1.0-100.
            if (letter is '+' or '-' && i == cell.Length - 4 && last >= 0 && i > last && char.IsAsciiDigit(cell[i - 1]))
            {
                plain[length++] = 'e';
            }

            plain[length++] =
                letter == mark ? '.'
                : letter is 'd' or 'D' or 'E' ? 'e'
                : letter;
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    // A mark between a digit and exactly three more.
    private static bool IsGrouping(ReadOnlySpan<char> cell, int mark) =>
        mark > 0
        && char.IsAsciiDigit(cell[mark - 1])
        && cell[(mark + 1)..].IndexOfAnyExceptInRange('0', '9') is var end
        && (end < 0 ? cell.Length - mark - 1 : end) == 3;

    private InputException Disagreement()
    {
        (string Cell, int Line) earlier = firstWith.Values.MinBy(use => use.Line),
            later = firstWith.Values.First(use => use != earlier);
        return Error(
            later.Line,
            $"\"{later.Cell}\" here and \"{earlier.Cell}\" on line {earlier.Line} disagree on the decimal mark; use one mark, and no thousands separators."
        );
    }

    private InputException Error(int line, string cause) => new(cause, null, path, line);
}
