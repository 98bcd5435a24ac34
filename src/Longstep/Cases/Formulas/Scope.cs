namespace Longstep;

/// <summary>
/// What the names mean in the formulas of one section. A constant is read where it is used, so it may stand for a
/// formula in x, t or the variables. It is read once and then reused, so chains of constants cannot blow up.
/// </summary>
internal sealed class Scope(CaseDocument document, params (string Name, Expr Value)[] symbols)
{
    private readonly Dictionary<string, Expr?> constants = [];
    private int length;

    /// <summary>The derivative of a formula along an axis, where formulas may call dx, dy and dz.</summary>
    public Func<Expr, int, Expr>? Derivative { get; init; }

    /// <summary>The coordinates by their names.</summary>
    public static (string Name, Expr Value)[] Axes(Expr[] x)
    {
        var axes = new (string, Expr)[x.Length];
        for (int axis = 0; axis < x.Length; axis++)
        {
            axes[axis] = (Law.AxisNames[axis], x[axis]);
        }

        return axes;
    }

    public Expr Formula(Entry entry) => Formula(entry, 0);

    /// <summary>The meaning of a name that <paramref name="user"/> holds, or null.</summary>
    public Expr? Find(string name, Entry user, int depth)
    {
        Entry? constant = document.Find("constants." + name);
        foreach ((string symbol, Expr value) in symbols)
        {
            if (symbol == name)
            {
                return constant is null
                    ? value
                    : throw constant.Error(
                        $"{name} is both a constant and a variable in {user.Key}; rename the constant."
                    );
            }
        }

        if (constant is not null)
        {
            document.UsedConstants.Add(constant.Key);
            return ReadOnce(constant, depth);
        }

        if (document.Parameter(name) is { } parameter)
        {
            user.Require(
                !parameter.IsList,
                $"{user.Key} uses {name}, but {parameter.Key} is a vector; name the component that you need under [constants]."
            );
            return ReadOnce(parameter, depth);
        }

        // Beside an energy E, a lone e is more likely a slip than Euler's number.
        return name is "pi" or "Pi" or "PI" or "π" ? Math.PI
            : name == "e" && !Known().Contains("E") ? Math.E
            : (Expr?)null;
    }

    public string Unknown(string name) =>
        FormulaFunctions.All.Contains(name)
            ? $"{name} is a function; write {FormulaFunctions.Usage(name)}."
            : $"the name {Spelling.Shorten(name)} is not known here. {Components.Hint(document, name, Known())} [constants] can define more.";

    /// <summary>A call of dx, dy or dz, or null if it is another or is not allowed here.</summary>
    public Expr? Differentiate(string function, List<Expr> arguments) =>
        AxisOf(function) is >= 0 and var axis && axis < document.Dimensions && arguments is [var formula]
            ? Derivative?.Invoke(formula, axis)
            : null;

    /// <summary>What is wrong with a call of dx, dy or dz, or null if the function is another.</summary>
    public string? MisusedDerivative(string function) =>
        AxisOf(function) < 0 ? null
        : Derivative is null ? $"{function}() belongs in output.integrals, and nowhere else."
        : AxisOf(function) >= document.Dimensions ? $"there is no {function}() in {document.DimensionsInWords}."
        : $"{function} takes one formula, as in {function}(rho).";

    private static int AxisOf(string derivative) => Array.IndexOf(["dx", "dy", "dz"], derivative);

    private string[] Known() =>
        [
            .. symbols
                .Select(symbol => symbol.Name)
                .Concat(document.Under("constants").Select(entry => entry.Name))
                .Concat(LawKinds.AllParameters.Where(name => document.Parameter(name) is not null))
                .Append("pi")
                .Distinct(),
        ];

    private Expr ReadOnce(Entry entry, int depth)
    {
        if (constants.TryGetValue(entry.Key, out Expr? known))
        {
            return known ?? throw entry.Error($"{entry.Key} is defined by way of itself; break the circle.");
        }

        entry.Require(
            depth < Limits.FormulaNesting,
            $"{entry.Key} is nested in other constants past the limit of {Limits.FormulaNesting} levels; flatten them."
        );
        constants[entry.Key] = null;
        return constants[entry.Key] = Formula(entry, depth + 1);
    }

    private Expr Formula(Entry entry, int depth)
    {
        Expr formula = entry.Value switch
        {
            double number => number,
            string text => FormulaParser.Parse(entry, text, this, depth),
            _ => throw entry.WrongType("a number, or a formula in quotes"),
        };
        if (formula.IsConstant)
        {
            return double.IsFinite(formula.Value)
                ? formula
                : throw entry.Error($"{entry.Key} comes to {formula.Value}; it must be a finite number.");
        }

        length += ((string)entry.Value).Length;
        entry.Require(
            length <= Limits.SectionLength,
            $"with {entry.Key}, the formulas of one section pass the limit of {Limits.SectionLength} characters; shorten them."
        );
        return formula;
    }
}
