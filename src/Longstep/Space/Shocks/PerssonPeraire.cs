using static Longstep.Expr;

namespace Longstep;

/// <summary>The paper's viscosity (Persson and Peraire 2006): constant in an element, from the share of the first variable's energy that is in its highest mode.</summary>
internal static class PerssonPeraire
{
    public const double DefaultWidth = 2, DefaultStrength = 0.4;

    public static ViscosityModel Model(Discretization space, double width, double strength) => (k, u, _, geometry, t) =>
    {
        Layout layout = space.Layout;
        (int degree, int d) = (layout.Mesh.Degree, layout.Variables);
        Expr[] q = Build(layout.Nodes, i => u[i * d]);
        double[] highest = layout.Element.Mode(degree);
        double norm = 2.0 / (2 * degree + 1), threshold = -4 * (Math.Log10(degree) + 1);
        Expr mode = Square(Sum(q.Length, i => highest[i] * q[i]));
        Expr top = k.Pin(norm * mode), total = k.Pin(Sum(q.Length, i => layout.Element.Weights[i] * q[i] * q[i]) - (2.0 / degree - norm) * mode);
        return (top > Math.Pow(10, threshold - width) * total, Values);

        Expr[] Values()
        {
            Expr place = Smaller(Larger((Log(top / total) * (1 / Math.Log(10)) - threshold) * (1 / width), -1), 1), ramp = k.Pin(0.5 + 0.5 * Sine(Math.PI / 2 * place));
            Expr speed = 0;
            k.Sized(KernelBuilder.Looped, () => speed = k.Fold(0, layout.Nodes, [0], (i, most) => [Larger(most[0], space.Law.MaxSpeed(u.Read(i * d, d), geometry.X(i), t))])[0]);
            Expr value = Larger(ramp, 0) * speed * geometry.HalfWidth * (2 * strength / degree);
            return Build(layout.Nodes, _ => value);
        }
    };

    // Taylor's series, good to 1e-13 within a quarter turn, spares the kernel a call.
    private static Expr Sine(Expr x)
    {
        Expr square = x * x, sum = 0;
        for (int n = 17; n >= 1; n -= 2)
        {
            sum = 1 / Enumerable.Range(1, n).Aggregate(1.0, (factorial, i) => factorial * i) - square * sum;
        }

        return x * sum;
    }
}
