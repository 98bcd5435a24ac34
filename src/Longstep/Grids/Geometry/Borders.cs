namespace Longstep;

/// <summary>
/// The faces that this process has with others, and the order in which their values travel. A message holds the faces
/// in the receiver's order, each turned as the receiver sees it.
/// </summary>
internal sealed class Borders
{
    private readonly Arrival[] arrivals;
    private readonly int[] firstArrival;

    public Borders(GridLayout layout)
    {
        Cube cube = layout.Cube;
        List<(int Place, int Face, FaceLink Link)> faces = [];
        firstArrival = new int[layout.Blocks + 1];
        for (int place = 0; place < layout.Blocks * Lanes.Count; place++)
        {
            for (int face = 0; face < cube.Faces; face++)
            {
                if (layout.Across(place, face) is { Element: >= 0 } link && layout.PlaceOf(link.Element) < 0)
                {
                    faces.Add((place, face, link));
                }
            }

            firstArrival[place / Lanes.Count + 1] = faces.Count;
        }

        Dictionary<int, int> owners = layout.Part.Slabs.OwnersOf(faces.Select(face => face.Link.Element));
        var byPeer = faces
            .Where(face => face.Place < layout.Count)
            .GroupBy(face => owners[face.Link.Element])
            .ToArray();
        Peers = Array.ConvertAll(byPeer, peer => (peer.Key, peer.Count()));
        Departures =
        [
            .. byPeer
                .SelectMany(peer => peer.OrderBy(face => (face.Link.Element, face.Link.Face)))
                .Select(
                    (face, slot) =>
                        (
                            face.Place,
                            View: face.Face * cube.Turns
                                + layout.Grid.Shape.Link(face.Link.Element, face.Link.Face).Turn,
                            Slot: slot
                        )
                )
                .OrderBy(face => (face.Place / Lanes.Count, face.View)),
        ];
        Dictionary<(int Element, int Face), int> slots = byPeer
            .SelectMany(peer => peer.Select(face => (layout.ElementAt(face.Place), face.Face)).Order())
            .Select((face, slot) => (face, slot))
            .ToDictionary();
        arrivals =
        [
            .. faces.Select(face => new Arrival(
                face.Face,
                face.Place % Lanes.Count,
                slots[(layout.ElementAt(face.Place), face.Face)]
            )),
        ];
        IEnumerable<int> blocks = Enumerable.Range(0, layout.Blocks);
        InnerBlocks = [.. blocks.Where(block => Of(block).IsEmpty)];
        OuterBlocks = [.. blocks.Where(block => !Of(block).IsEmpty)];
    }

    /// <summary>The neighbours, each with the number of faces that it shares, in the order of those.</summary>
    public (int Rank, int Faces)[] Peers { get; }

    /// <summary>
    /// For each face to send: its place, its view as <see cref="Neighbours"/> numbers those, and its slot in the
    /// messages. Those that share cache lines follow each other.
    /// </summary>
    public (int Place, int View, int Slot)[] Departures { get; }

    /// <summary>The blocks that need nothing from another process.</summary>
    public int[] InnerBlocks { get; }

    public int[] OuterBlocks { get; }

    public ReadOnlySpan<Arrival> Of(int block) => arrivals.AsSpan(firstArrival[block]..firstArrival[block + 1]);

    /// <summary>A lane of a block's face, and which of the faces that are received lies across it.</summary>
    public readonly record struct Arrival(int Face, int Lane, int Slot);
}
