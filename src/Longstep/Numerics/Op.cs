namespace Longstep;

/// <summary>
/// The operations of an <see cref="Expr"/>. Those from <see cref="Less"/> to <see cref="Or"/> give masks, which only
/// <see cref="Select"/> turns into numbers.
/// </summary>
internal enum Op
{
    Constant,
    Symbol,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Sqrt,
    Min,
    Max,
    Smaller,
    Larger,
    Floor,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Select,
    Exp,
    Log,
    Sin,
    Cos,
    Pow,
    Tanh,
    Sinh,
    Asin,
    Acos,
    Atan2,
    Erf,

    /// <summary>The value of a <see cref="Longstep.Lookup"/> at three operands.</summary>
    Lookup,
}

/// <summary>What each <see cref="Op"/> means on plain numbers.</summary>
internal static class ScalarOps
{
    public static double Apply(Op op, double a, double b, double c) =>
        op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Abs => Math.Abs(a),
            Op.Sqrt => Math.Sqrt(a),
            Op.Min => Math.Min(a, b),
            Op.Max => Math.Max(a, b),
            Op.Smaller => a < b ? a : b,
            Op.Larger => a > b ? a : b,
            Op.Floor => Math.Floor(a),
            Op.Less => a < b ? 1 : 0,
            Op.LessOrEqual => a <= b ? 1 : 0,
            Op.Equal => a == b ? 1 : 0,
            Op.And => a != 0 && b != 0 ? 1 : 0,
            Op.Or => a != 0 || b != 0 ? 1 : 0,
            Op.Select => a != 0 ? b : c,
            Op.Exp => Math.Exp(a),
            Op.Log => Math.Log(a),
            Op.Sin => Math.Sin(a),
            Op.Cos => Math.Cos(a),
            Op.Pow => Math.Pow(a, b),
            Op.Tanh => Math.Tanh(a),
            Op.Sinh => Math.Sinh(a),
            Op.Asin => Math.Asin(a),
            Op.Acos => Math.Acos(a),
            Op.Atan2 => Math.Atan2(a, b),
            Op.Erf => Erf(a),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };

    // A method of its own, so that the package loads only when a formula has erf.
    private static double Erf(double x) => MathNet.Numerics.SpecialFunctions.Erf(x);
}
