namespace Longstep;

/// <summary>
/// A formula, built with the usual operators and the functions of this class. Longstep differentiates it
/// exactly and compiles it to vector code. A comparison is 1 where it holds and 0 elsewhere.
/// </summary>
public sealed partial class Expr
{
    private Expr(Op op, double value, Expr[] operands)
    {
        Op = op;
        Value = value;
        Operands = operands;
    }

    internal Op Op { get; }

    internal double Value { get; }

    internal Expr[] Operands { get; }

    /// <summary>What an <see cref="Op.Lookup"/> reads.</summary>
    internal Lookup? Table { get; private init; }

    internal bool IsConstant => Op == Op.Constant;

    internal bool IsZero => Is(0);

    /// <summary>A constant.</summary>
    public static implicit operator Expr(double value) => new(Op.Constant, value, []);

    /// <summary>The sum.</summary>
    public static Expr operator +(Expr a, Expr b) =>
        a.IsZero ? b
        : b.IsZero ? a
        : b.Op == Op.Negate ? a - b.Operands[0]
        : Make(Op.Add, a, b);

    /// <summary>The difference.</summary>
    public static Expr operator -(Expr a, Expr b) =>
        b.IsZero ? a
        : a.IsZero ? -b
        : b.Op == Op.Negate ? a + b.Operands[0]
        : Make(Op.Subtract, a, b);

    /// <summary>The negative.</summary>
    public static Expr operator -(Expr a) =>
        a.Op == Op.Negate ? a.Operands[0]
        : a.IsZero ? a
        : Make(Op.Negate, a);

    /// <summary>The product.</summary>
    public static Expr operator *(Expr a, Expr b) =>
        a.IsZero || b.Is(1) ? a
        : b.IsZero || a.Is(1) ? b
        : a.Is(-1) ? -b
        : b.Is(-1) ? -a
        : Make(Op.Multiply, a, b);

    /// <summary>The quotient.</summary>
    public static Expr operator /(Expr a, Expr b) => b.Is(1) || (a.IsZero && !b.IsConstant) ? a : Make(Op.Divide, a, b);

    /// <summary>1 where <paramref name="a"/> is below <paramref name="b"/>.</summary>
    public static Expr operator <(Expr a, Expr b) => Truth(Make(Op.Less, a, b));

    /// <summary>1 where <paramref name="a"/> is above <paramref name="b"/>.</summary>
    public static Expr operator >(Expr a, Expr b) => b < a;

    /// <summary>1 where <paramref name="a"/> is at most <paramref name="b"/>.</summary>
    public static Expr operator <=(Expr a, Expr b) => Truth(Make(Op.LessOrEqual, a, b));

    /// <summary>1 where <paramref name="a"/> is at least <paramref name="b"/>.</summary>
    public static Expr operator >=(Expr a, Expr b) => b <= a;

    /// <summary>1 where both conditions hold.</summary>
    public static Expr operator &(Expr a, Expr b) =>
        a.IsConstant ? If(a, If(b, 1, 0), 0)
        : b.IsConstant ? b & a
        : Truth(Make(Op.And, MaskOf(a), MaskOf(b)));

    /// <summary>1 where either condition holds.</summary>
    public static Expr operator |(Expr a, Expr b) =>
        a.IsConstant ? If(a, 1, If(b, 1, 0))
        : b.IsConstant ? b | a
        : Truth(Make(Op.Or, MaskOf(a), MaskOf(b)));

    /// <summary>1 where the condition does not hold.</summary>
    public static Expr operator !(Expr a) => If(a, 0, 1);

    /// <summary>1 where the two are equal.</summary>
    public static Expr Equal(Expr a, Expr b) => Truth(Make(Op.Equal, a, b));

    /// <summary>
    /// <paramref name="then"/> where the condition is not 0, and <paramref name="otherwise"/> elsewhere.
    /// </summary>
    public static Expr If(Expr condition, Expr then, Expr otherwise)
    {
        if (condition.IsConstant)
        {
            return condition.IsZero ? otherwise : then;
        }

        bool same = ReferenceEquals(then, otherwise) || (then.IsConstant && otherwise.Is(then.Value));
        return same ? then : new Expr(Op.Select, 0, [MaskOf(condition), then, otherwise]);
    }

    /// <summary>A new unknown, distinct from every other.</summary>
    internal static Expr Symbol() => new(Op.Symbol, 0, []);

    internal static Expr LookUp(Lookup table, Expr[] at) =>
        Array.TrueForAll(at, operand => operand.IsConstant)
            ? table.At(at[0].Value, at[1].Value, at[2].Value)
            : new Expr(Op.Lookup, 0, at) { Table = table };

    internal static Expr[] Symbols(int count) => Build(count, _ => Symbol());

    internal static Expr[] Build(int count, Func<int, Expr> item)
    {
        var items = new Expr[count];
        for (int i = 0; i < count; i++)
        {
            items[i] = item(i);
        }

        return items;
    }

    internal static Expr Sum(int count, Func<int, Expr> term)
    {
        Expr sum = 0;
        for (int i = 0; i < count; i++)
        {
            sum += term(i);
        }

        return sum;
    }

    /// <summary>The mask of a condition that is not constant.</summary>
    internal static Expr MaskOf(Expr condition) =>
        condition.Op == Op.Select && condition.Operands[1].Is(1) && condition.Operands[2].IsZero
            ? condition.Operands[0]
            : Make(Op.Less, 0, Abs(condition));

    /// <summary>1 where a mask is set, and 0 elsewhere.</summary>
    internal static Expr Truth(Expr mask) => mask.IsConstant ? mask : new Expr(Op.Select, 0, [mask, 1, 0]);

    /// <summary>The same operation on other operands, simplified.</summary>
    internal Expr With(Expr[] operands) =>
        Op switch
        {
            Op.Add => operands[0] + operands[1],
            Op.Subtract => operands[0] - operands[1],
            Op.Multiply => operands[0] * operands[1],
            Op.Divide => operands[0] / operands[1],
            Op.Negate => -operands[0],
            Op.Lookup => LookUp(Table!, operands),
            Op.Select => If(Truth(operands[0]), operands[1], operands[2]),
            Op.And or Op.Or when operands[0].IsConstant => operands[0].IsZero == (Op == Op.And)
                ? operands[0]
                : operands[1],
            Op.And or Op.Or when operands[1].IsConstant => With([operands[1], operands[0]]),
            _ => Make(Op, operands),
        };

    private static Expr Make(Op op, params Expr[] operands) =>
        operands[0].IsConstant && operands[^1].IsConstant
            ? ScalarOps.Apply(op, operands[0].Value, operands[^1].Value, 0)
            : new Expr(op, 0, operands);

    private bool Is(double value) => IsConstant && Value == value;
}
