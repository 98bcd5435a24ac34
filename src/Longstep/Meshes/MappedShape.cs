namespace Longstep;

/// <summary>Another shape, bent by a function of the position.</summary>
internal sealed class MappedShape(GridShape inner, Func<double[], double[]> map) : GridShape
{
    public override int Dimensions => inner.Dimensions;

    public override int Elements => inner.Elements;

    public override IReadOnlyList<string> Boundaries => inner.Boundaries;

    public override int[]? Counts => inner.Counts;

    public override string Key => "mesh.map";

    public override IReadOnlyList<string> Notes => inner.Notes;

    public override FaceLink Link(int element, int face) => inner.Link(element, face);

    public override double[] Place(int element, IReadOnlyList<double[]> local)
    {
        double[] x = inner.Place(element, local);
        for (int first = 0; first < x.Length; first += Dimensions)
        {
            double[] from = x[first..(first + Dimensions)];
            double[] image = map(from);
            if (image.Length != Dimensions || !Array.TrueForAll(image, double.IsFinite))
            {
                throw new InputException(
                    $"mesh.map must give {Dimensions} finite coordinates, and does not at {Fault.Describe(from)}.",
                    Key
                );
            }

            image.CopyTo(x, first);
        }

        return x;
    }

    public override GridShape Refine(int parts) => new MappedShape(inner.Refine(parts), map);

    public override void KeepOnly(int[] elements) => inner.KeepOnly(elements);

    public override string Name(int element) => inner.Name(element);
}
