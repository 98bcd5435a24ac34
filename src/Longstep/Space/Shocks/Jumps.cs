namespace Longstep;

/// <summary>Finds discontinuities in the initial state, which decide the defaults for stepping.</summary>
internal static class Jumps
{
    private const double Noticeable = 1e-2;

    /// <summary>Whether a variable jumps noticeably on a face, at a boundary, or inside an element, where its highest mode shows it.</summary>
    public static bool AreInInitialState(Discretization space, double[] magnitudes)
    {
        Layout layout = space.Layout;
        (int d, int degree) = (layout.Variables, layout.Mesh.Degree);
        Field u = space.Initial;
        double[] highest = layout.Element.Mode(degree), outside = new double[d];
        for (int c = 0; c < d; c++)
        {
            double least = Noticeable * magnitudes[c];
            for (int e = 0; e < layout.Elements; e++)
            {
                double mode = 0, own = u[layout.StateIndex(e, degree, c)];
                for (int i = 0; i <= degree && degree > 2; i++)
                {
                    mode += highest[i] * u[layout.StateIndex(e, i, c)];
                }

                bool hasNext = space.IsPeriodic || e + 1 < layout.Elements;
                if (Math.Abs(mode) > least || (hasNext && Math.Abs(own - u[layout.StateIndex((e + 1) % layout.Elements, 0, c)]) > least))
                {
                    return true;
                }
            }

            foreach (BoundaryRule end in space.Ends)
            {
                int inner = end.Side == Side.Left ? layout.StateIndex(0, 0, c) : layout.StateIndex(layout.Elements - 1, degree, c);
                end.Outside(u.Span, 0, outside);
                if (!end.IsOutflow && Math.Abs(outside[c] - u[inner]) > least)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
