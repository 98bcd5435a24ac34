namespace Longstep.Tests;

/// <summary>Problems and measures that several test classes share.</summary>
internal static class Problems
{
    public static readonly ShockCapturing NoCapturing = new() { Method = ShockMethod.None };

    public static Problem Tube(
        double[] left,
        double[] right,
        double jump,
        double end,
        int elements = 80,
        int degree = 5,
        Law? law = null
    ) =>
        new()
        {
            Law = law ??= new Euler(),
            Mesh = Mesh.Uniform(0, 1, elements, degree),
            Initial = x => x < jump ? left : right,
            Left = Boundary.Fixed,
            Right = Boundary.Fixed,
            Time = new() { End = end },
            Exact = ExactSolutions.Riemann(law, left, right, jump),
        };

    public static Problem Sod(int elements = 80, int degree = 5) =>
        Tube([1, 0, 1], [0.125, 0, 0.1], 0.5, 0.2, elements, degree);

    /// <summary>A density wave that a gas carries once around the unit interval in unit time.</summary>
    public static Problem DensityWave(Mesh mesh, TimeSettings time, double amplitude = 0.5)
    {
        double[] Exact(double x, double t) => [1 + amplitude * Math.Sin(2 * Math.PI * (x - t)), 1, 1];
        return new Problem
        {
            Law = new Euler(),
            Mesh = mesh,
            Initial = x => Exact(x, 0),
            Exact = Exact,
            Time = time,
        };
    }

    public static Solution Run(this Problem problem) =>
        problem.Solve(cancellation: TestContext.Current.CancellationToken);

    public static void Finish(this Simulation simulation, Action<Simulation>? observer = null) =>
        simulation.AdvanceTo(double.MaxValue, observer, TestContext.Current.CancellationToken);

    public static double LargestDifference(IEnumerable<double> a, IEnumerable<double> b) =>
        a.Zip(b, (x, y) => Math.Abs(x - y)).Max();

    public static double Variation(IEnumerable<double> values) =>
        values.Zip(values.Skip(1), (a, b) => Math.Abs(a - b)).Sum();

    /// <summary>The density of a fine reference run, joined by straight lines.</summary>
    public static Func<double, double, double[]> FineDensity(string file)
    {
        double[][] rows = [.. ReferenceData.Rows(file).Select(row => Array.ConvertAll(row, ReferenceData.Number))];
        double spacing = (rows[^1][0] - rows[0][0]) / (rows.Length - 1);
        return (x, _) =>
        {
            double place = Math.Clamp((x - rows[0][0]) / spacing, 0, rows.Length - 1.000001);
            return [double.Lerp(rows[(int)place][1], rows[(int)place + 1][1], place % 1), double.NaN, double.NaN];
        };
    }
}
