namespace Longstep;

/// <summary>The product of a mesh along each axis.</summary>
internal sealed class BoxShape(Mesh[] axes) : GridShape
{
    public static readonly string[] SideNames = ["left", "right", "bottom", "top", "back", "front"];

    public override int Dimensions => axes.Length;

    public override int Elements { get; } = axes.Aggregate(1, (product, axis) => product * axis.Elements);

    public override IReadOnlyList<string> Boundaries { get; } = SideNames[..(2 * axes.Length)];

    public override int[] Counts { get; } = Array.ConvertAll(axes, axis => axis.Elements);

    public override IReadOnlyList<Mesh> Axes => axes;

    public override string Key => "mesh.domain";

    public static int Stride(int[] counts, int direction) =>
        direction == 0 ? 1 : counts[direction - 1] * Stride(counts, direction - 1);

    /// <summary>An element's place along one direction of a lattice.</summary>
    public static int IndexAlong(int[] counts, int direction, int element) =>
        element / Stride(counts, direction) % counts[direction];

    public override FaceLink Link(int element, int face)
    {
        (int direction, int step) = (face / 2, face % 2 == 0 ? -1 : 1);
        (int index, int count) = (IndexAlong(Counts, direction, element), Counts[direction]);
        int across = (index + step + count) % count;
        return new(
            element + (across - index) * Stride(Counts, direction),
            face ^ 1,
            0,
            across == index + step ? -1 : face
        );
    }

    public override double[] Place(int element, IReadOnlyList<double[]> local)
    {
        int points = local.Aggregate(1, (product, places) => product * places.Length);
        var x = new double[points * Dimensions];
        for (int axis = 0, stride = 1; axis < Dimensions; stride *= local[axis++].Length)
        {
            int index = IndexAlong(Counts, axis, element);
            for (int point = 0; point < points; point++)
            {
                x[point * Dimensions + axis] = axes[axis]
                    .Position(index, local[axis][point / stride % local[axis].Length]);
            }
        }

        return x;
    }

    public override GridShape Refine(int parts) => new BoxShape(Array.ConvertAll(axes, axis => axis.Refine(parts)));
}
