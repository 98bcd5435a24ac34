using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>Joins the cells that share a face, and names the faces that are left.</summary>
internal sealed class FaceMatching(CellMesh mesh)
{
    private readonly MshFile file = mesh.File;

    // From a face's corner nodes, in ascending order, to the slot of the first cell that has it.
    private readonly Dictionary<(int, int, int, int), int> faces = new(mesh.Links.Length * 2 / 3);

    public void JoinCells()
    {
        foreach (int slot in mesh.Slots)
        {
            var key = Key(file.NodesOf(mesh.CellAt(slot)), mesh.CornersAt(slot));
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(faces, key, out bool isKnown);
            if (isKnown)
            {
                Join(slot, first);
            }
            else
            {
                first = slot;
            }
        }
    }

    /// <summary>Names the open faces, and gives the slots of those on each of Gmsh's entities.</summary>
    public ILookup<int, int> NameFaces()
    {
        int dimension = mesh.Dimensions - 1;
        List<(Cell Facet, int Slot)> found = [];
        foreach (Cell facet in file.Cells[dimension])
        {
            var key = Key(file.NodesOf(facet), [.. Enumerable.Range(0, facet.Kind.Corners.Length)]);
            if (faces.TryGetValue(key, out int slot) && mesh.Links[slot].Cell < 0)
            {
                found.Add((facet, slot));
            }
        }

        string[] Names(IEnumerable<Cell> facets) =>
            [
                .. facets
                    .SelectMany(file.GroupsOf)
                    .Distinct()
                    .Order()
                    .Select(group => file.NameOf(dimension, group))
                    .Distinct(),
            ];

        mesh.Boundaries.AddRange(Names(found.Select(face => face.Facet)));
        Dictionary<string, int> places = mesh.Boundaries.Index().ToDictionary(name => name.Item, name => name.Index);
        foreach ((Cell facet, int slot) in found)
        {
            foreach (int group in file.GroupsOf(facet))
            {
                Name(slot, mesh.Groups[group] = places[file.NameOf(dimension, group)], facet);
            }
        }

        if (Names(file.Cells[dimension]).Except(mesh.Boundaries).ToArray() is { Length: > 0 } unused)
        {
            mesh.Notes.Add(
                $"These groups do not lie on the edge of the domain, and are no boundaries: {Spelling.List(unused)}."
            );
        }

        return found.ToLookup(face => file.ParentOf(dimension, face.Facet.Entity), face => face.Slot);
    }

    private static (int, int, int, int) Key(ReadOnlySpan<int> nodes, int[] corners)
    {
        Span<int> key = [-1, -1, -1, -1];
        for (int i = 0; i < corners.Length; i++)
        {
            key[i] = nodes[corners[i]];
        }

        key.Sort();
        return (key[0], key[1], key[2], key[3]);
    }

    private void Name(int slot, int boundary, Cell facet)
    {
        if (mesh.Links[slot].Boundary is >= 0 and var earlier && earlier != boundary)
        {
            throw file.Scanner.Error(
                $"the face at {mesh.Place(slot)} has two names, '{Spelling.Shorten(mesh.Boundaries[earlier])}' and '{Spelling.Shorten(mesh.Boundaries[boundary])}'; put {mesh.BoundaryWord} {facet.Entity} in one physical group only.",
                facet.Mark
            );
        }

        mesh.Links[slot] = mesh.Links[slot] with { Boundary = boundary };
    }

    private void Join(int slot, int other)
    {
        int[] own = mesh.CornersAt(slot),
            across = mesh.CornersAt(other);
        int start = 0;
        while (mesh.NodeAt(other, across[start]) != mesh.NodeAt(slot, own[0]))
        {
            start++;
        }

        // Both cells are right-handed by now, so they go round a face in opposite senses if it lies between them.
        bool isBetween =
            mesh.NodeAt(slot, own[1])
            == mesh.NodeAt(other, across[own.Length == 2 ? 0 : (start + own.Length - 1) % own.Length]);
        if (!isBetween || mesh.Links[other].Cell >= 0)
        {
            throw mesh.Error(
                slot,
                $"elements {mesh.CellAt(other).Tag} and {mesh.CellAt(slot).Tag} overlap at {mesh.Place(slot)}: the mesh is folded there, or a region is meshed twice. Mend the geometry there, and mesh again."
            );
        }

        if (!ShareNodes(slot, other, start))
        {
            throw mesh.Error(
                slot,
                $"elements {mesh.CellAt(other).Tag} and {mesh.CellAt(slot).Tag} share the corners of the face at {mesh.Place(slot)} but not its other nodes, which leaves a gap; give the whole mesh one Mesh.ElementOrder."
            );
        }

        mesh.Join(slot, other, start);
    }

    private bool ShareNodes(int slot, int other, int start)
    {
        if (mesh.Match(slot, other, start) is not { } pairs)
        {
            return false;
        }

        foreach ((int own, int across) in pairs)
        {
            if (mesh.NodeAt(slot, own) != mesh.NodeAt(other, across))
            {
                return false;
            }
        }

        return true;
    }
}
