namespace Longstep;

/// <summary>
/// Finds what a wall does to the variables of a custom law: signs S with f(S u) = -S f(u) for the flux across it, that
/// keep the other fluxes and the positive quantities.
/// </summary>
internal static class MirrorSymmetry
{
    private const int Trials = 24;
    private const double Agreement = 1e-9;

    /// <summary>The signs, or null if there are none, or several and the names do not tell which is meant.</summary>
    public static double[]? Find(
        IReadOnlyList<string> variables,
        Expr[] symbols,
        Expr[][] fluxes,
        int axis,
        Expr[] positives
    )
    {
        int size = variables.Count;
        IEnumerable<Expr> sideways = fluxes.Where((_, other) => other != axis).SelectMany(flux => flux);
        var tape = new Tape([.. fluxes[axis], .. sideways, .. positives], symbols);
        double[][] points = [.. Enumerable.Range(1, Trials).Select(trial => Point(trial, symbols.Length))];
        (double[] Point, double[] Values)[] trials =
        [
            .. points
                .Zip(points.Select(point => tape.Evaluate(point)))
                .Where(trial => trial.Second.All(double.IsFinite)),
        ];

        // Sound can flip its velocity, at a wall, or its pressure, at an open end. Only the names tell the two apart.
        double[][] best =
        [
            .. Enumerable
                .Range(0, 1 << size)
                .Select(flips => variables.Select((_, c) => (flips >> c & 1) == 1 ? -1.0 : 1).ToArray())
                .Where(signs =>
                    trials.Length > 0 && Array.TrueForAll(trials, trial => Holds(tape, signs, fluxes.Length, trial))
                )
                .GroupBy(signs => variables.Where((name, c) => IsMotion(name) == signs[c] < 0).Count())
                .MaxBy(group => group.Key)
                ?? Enumerable.Empty<double[]>(),
        ];
        return best is [var only] ? only : null;
    }

    /// <summary>
    /// The components of each vector, from the signs across each axis: the first variable that each flips make up the
    /// first, and so on. Null if they do not pair up.
    /// </summary>
    public static int[][]? Vectors(double[]?[] signsByAxis)
    {
        int[][] flipped =
        [
            .. signsByAxis
                .OfType<double[]>()
                .Select(signs => Enumerable.Range(0, signs.Length).Where(c => signs[c] < 0).ToArray()),
        ];
        bool pairsUp =
            flipped.Length == signsByAxis.Length
            && Array.TrueForAll(flipped, places => places.Length == flipped[0].Length)
            && flipped.SelectMany(places => places).Distinct().Count() == flipped.Length * flipped[0].Length;
        return pairsUp
            ? [.. flipped[0].Select((_, vector) => Array.ConvertAll(flipped, places => places[vector]))]
            : null;
    }

    private static bool IsMotion(string name) =>
        name.ToLowerInvariant()
            is ['u' or 'v' or 'w' or 'q' or 'm']
                or ['u' or 'v' or 'q' or 'm', 'x' or 'y' or 'z']
                or ['h', 'u' or 'v']
                or ['r', 'h', 'o', .., 'u' or 'v' or 'w']
                or ['v', 'e', 'l', ..]
                or ['m', 'o', 'm', ..];

    private static double[] Point(int trial, int count) =>
        [.. Enumerable.Range(1, count).Select(c => Math.Exp(3 * Math.Sin(trial * (c + Math.Sqrt(c + 1)))))];

    // Sign changes are exact in floating point, so a symmetric flux passes to round-off at any state.
    private static bool Holds(Tape tape, double[] signs, int dimensions, (double[] Point, double[] Values) trial)
    {
        int size = signs.Length;
        double Sign(int formula) =>
            formula < size ? -signs[formula]
            : formula < dimensions * size ? signs[formula % size]
            : 1;
        double[] mirrored = tape.Evaluate([.. trial.Point.Select((value, c) => c < size ? signs[c] * value : value)]);
        return trial
            .Values.Index()
            .All(plain =>
                Math.Abs(mirrored[plain.Index] - Sign(plain.Index) * plain.Item) <= Agreement * Math.Abs(plain.Item)
            );
    }
}
