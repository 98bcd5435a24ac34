namespace Longstep;

/// <summary>Elements that are known only by their nodes, as a stored result has them. None has a neighbour.</summary>
/// <param name="dimensions">2 or 3.</param>
/// <param name="degree">That of the nodes.</param>
/// <param name="coordinates">What <see cref="Grid.Nodes"/> gives, element after element.</param>
internal sealed class StoredShape(int dimensions, int degree, double[] coordinates) : GridShape
{
    private readonly Cube cube = new(degree + 1, dimensions);

    public override int Dimensions => dimensions;

    public override int Elements => coordinates.Length / (cube.Nodes * dimensions);

    public override IReadOnlyList<string> Boundaries => [];

    public override string Key => "mesh";

    public override FaceLink Link(int element, int face) => new(-1, 0, 0, -1);

    public override double[] Place(int element, IReadOnlyList<double[]> local)
    {
        int size = cube.Nodes * dimensions;
        return new Patch(cube, coordinates.AsSpan(element * size, size).ToArray()).Place(local);
    }
}
