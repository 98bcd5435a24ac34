using static Longstep.Expr;

namespace Longstep;

/// <summary>The functions that a formula may call.</summary>
internal static class FormulaFunctions
{
    public static string[] All =>
        [
            "if",
            "min",
            "max",
            "abs",
            "sign",
            "step",
            "floor",
            "ceil",
            "round",
            "mod",
            "clamp",
            "sqrt",
            "cbrt",
            "pow",
            "hypot",
            "exp",
            "log",
            "ln",
            "log10",
            "log2",
            "sin",
            "cos",
            "tan",
            "asin",
            "acos",
            "atan",
            "atan2",
            "sinh",
            "cosh",
            "tanh",
            "sech",
            "asinh",
            "acosh",
            "atanh",
            "erf",
            "erfc",
        ];

    /// <summary>The call, or null if no function has this name and this many arguments.</summary>
    public static Expr? Call(string name, Expr[] arguments) =>
        (name, arguments) switch
        {
            (_, [var x]) => Call(name, x),
            ("if", [var condition, var then, var otherwise]) => If(condition, then, otherwise),
            ("min", [_, ..]) => arguments.Aggregate(Min),
            ("max", [_, ..]) => arguments.Aggregate(Max),
            ("clamp", [var x, var least, var most]) => Min(Max(x, least), most),
            ("mod", [var x, var period]) => x - period * Floor(x / period),
            ("pow", [var x, var exponent]) => Pow(x, exponent),
            ("hypot", [var x, var y]) => Sqrt(x * x + y * y),
            ("hypot", [var x, var y, var z]) => Sqrt(x * x + y * y + z * z),
            ("atan2", [var y, var x]) => Atan2(y, x),
            _ => null,
        };

    public static string Usage(string name) =>
        name switch
        {
            "if" => "if(condition, then, otherwise)",
            "min" or "max" => $"{name}(a, b, ...)",
            "clamp" => "clamp(x, least, most)",
            "mod" or "pow" or "hypot" or "atan2" => $"{name}(a, b)",
            _ => $"{name}(x)",
        };

    private static Expr? Call(string name, Expr x) =>
        name switch
        {
            "abs" => Abs(x),
            "sign" => Sign(x),
            "step" => x >= 0,
            "floor" => Floor(x),
            "ceil" => -Floor(-x),
            "round" => Sign(x) * Floor(Abs(x) + 0.5),
            "sqrt" => Sqrt(x),
            "cbrt" => Sign(x) * Pow(Abs(x), 1.0 / 3),
            "exp" => Exp(x),
            "log" or "ln" => Log(x),
            "log10" => Log(x) / Math.Log(10),
            "log2" => Log(x) / Math.Log(2),
            "sin" => Sin(x),
            "cos" => Cos(x),
            "tan" => Tan(x),
            "asin" => Asin(x),
            "acos" => Acos(x),
            "atan" => Atan(x),
            "sinh" => Sinh(x),
            "cosh" => Cosh(x),
            "tanh" => Tanh(x),
            "sech" => 1 / Cosh(x),
            "asinh" => If(x < 0, -Log(Sqrt(x * x + 1) - x), Log(Sqrt(x * x + 1) + x)),
            "acosh" => Log(x + Sqrt(x * x - 1)),
            "atanh" => 0.5 * Log((1 + x) / (1 - x)),
            "erf" => Erf(x),
            "erfc" => 1 - Erf(x),
            _ => null,
        };
}
