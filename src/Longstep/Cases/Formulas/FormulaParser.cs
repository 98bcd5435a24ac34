using System.Globalization;
using Parlot;

namespace Longstep;

/// <summary>
/// Turns the text of one formula into an <see cref="Expr"/>, with a method for each level of precedence.
/// It drives Parlot's scanner directly: building a grammar would cost more than reading a whole case.
/// </summary>
internal sealed class FormulaParser
{
    private readonly Entry entry;
    private readonly string text;
    private readonly Scanner scanner;
    private readonly Scope scope;
    private int depth;

    private FormulaParser(Entry entry, string text, Scope scope, int depth)
    {
        this.entry = entry;
        this.text = text;
        this.scope = scope;
        this.depth = depth;

        // Text pasted from a paper has its own minus and times.
        scanner = new Scanner(text.Replace('−', '-').Replace('×', '*').Replace('·', '*').Replace('\u00a0', ' '));
    }

    private int Offset => scanner.Cursor.Offset;

    /// <summary>Parses a formula that is already <paramref name="depth"/> levels inside others.</summary>
    public static Expr Parse(Entry entry, string text, Scope scope, int depth)
    {
        entry.Require(
            text.Length <= Limits.FormulaLength,
            $"{entry.Key} has {text.Length} characters, past the limit of {Limits.FormulaLength} for a formula; shorten it, or read the data from a file."
        );
        var parser = new FormulaParser(entry, text, scope, depth);
        Expr formula = parser.Either();
        return parser.Offset == text.Length ? formula : throw parser.Unexpected("an operator");
    }

    public static bool IsName(string name) =>
        name.Length > 0
        && StartsName(name[0])
        && name.All(ContinuesName)
        && name.ToLowerInvariant() is not ("and" or "or" or "not");

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    /// <summary>Operands joined from left to right, for as long as an operator follows.</summary>
    private static Expr Chain(Func<Expr> operand, Func<Func<Expr, Expr, Expr>?> takeOperator)
    {
        Expr value = operand();
        while (takeOperator() is { } join)
        {
            value = join(value, operand());
        }

        return value;
    }

    private Expr Either() => Chain(Both, () => TakeWord("or") || Take("||") ? (a, b) => a | b : null);

    private Expr Both() => Chain(Negation, () => TakeWord("and") || Take("&&") ? (a, b) => a & b : null);

    private Expr Negation() => TakeWord("not") ? !Nested(Negation) : Comparison();

    // 0 < x < 1 means what it does in mathematics.
    private Expr Comparison()
    {
        Expr left = Sum();
        Expr? all = null;
        while (Relation() is { } compare)
        {
            Expr right = Sum(),
                holds = compare(left, right);
            (all, left) = (all is null ? holds : all & holds, right);
        }

        return all ?? left;
    }

    private Func<Expr, Expr, Expr>? Relation() =>
        Take("<=") ? (a, b) => a <= b
        : Take(">=") ? (a, b) => a >= b
        : Take("<") ? (a, b) => a < b
        : Take(">") ? (a, b) => a > b
        : Take("==") ? Expr.Equal
        : Take("!=") ? (a, b) => !Expr.Equal(a, b)
        : null;

    private Expr Sum() => Chain(Product, () => Take("+") ? (a, b) => a + b
            : Take("-") ? (a, b) => a - b
            : null);

    private Expr Product() => Chain(Signed, () => Take("*") ? (a, b) => a * b
            : Take("/") ? (a, b) => a / b
            : null);

    private Expr Signed()
    {
        if (Take("-"))
        {
            return -Nested(Signed);
        }

        Expr value = Take("+") ? Nested(Signed) : Atom();
        return Take("^") || Take("**") ? Expr.Pow(value, Nested(Signed)) : value;
    }

