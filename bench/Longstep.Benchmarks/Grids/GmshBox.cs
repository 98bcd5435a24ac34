namespace Longstep.Benchmarks;

/// <summary>
/// Writes the periodic box of <see cref="GridProblems.Box"/> in Gmsh's format 2.2, in the box's own order.
/// </summary>
internal static class GmshBox
{
    // By dimension: Gmsh's line, quadrangle and hexahedron.
    private static readonly int[] Kinds = [0, 1, 3, 5];

    // In Gmsh's order, with a bit for each axis.
    private static readonly int[] Corners = [0b000, 0b001, 0b011, 0b010, 0b100, 0b101, 0b111, 0b110];

    public static void Write(string path, int dimensions, int count)
    {
        int[] axes = [.. Enumerable.Range(0, dimensions)];
        int Stride(int axis) => (int)Math.Pow(count + 1, axis);
        int Along(int node, int axis) => node / Stride(axis) % (count + 1);
        int[] nodes = [.. Enumerable.Range(0, Stride(dimensions))];

        // The elements that span some of the axes, from each of the given nodes where one fits.
        IEnumerable<string> Elements(int[] spanned, int group, IEnumerable<int> starts) =>
            from start in starts
            where spanned.All(axis => Along(start, axis) < count)
            let corners = Corners[..(1 << spanned.Length)]
                .Select(bits => 1 + start + spanned.Select((axis, i) => (bits >> i & 1) * Stride(axis)).Sum())
            select $"{Kinds[spanned.Length]} 2 {group} {group} {string.Join(' ', corners)}";
        int[] Side(int axis, int end) => [.. nodes.Where(node => Along(node, axis) == end * count)];
        IEnumerable<string> faces = Enumerable
            .Range(0, 2 * dimensions)
            .SelectMany(side => Elements([.. axes.Except([side / 2])], side + 1, Side(side / 2, side % 2)));

        using var file = new StreamWriter(path);
        void Section(string name, params string[] entries) =>
            file.Write($"${name}\n{entries.Length}\n{string.Join('\n', entries)}\n$End{name}\n");
        file.Write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n");
        Section(
            "Nodes",
            [
                .. nodes.Select(node =>
                    $"{node + 1} {string.Join(' ', Enumerable.Range(0, 3).Select(axis => axis < dimensions ? 2.0 * Along(node, axis) / count - 1 : 0))}"
                ),
            ]
        );
        Section(
            "Elements",
            [.. faces.Concat(Elements(axes, 2 * dimensions + 1, nodes)).Select((entry, i) => $"{i + 1} {entry}")]
        );
        Section(
            "Periodic",
            [
                .. from axis in axes
                let pairs = Side(axis, 1).Zip(Side(axis, 0), (high, low) => $"\n{high + 1} {low + 1}").ToArray()
                select $"{dimensions - 1} {2 * axis + 2} {2 * axis + 1}\n{pairs.Length}{string.Concat(pairs)}",
            ]
        );
    }
}
