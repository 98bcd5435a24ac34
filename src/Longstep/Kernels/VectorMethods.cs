using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Longstep;

/// <summary>Finds the intrinsics for this processor's vector type.</summary>
internal static class VectorMethods
{
    private static readonly ConcurrentDictionary<string, MethodInfo> Found = new();
    private static readonly Type Functions = Lanes.Count switch
    {
        8 => typeof(Vector512),
        4 => typeof(Vector256),
        _ => typeof(Vector128),
    };

    public static Type Vector { get; } =
        Lanes.Count switch
        {
            8 => typeof(Vector512<double>),
            4 => typeof(Vector256<double>),
            _ => typeof(Vector128<double>),
        };

    public static MethodInfo Broadcast { get; } = Functions.GetMethod("Create", [typeof(double)])!;

    public static MethodInfo Integers =>
        Functions.GetMethod("Create", [.. Enumerable.Repeat(typeof(long), Lanes.Count)])!;

    public static MethodInfo Shuffle => Functions.GetMethod("Shuffle", [Vector, Integers.ReturnType])!;

    public static MethodInfo Permute => Functions.GetMethod("ShuffleNative", [Vector, Integers.ReturnType])!;

    public static MethodInfo AsIntegers => Named("AsInt64");

    /// <summary>Whether the processor has the negated forms of the fused multiply-add.</summary>
    public static bool HasNegatedFma => Fma.IsSupported;

    public static MethodInfo Fused(Code code) =>
        !HasNegatedFma
            ? Named("MultiplyAddEstimate")
            : Named(
                (Lanes.Count == 8 ? "Fused" : "")
                    + code switch
                    {
                        Code.MultiplyAdd => "MultiplyAdd",
                        Code.MultiplySubtract => "MultiplySubtract",
                        _ => "MultiplyAddNegated",
                    },
                Lanes.Count == 8 ? typeof(Avx512F) : typeof(Fma)
            );

    /// <summary>
    /// The instruction for an operation, or null if it takes a call to <see cref="VectorFunctions"/>.
    /// </summary>
    public static MethodInfo? For(Op op) =>
        op switch
        {
            Op.Add => Named("op_Addition", Vector),
            Op.Subtract => Named("op_Subtraction", Vector),
            Op.Multiply => Named("op_Multiply", Vector),
            Op.Divide => Named("op_Division", Vector),
            Op.Negate => Named("op_UnaryNegation", Vector),
            Op.And => Named("op_BitwiseAnd", Vector),
            Op.Or => Named("op_BitwiseOr", Vector),
            Op.Abs => Named("Abs"),
            Op.Sqrt => Named("Sqrt"),
            Op.Min => Named("Min"),
            Op.Max => Named("Max"),
            Op.Smaller => Named("MinNative"),
            Op.Larger => Named("MaxNative"),
            Op.Floor => Named("Floor"),
            Op.Less => Named("LessThan"),
            Op.LessOrEqual => Named("LessThanOrEqual"),
            Op.Equal => Named("Equals"),
            Op.Select => Named("ConditionalSelect"),
            _ => null,
        };

    public static MethodInfo Named(string name, Type? owner = null) => Found.GetOrAdd(name, _ =>
        {
            foreach (
                MemberInfo member in (owner ?? Functions).GetMember(
                    name,
                    MemberTypes.Method,
                    BindingFlags.Public | BindingFlags.Static
                )
            )
            {
                var method = (MethodInfo)member;
                method = method.IsGenericMethodDefinition ? method.MakeGenericMethod(typeof(double)) : method;
                if (Array.TrueForAll(method.GetParameters(), parameter => parameter.ParameterType == Vector))
                {
                    return method;
                }
            }

            throw new MissingMethodException(name);
        });
}