    private Expr Atom()
    {
        if (Take("("))
        {
            Expr inner = Nested(Either);
            return Take(")") ? inner : throw Unexpected("a closing )");
        }

        int start = Offset;
        if (
            char.IsAsciiDigit(scanner.Cursor.Current)
            || (scanner.Cursor.Current == '.' && char.IsAsciiDigit(scanner.Cursor.PeekNext(1)))
        )
        {
            return Number();
        }

        if (!StartsName(scanner.Cursor.Current) || !scanner.ReadWhile(ContinuesName))
        {
            throw Unexpected("a number, a name or (");
        }

        string name = text[start..Offset];
        return Take("(")
            ? Call(name, start)
            : scope.Find(name, entry, depth) ?? throw Error(start, scope.Unknown(name));
    }

    private double Number()
    {
        int start = Offset;
        scanner.ReadWhile(char.IsAsciiDigit);
        if (scanner.ReadChar('.'))
        {
            scanner.ReadWhile(char.IsAsciiDigit);
        }

        int toDigits = scanner.Cursor.PeekNext(1) is '+' or '-' ? 2 : 1;
        if (scanner.Cursor.Current is 'e' or 'E' or 'd' or 'D' && char.IsAsciiDigit(scanner.Cursor.PeekNext(toDigits)))
        {
            scanner.Cursor.Advance(toDigits);
            scanner.ReadWhile(char.IsAsciiDigit);
        }

        double value = double.Parse(
            scanner.Buffer[start..Offset].Replace('d', 'e').Replace('D', 'e'),
            CultureInfo.InvariantCulture
        );
        return double.IsFinite(value) ? value : throw Error(start, "the number is too large; the largest is 1.8e308.");
    }

    private Expr Call(string name, int start)
    {
        var arguments = new List<Expr>();
        do
        {
            arguments.Add(Nested(Either));
        } while (Take(","));

        string function = name.ToLowerInvariant();
        return !Take(")")
            ? throw Unexpected("a comma or a closing )")
            : FormulaFunctions.Call(function, [.. arguments])
                ?? scope.Differentiate(function, arguments)
                ?? throw Error(start, Miscalled(function, name, arguments.Count));
    }

    private string Miscalled(string function, string name, int count) =>
        FormulaFunctions.All.Contains(function)
            ? $"{function} cannot take {count} argument{(count == 1 ? "" : "s")}; write {FormulaFunctions.Usage(function)}."
        : scope.Find(name, entry, depth) is not null ? $"{name} is not a function; write {name}*(...) for a product."
        : scope.MisusedDerivative(function)
            ?? $"there is no function called {Spelling.Shorten(name)}. {Spelling.Hint(name, FormulaFunctions.All)}";

    private Expr Nested(Func<Expr> parse)
    {
        if (++depth > Limits.FormulaNesting)
        {
            throw Error(Offset, $"the formula is nested past the limit of {Limits.FormulaNesting} levels; flatten it.");
        }

        Expr value = parse();
        depth--;
        return value;
    }

    private bool Take(string token)
    {
        scanner.SkipWhiteSpaceOrNewLine();
        return scanner.ReadText(token);
    }

    private bool TakeWord(string word)
    {
        scanner.SkipWhiteSpaceOrNewLine();
        return !ContinuesName(scanner.Cursor.PeekNext(word.Length))
            && scanner.ReadText(word, StringComparison.OrdinalIgnoreCase);
    }

    private InputException Unexpected(string wanted)
    {
        if (Offset >= text.Length)
        {
            return Error(Offset, $"the formula ends where it needs {wanted}.");
        }

        string fix = text[Offset] switch
        {
            '=' => " Write == to compare.",
            ',' => " Decimals take a point, as in 0.5.",
            '[' or '{' => " Group with round brackets.",
            '%' => " Write mod(a, b) for a remainder.",
            char next when next == '(' || ContinuesName(next) => " Write * for a product, as in 2*x.",
            _ => "",
        };
        return Error(Offset, $"found \"{Spelling.Shorten(text[Offset..(Offset + 1)])}\" where it needs {wanted}.{fix}");
    }

    private InputException Error(int offset, string cause)
    {
        string shown = offset < 50 ? text : "..." + text[(offset - 30)..];
        return entry.Error($"in {entry.Key}, at character {offset + 1} of \"{Spelling.Shorten(shown)}\": {cause}");
    }
}
