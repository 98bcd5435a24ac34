namespace Longstep;

/// <summary>
/// How the points of a square or a cube are numbered: along the first direction fastest. Face 2d is the low side of
/// direction d, and face 2d + 1 the high one. A face numbers its points likewise, by the directions that are left, and
/// each starts a line.
/// </summary>
/// <param name="Count">The points along each direction.</param>
/// <param name="Dimensions">The directions.</param>
internal readonly record struct Cube(int Count, int Dimensions)
{
    public int Nodes => Stride(Dimensions);

    public int Faces => 2 * Dimensions;

    public int FacePoints => Stride(Dimensions - 1);

    /// <summary>The ways in which two faces can lie on each other.</summary>
    public int Turns =>
        Dimensions switch
        {
            3 => 8,
            2 => 2,
            _ => 1,
        };

    /// <summary>The numbering of a face.</summary>
    public Cube Face => new(Count, Dimensions - 1);

    public int Stride(int direction) => direction == 0 ? 1 : Count * Stride(direction - 1);

    public int IndexAlong(int direction, int node) => node / Stride(direction) % Count;

    /// <summary>The first node of the line along a direction that ends at a point of its faces.</summary>
    public int LineStart(int direction, int point) =>
        point % Stride(direction) + point / Stride(direction) * Stride(direction + 1);

    /// <summary>The node that lies so many layers behind a point of a face.</summary>
    public int FaceNode(int face, int point, int layer = 0) =>
        LineStart(face / 2, point) + Stride(face / 2) * (face % 2 == 0 ? layer : Count - 1 - layer);

    /// <summary>
    /// The number that the face across gives to a point. Bit 0 of the turn reverses this face's first direction, bit 1
    /// its second, and bit 2 then swaps the two.
    /// </summary>
    public int Turned(int point, int turn)
    {
        (int second, int first) = Math.DivRem(point, Count);
        first = (turn & 1) == 0 ? first : Count - 1 - first;
        second = (turn & 2) == 0 ? second : Count - 1 - second;
        return (turn & 4) == 0 ? first + Count * second : second + Count * first;
    }

    /// <summary>The product of a weight for each direction, at each node.</summary>
    public double[] Product(double[] weights)
    {
        double[] product = [1];
        for (int direction = 0; direction < Dimensions; direction++)
        {
            double[] inner = product;
            product = [.. weights.SelectMany(weight => inner.Select(value => value * weight))];
        }

        return product;
    }
}
