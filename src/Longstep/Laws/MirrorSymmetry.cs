namespace Longstep;

/// <summary>
/// Finds what a wall does to the variables of a custom law: signs S with f(S u) = -S f(u) that keep the positive
/// quantities.
/// </summary>
internal static class MirrorSymmetry
{
    private const int Trials = 24;

    /// <summary>The signs, or null if there are none, or several and the names do not tell which is meant.</summary>
    public static double[]? Find(IReadOnlyList<string> variables, Expr[] symbols, Expr[] flux, Expr[] positives)
    {
        int size = variables.Count;
        var tape = new Tape([.. flux, .. positives], symbols);

        // Sound can flip its velocity, at a wall, or its pressure, at an open end. Only the names tell the two apart.
        double[][] best =
        [
            .. Enumerable
                .Range(0, 1 << size)
                .Select(flips => variables.Select((_, c) => (flips >> c & 1) == 1 ? -1.0 : 1).ToArray())
                .Where(signs => Holds(tape, signs))
                .GroupBy(signs => variables.Where((name, c) => IsMotion(name) == signs[c] < 0).Count())
                .MaxBy(group => group.Key)
                ?? Enumerable.Empty<double[]>(),
        ];
        return best is [var only] ? only : null;
    }

    private static bool IsMotion(string name) =>
        name.ToLowerInvariant()
            is ['u' or 'v' or 'w' or 'q' or 'm']
                or ['u' or 'v' or 'q' or 'm', 'x' or 'y' or 'z']
                or ['h', 'u' or 'v']
                or ['v', 'e', 'l', ..]
                or ['m', 'o', 'm', ..];

    // Sign changes are exact in floating point, so a symmetric flux passes to round-off at any state.
    private static bool Holds(Tape tape, double[] signs)
    {
        int compared = 0;
        for (int trial = 1; trial <= Trials; trial++)
        {
            double[] point =
            [
                .. Enumerable
                    .Range(1, signs.Length + 2)
                    .Select(c => Math.Exp(3 * Math.Sin(trial * (c + Math.Sqrt(c + 1))))),
            ];
            double[] plain = tape.Evaluate(point);
            if (!Array.TrueForAll(plain, double.IsFinite))
            {
                continue;
            }

            compared++;
            double[] mirrored = tape.Evaluate([
                .. point.Select((value, c) => c < signs.Length ? signs[c] * value : value),
            ]);
            if (
                !plain
                    .Select(
                        (value, c) =>
                            Math.Abs(mirrored[c] - (c < signs.Length ? -signs[c] : 1) * value) <= 1e-9 * Math.Abs(value)
                    )
                    .All(agrees => agrees)
            )
            {
                return false;
            }
        }

        return compared > 0;
    }
}
