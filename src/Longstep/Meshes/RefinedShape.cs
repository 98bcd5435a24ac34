namespace Longstep;

/// <summary>Another shape with every element cut into equal parts, which are numbered together as a lattice.</summary>
internal sealed class RefinedShape(GridShape inner, int parts) : GridShape
{
    private readonly Cube children = new(parts, inner.Dimensions);

    public override int Dimensions => children.Dimensions;

    public override int Elements => inner.Elements * children.Nodes;

    public override IReadOnlyList<string> Boundaries => inner.Boundaries;

    public override string Key => inner.Key;

    public override IReadOnlyList<string> Notes => inner.Notes;

    public override FaceLink Link(int element, int face)
    {
        (int parent, int child) = Math.DivRem(element, children.Nodes);
        (int direction, int step) = (face / 2, face % 2 == 0 ? -1 : 1);
        int stride = children.Stride(direction),
            next = children.IndexAlong(direction, child) + step;
        if (next >= 0 && next < parts)
        {
            return new(element + step * stride, face ^ 1, 0, -1);
        }

        FaceLink link = inner.Link(parent, face);
        if (link.Element < 0)
        {
            return link;
        }

        int point = child % stride + child / (stride * parts) * stride;
        int across = children.FaceNode(link.Face, children.Turned(point, link.Turn));
        return link with { Element = link.Element * children.Nodes + across };
    }

    public override double[] Place(int element, IReadOnlyList<double[]> local)
    {
        (int parent, int child) = Math.DivRem(element, children.Nodes);
        double[] InParent(double[] places, int direction)
        {
            int middle = 2 * children.IndexAlong(direction, child) + 1 - parts;
            return Array.ConvertAll(places, place => (middle + place) / parts);
        }

        return inner.Place(parent, [.. local.Select(InParent)]);
    }

    public override void KeepOnly(int[] elements) =>
        inner.KeepOnly([.. elements.Select(element => element / children.Nodes).Distinct()]);

    public override string Name(int element) => inner.Name(element / children.Nodes);
}
