namespace Longstep;

/// <summary>Refuses faces that have neither a neighbour nor a name, and finds out why they have none.</summary>
internal static class OpenFaces
{
    // A point just beyond a face, in local coordinates. It is off the middle, where a hanging node would be.
    private const double Beyond = 1.02,
        OffMiddle = 0.3;

    public static void RequireNames(CellMesh mesh, MeshFileShape shape)
    {
        int[] open = [.. mesh.Slots.Where(slot => mesh.Links[slot] == CellLink.Open)];
        if (open is not [int first, ..])
        {
            return;
        }

        long tag = mesh.CellAt(first).Tag;
        if (ElementBeyond(shape, shape.PartOn(first / mesh.Stride, first % mesh.Stride)) is { } other)
        {
            throw mesh.Error(
                first,
                $"element {tag} touches {shape.Name(other)} at {mesh.Place(first)} without sharing a face: there are hanging or doubled nodes. Let both regions use the same {mesh.BoundaryWord} (Coherence or BooleanFragments does that), and mesh again."
            );
        }

        string advice =
            mesh.File.Version < 3
            && mesh.Boundaries.Count == 0
            && mesh.File.Names.Keys.Any(name => name.Dimension == mesh.Dimensions - 1)
                ? "Format 2.2 loses the physical groups under Mesh.SaveAll: save without that, or in format 4.1."
                : $"Put every boundary in a group, as in Physical {mesh.BoundaryWord}(\"wall\") = {{1, 2}};";
        string known = mesh.Boundaries.Count > 0 ? $" The names so far: {Spelling.List(mesh.Boundaries)}." : "",
            others = open.Length > 1 ? FormattableString.Invariant($" ({open.Length} faces have none)") : "";
        throw mesh.Error(
            first,
            $"the face of element {tag} at {mesh.Place(first)} is on the boundary and has no name{others}.{known}{string.Concat(mesh.Notes.Select(note => " " + note))} {advice}"
        );
    }

    private static int? ElementBeyond(MeshFileShape shape, (int Element, int Face) side)
    {
        double[][] local = [.. Enumerable.Repeat(new[] { OffMiddle }, shape.Dimensions)];
        local[side.Face / 2] = [side.Face % 2 == 0 ? -Beyond : Beyond];
        return
            new Grid(shape, shape.Order).Locate(shape.Place(side.Element, local)) is { } found
            && Array.TrueForAll(found.Local, place => Math.Abs(place) < 1)
            ? found.Element
            : null;
    }
}
