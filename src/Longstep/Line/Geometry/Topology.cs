namespace Longstep;

/// <summary>One of the two ends of a line.</summary>
internal enum Side
{
    Left,
    Right,
}

/// <summary>Which elements meet at which face. Faces are counted from the left end.</summary>
internal sealed record Topology(int Elements, bool IsPeriodic)
{
    /// <summary>The element on one side of a face, or null beyond a boundary.</summary>
    public int? Beside(int face, Side side)
    {
        int element = side == Side.Left ? face - 1 : face;
        if (IsPeriodic)
        {
            return (element + Elements) % Elements;
        }

        return element >= 0 && element < Elements ? element : null;
    }

    /// <summary>The element's end that a face sees on one side. At a boundary it sees the inner one on both.</summary>
    public (int Element, Side End) Trace(int face, Side side)
    {
        Side opposite = side == Side.Left ? Side.Right : Side.Left;
        return Beside(face, side) is { } element ? (element, opposite) : (Beside(face, opposite)!.Value, side);
    }
}
