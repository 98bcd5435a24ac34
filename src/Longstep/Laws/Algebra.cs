using Polynomial = System.Collections.Generic.Dictionary<string, double>;

namespace Longstep;

/// <summary>Rewrites a user's formulas the way one would by hand, so that they cost what a built-in law's do.</summary>
internal sealed class Algebra
{
    private const int MostTerms = 40;
    private const int MostParts = 2000;
    private const int MostAtoms = 32;
    private const int CostOfDivision = 16;
    private const char ZeroPower = '\u4000';

    // A monomial is a string with one letter for each atom, which holds its power, positive or negative.
    private static readonly string One = new(ZeroPower, MostAtoms);

    private readonly List<Expr> atoms = [];

    /// <summary>
    /// The formulas with products in place of quotients, so that a/h, b/(2h) and c/h² need one division.
    /// </summary>
    public static Expr[] MergeDivisions(Expr[] formulas)
    {
        var image = new Dictionary<Expr, Expr>();
        foreach (Expr part in Calculus.Order(formulas))
        {
            Expr[] operands = Array.ConvertAll(part.Operands, operand => image[operand]);
            image[part] =
                operands.Length == 0 ? part
                : part.Op == Op.Divide ? operands[0] * Reciprocal(operands[1], 4)
                : part.With(operands);
        }

        return Array.ConvertAll(formulas, formula => image[formula]);
    }

    /// <summary>
    /// The formula multiplied out, if so much cancels that it gets cheaper. Whatever is not a sum, a product or a
    /// quotient stays whole, as an atom.
    /// </summary>
    public static Expr Cancel(Expr formula)
    {
        List<Expr> parts = Calculus.Order([formula]);
        if (formula.IsConstant || parts.Count > MostParts)
        {
            return formula;
        }

        var algebra = new Algebra();
        var expanded = new Dictionary<Expr, Polynomial>();
        foreach (Expr part in parts)
        {
            if (
                (Expand(part, Array.ConvertAll(part.Operands, operand => expanded[operand])) ?? algebra.Atom(part))
                is not { } polynomial
            )
            {
                return formula;
            }

            expanded[part] = polynomial;
        }

        Expr plain = algebra.Rebuild(expanded[formula]);
        return Cost(Calculus.Order([plain])) < Cost(parts) ? plain : formula;
    }

    private static Expr Reciprocal(Expr x, int depth) =>
        depth > 0
        && x is { Op: Op.Multiply, Operands: [var a, var b] }
        && (a.IsConstant || b.IsConstant || a == b || (a.Op == Op.Multiply && a.Operands.Contains(b)))
            ? Reciprocal(a, depth - 1) * Reciprocal(b, depth - 1)
            : 1 / x;

    private static int Cost(List<Expr> parts) =>
        parts.Sum(part =>
            part.Operands.Length == 0 ? 0
            : part.Op is Op.Divide or Op.Sqrt or >= Op.Exp ? CostOfDivision
            : 1
        );

    private static Polynomial? Expand(Expr part, Polynomial[] of) =>
        part.Op switch
        {
            Op.Constant when double.IsFinite(part.Value) => Collect([new(One, part.Value)]),
            Op.Add => Collect([.. of[0], .. of[1]]),
            Op.Subtract => Collect([.. of[0], .. Times(of[1], One, -1)]),
            Op.Negate => Collect(Times(of[0], One, -1)),
            Op.Multiply when of[0].Count * of[1].Count <= 10 * MostTerms => Collect(
                of[1].SelectMany(term => Times(of[0], term.Key, term.Value))
            ),
            Op.Divide when of[1].Count == 1 && of[1].First() is var (monomial, factor) => Collect(
                Times(of[0], string.Concat(monomial.Select(power => (char)(2 * ZeroPower - power))), 1 / factor)
            ),
            _ => null,
        };

    private static IEnumerable<KeyValuePair<string, double>> Times(
        Polynomial polynomial,
        string monomial,
        double factor
    ) =>
        polynomial.Select(term =>
            KeyValuePair.Create(
                string.Concat(term.Key.Zip(monomial, (a, b) => (char)(a + b - ZeroPower))),
                term.Value * factor
            )
        );

    // Coefficients that cancel to round-off cancel exactly. Null if the result is too large to be of use.
    private static Polynomial? Collect(IEnumerable<KeyValuePair<string, double>> terms)
    {
        Polynomial sum = terms
            .GroupBy(term => term.Key, term => term.Value)
            .Where(like => !(Math.Abs(like.Sum()) / like.Sum(Math.Abs) < 1e-14) && like.Sum() != 0)
            .ToDictionary(like => like.Key, like => like.Sum());
        return
            sum.Count <= MostTerms
            && sum.All(term => double.IsFinite(term.Value) && term.Key.All(power => Math.Abs(power - ZeroPower) <= 16))
            ? sum
            : null;
    }

    private Polynomial? Atom(Expr part)
    {
        atoms.Add(part);
        return atoms.Count > MostAtoms
            ? null
            : new() { [One.Remove(atoms.Count - 1, 1).Insert(atoms.Count - 1, $"{(char)(ZeroPower + 1)}")] = 1 };
    }

    private Expr Rebuild(Polynomial polynomial)
    {
        List<Expr> reciprocals = atoms.ConvertAll(atom => 1 / atom);
        Expr Power(Expr atom, int index, int power) =>
            power < 0 ? Expr.Pow(reciprocals[index], -power) : Expr.Pow(atom, power);
        return polynomial.Aggregate((Expr)0, (sum, term) =>
            sum
            + atoms
                .Select((atom, i) => Power(atom, i, term.Key[i] - ZeroPower))
                .Aggregate((Expr)term.Value, (a, b) => a * b)
        );
    }
}
