using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The paper's viscosity (Persson and Peraire 2006): constant in an element, from the part of the first variable's
/// energy that is in its highest mode.
/// </summary>
internal static class PerssonPeraire
{
    public const double DefaultWidth = 2,
        DefaultStrength = 0.4;

    public static ViscosityModel Model(Discretization space, double width, double strength) =>
        (k, u, _, geometry) =>
        {
            Layout layout = space.Layout;
            int degree = layout.Mesh.Degree;
            Expr[] q = Build(layout.Nodes, i => u[i, 0]);
            double[] highest = layout.Element.Mode(degree);
            double norm = 2.0 / (2 * degree + 1),
                threshold = -4 * (Math.Log10(degree) + 1);
            Expr mode = Square(Sum(q.Length, i => highest[i] * q[i]));
            Expr top = k.Pin(norm * mode),
                total = k.Pin(
                    Sum(q.Length, i => layout.Element.Weights[i] * q[i] * q[i]) - (2.0 / degree - norm) * mode
                );
            return new(top > Math.Pow(10, threshold - width) * total, (speed, _) =>
            {
                Expr decades = Log(top / total) * (1 / Math.Log(10)) - threshold;
                Expr place = Smaller(Larger(decades * (1 / width), -1), 1);
                Expr ramp = Larger(0.5 + 0.5 * Sine(Math.PI / 2 * place), 0);
                return ramp * speed * geometry.HalfWidth * (2 * strength / degree);
            });
        };

    // Taylor's series, good to 1e-13 within a quarter turn, spares the kernel a call.
    private static Expr Sine(Expr x)
    {
        Expr square = x * x,
            sum = 0;
        for (int n = 17; n >= 1; n -= 2)
        {
            sum = 1 / Enumerable.Range(1, n).Aggregate(1.0, (factorial, i) => factorial * i) - square * sum;
        }

        return x * sum;
    }
}
