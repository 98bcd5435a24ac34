namespace Longstep;

/// <summary>
/// Walks over formulas. Common parts are visited once and stay common, so a derivative is at most a few times the size
/// of its formula.
/// </summary>
internal static class Calculus
{
    /// <summary>
    /// Every part of the formulas once, operands first. Parts that <paramref name="isKnown"/> accepts are left out,
    /// with what lies below them.
    /// </summary>
    public static List<Expr> Order(IReadOnlyList<Expr> roots, Func<Expr, bool>? isKnown = null)
    {
        var order = new List<Expr>();
        var finished = new HashSet<Expr>();
        var pending = new Stack<Expr>();
        foreach (Expr root in roots)
        {
            pending.Push(root);
            while (pending.TryPeek(out Expr? top))
            {
                Expr? next = Array.Find(top.Operands, operand => !IsDone(operand));
                if (next is not null && !IsDone(top))
                {
                    pending.Push(next);
                    continue;
                }

                pending.Pop();
                if (!IsDone(top))
                {
                    finished.Add(top);
                    order.Add(top);
                }
            }
        }

        return order;

        bool IsDone(Expr part) => finished.Contains(part) || (isKnown?.Invoke(part) ?? false);
    }

    public static bool DependsOn(IReadOnlyList<Expr> formulas, params Expr[] symbols) =>
        Order(formulas).Exists(part => part.Op == Op.Symbol && Array.IndexOf(symbols, part) >= 0);

    public static Expr[] Substitute(
        IReadOnlyList<Expr> formulas,
        IReadOnlyList<Expr> symbols,
        IReadOnlyList<Expr> values
    )
    {
        var image = new Dictionary<Expr, Expr>();
        for (int i = 0; i < symbols.Count; i++)
        {
            image[symbols[i]] = values[i];
        }

        foreach (Expr part in Order(formulas, image.ContainsKey))
        {
            image[part] =
                part.Operands.Length == 0
                    ? part
                    : part.With(Array.ConvertAll(part.Operands, operand => image[operand]));
        }

        return Expr.Build(formulas.Count, i => image[formulas[i]]);
    }

    public static Expr[] Derive(IReadOnlyList<Expr> formulas, Expr symbol)
    {
        var slope = new Dictionary<Expr, Expr> { [symbol] = 1 };
        foreach (Expr part in Order(formulas, slope.ContainsKey))
        {
            Expr[] slopes = Array.ConvertAll(part.Operands, operand => slope[operand]);
            slope[part] = Array.TrueForAll(slopes, s => s.IsZero) ? 0 : ChainRule(part, slopes);
        }

        return Expr.Build(formulas.Count, i => slope[formulas[i]]);
    }

    /// <summary>The Jacobian matrix, row by row.</summary>
    public static Expr[] Jacobian(IReadOnlyList<Expr> formulas, Expr[] symbols)
    {
        Expr[][] columns = Array.ConvertAll(symbols, symbol => Derive(formulas, symbol));
        return Expr.Build(formulas.Count * symbols.Length, i => columns[i % symbols.Length][i / symbols.Length]);
    }

    /// <summary>The Jacobian matrix of a function at a point, which may itself be formulas.</summary>
    public static Expr[] JacobianAt(Func<Expr[], Expr[]> function, Expr[] point)
    {
        Expr[] symbols = Expr.Symbols(point.Length);
        return Substitute(Jacobian(function(symbols), symbols), symbols, point);
    }

    /// <summary>
    /// The Jacobian with 0 for the entries that do not exist at a state, which a preconditioner can do without.
    /// </summary>
    public static Expr[] FiniteJacobian(IReadOnlyList<Expr> formulas, Expr[] symbols) =>
        Array.ConvertAll(Jacobian(formulas, symbols), Expr.FiniteOrZero);

    /// <summary>Whether the formulas may jump as some symbols change, which their derivatives do not show.</summary>
    public static bool JumpsWith(IReadOnlyList<Expr> formulas, Expr[] symbols) =>
        DependsOn(
            [.. Order(formulas).Where(part => part.Op is Op.Select or Op.Floor).Select(part => part.Operands[0])],
            symbols
        );

    /// <summary>The formulas whose sign decides a branch, a kink included.</summary>
    public static IEnumerable<Expr> Switches(IReadOnlyList<Expr> formulas) =>
        Order(formulas)
            .Where(part =>
                part.Op is Op.Less or Op.LessOrEqual or Op.Min or Op.Max or Op.Smaller or Op.Larger or Op.Abs
            )
            .Select(part => part.Op == Op.Abs ? part.Operands[0] : part.Operands[0] - part.Operands[1]);

    private static Expr ChainRule(Expr f, Expr[] slopes)
    {
        Expr a = f.Operands[0],
            b = f.Operands[^1],
            da = slopes[0],
            db = slopes[^1];
        return f.Op switch
        {
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Multiply => da * b + a * db,
            Op.Divide => (da - f * db) * (1 / b),
            Op.Negate => -da,
            Op.Abs => Expr.Sign(a) * da,

            // The guards keep x*sqrt(x) and abs(x)^1.3 differentiable at 0, where fronts put them.
            Op.Sqrt => Expr.If(Expr.Equal(f, 0), 0, 0.5 * da / f),
            Op.Pow => Expr.If(Expr.Equal(da, 0), 0, b * Expr.Pow(a, b - 1) * da)
                + Expr.If(Expr.Equal(f, 0), 0, f * Expr.Log(a) * db),
            Op.Min or Op.Smaller => Expr.If(a <= b, da, db),
            Op.Max or Op.Larger => Expr.If(a >= b, da, db),
            Op.Select => f.With([a, slopes[1], slopes[2]]),
            Op.Exp => f * da,
            Op.Log => da / a,
            Op.Sin => Expr.Cos(a) * da,
            Op.Cos => -Expr.Sin(a) * da,
            Op.Tanh => (1 - f * f) * da,
            Op.Sinh => Expr.Cosh(a) * da,
            Op.Asin => da / Expr.Sqrt(1 - a * a),
            Op.Acos => -da / Expr.Sqrt(1 - a * a),
            Op.Atan2 => (b * da - a * db) / (a * a + b * b),
            Op.Erf => 2 / Math.Sqrt(Math.PI) * Expr.Exp(-(a * a)) * da,
            _ => 0,
        };
    }
}
