using System.Collections.Concurrent;

namespace Longstep;

/// <summary>
/// A function of up to three coordinates that is known only by its values, such as a table, as a part of formulas. Its
/// arguments must not depend on the state, since it has no derivative.
/// </summary>
internal sealed class Lookup
{
    // Compiled code outlives a run, so it holds only a number, and the data go when their last formula does.
    private static readonly ConcurrentDictionary<long, WeakReference<Lookup>> Living = [];
    private static long count;

    /// <param name="function">It is called from several threads, with any numbers, and must not throw.</param>
    public Lookup(Func<double, double, double, double> function)
    {
        At = function;
        Living[Number] = new(this);
    }

    ~Lookup() => Living.TryRemove(Number, out _);

    public Func<double, double, double, double> At { get; }

    /// <summary>No two have the same.</summary>
    public long Number { get; } = Interlocked.Increment(ref count);

    public static Lookup Find(long number) =>
        Living[number].TryGetTarget(out Lookup? found) ? found : throw new ObjectDisposedException(nameof(Lookup));

    public static Expr Of(Func<double, double> curve, Expr x) => new Lookup((at, _, _) => curve(at)).Of(x);

    /// <summary>Its value as a formula. Arguments that are left out are 0.</summary>
    public Expr Of(params Expr[] arguments) =>
        Expr.LookUp(this, Expr.Build(3, i => i < arguments.Length ? arguments[i] : 0));
}
