using static Longstep.Expr;

namespace Longstep;

/// <summary>The functions that a formula may call.</summary>
internal static class FormulaFunctions
{
    private static OrderedDictionary<string, Func<Expr, Expr>> OfOneArgument =>
        field ??= new()
        {
            ["abs"] = Abs,
            ["sign"] = Sign,
            ["step"] = x => x >= 0,
            ["floor"] = Floor,
            ["ceil"] = x => -Floor(-x),
            ["round"] = x => Sign(x) * Floor(Abs(x) + 0.5),
            ["sqrt"] = Sqrt,
            ["cbrt"] = x => Sign(x) * Pow(Abs(x), 1.0 / 3),
            ["exp"] = Exp,
            ["log"] = Log,
            ["ln"] = Log,
            ["log10"] = x => Log(x) / Math.Log(10),
            ["log2"] = x => Log(x) / Math.Log(2),
            ["sin"] = Sin,
            ["cos"] = Cos,
            ["tan"] = Tan,
            ["asin"] = Asin,
            ["acos"] = Acos,
            ["atan"] = Atan,
            ["sinh"] = Sinh,
            ["cosh"] = Cosh,
            ["tanh"] = Tanh,
            ["sech"] = x => 1 / Cosh(x),
            ["asinh"] = x => If(x < 0, -Log(Sqrt(x * x + 1) - x), Log(Sqrt(x * x + 1) + x)),
            ["acosh"] = x => Log(x + Sqrt(x * x - 1)),
            ["atanh"] = x => 0.5 * Log((1 + x) / (1 - x)),
            ["erf"] = Erf,
            ["erfc"] = x => 1 - Erf(x),
        };

    public static string[] All => ["if", "min", "max", "clamp", "mod", "pow", "hypot", "atan2", .. OfOneArgument.Keys];

    /// <summary>The call, or null if no function has this name and this many arguments.</summary>
    public static Expr? Call(string name, Expr[] arguments) =>
        (name, arguments) switch
        {
            (_, [var x]) => OfOneArgument.GetValueOrDefault(name)?.Invoke(x),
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
}
