namespace Longstep;

/// <summary>In a kernel: the part of the gradient of <see cref="Law.Diffused"/> that lies within a face.</summary>
internal static class FaceSlopes
{
    /// <param name="k">The kernel.</param>
    /// <param name="space">The discretization.</param>
    /// <param name="trace">The states on the face.</param>
    /// <param name="place">The face and the point on it.</param>
    /// <param name="isRough">1 where the states are the means of even subcells.</param>
    /// <param name="normal">The face's unit normal.</param>
    /// <param name="gradientOf">∇ξ of each direction.</param>
    public static Slopes At(
        KernelBuilder k,
        GridSpace space,
        NodeBlock trace,
        (Position Face, Position Point) place,
        Expr isRough,
        Expr[] normal,
        Func<int, Expr[]> gradientOf
    )
    {
        (Cube cube, int count) = (space.Cube, space.Cube.Count);
        int items = space.Law.Diffused(Expr.Symbols(space.Size)).Length;
        Position first = (place.Face * cube.FacePoints + place.Point) * count;
        Expr[][] byAxis = [.. normal.Select(_ => Blocks.Zeros(items))];
        for (int direction = 0; direction < cube.Dimensions; direction++)
        {
            (int Point, double Polynomial, double Subcells)[] stencils = [.. Stencils(space, direction)];
            Address points = k.IntegerTable(stencils.Length, i => stencils[i].Point) + first,
                polynomial = k.Table(stencils.Length, i => stencils[i].Polynomial) + first,
                subcells = k.Table(stencils.Length, i => stencils[i].Subcells) + first;
            Expr[] slope = k.Fold(0, count, Blocks.Zeros(items), (j, sum) =>
                Blocks.AddScaled(
                    sum,
                    Expr.If(isRough, subcells[j], polynomial[j]),
                    space.Law.Diffused(trace[points.Integer(j)])
                )
            );
            Expr[] whole = gradientOf(direction),
                within = Blocks.AddScaled(whole, -Blocks.Dot(whole, normal), normal);
            byAxis = [.. byAxis.Select((sum, axis) => k.Pin(Blocks.AddScaled(sum, within[axis], slope)))];
        }

        return new Slopes(byAxis, 0);
    }

    /// <summary>By face, point, and point of its line along a direction: that point and its weights.</summary>
    private static IEnumerable<(int, double, double)> Stencils(GridSpace space, int direction)
    {
        (Cube cube, int count) = (space.Cube, space.Cube.Count);
        for (int entry = 0; entry < cube.Faces * cube.Nodes; entry++)
        {
            (int across, int point, int j) = (entry / cube.Nodes / 2, entry / count % cube.FacePoints, entry % count);
            if (direction == across)
            {
                yield return (point, 0, 0);
                continue;
            }

            int along = direction < across ? direction : direction - 1,
                i = cube.IndexAlong(along, point);
            (int before, int after) = (Math.Max(i - 1, 0), Math.Min(i + 1, count - 1));
            double difference = ((j == after ? 1 : 0) - (j == before ? 1 : 0)) * 0.5 * count / (after - before);
            yield return (point + (j - i) * cube.Stride(along), space.Element.Derivative[i][j], difference);
        }
    }
}
