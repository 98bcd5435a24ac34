namespace Longstep;

/// <summary>Some elements of another shape, numbered from 0 in their order. None has a neighbour.</summary>
/// <param name="whole">The other shape.</param>
/// <param name="elements">Their numbers in it, ascending.</param>
internal sealed class PartShape(GridShape whole, int[] elements) : GridShape
{
    public override int Dimensions => whole.Dimensions;

    public override int Elements => elements.Length;

    public override IReadOnlyList<string> Boundaries => whole.Boundaries;

    public override IReadOnlyList<Mesh>? Axes => whole.Axes;

    public override string Key => whole.Key;

    public override GridShape Whole => whole;

    public override int NumberOf(int element) => elements[element];

    public override int Find(int number) => Math.Max(Array.BinarySearch(elements, number), -1);

    public override FaceLink Link(int element, int face) => new(-1, 0, 0, -1);

    public override double[] Place(int element, IReadOnlyList<double[]> local) => whole.Place(elements[element], local);

    public override string Name(int element) => whole.Name(elements[element]);
}
