using System.Xml.Linq;

namespace Longstep;

/// <summary>
/// The snapshots of a stored result as files for ParaView: a .vtu for each, and a .pvd that lists them.
/// </summary>
internal static class VtkSeries
{
    /// <summary>The files of so many snapshots. The list is the last.</summary>
    public static string[] Names(string stem, int snapshots) =>
        [
            .. Enumerable.Range(0, snapshots).Select(i => FormattableString.Invariant($"{stem}-{i:0000}.vtu")),
            $"{stem}.pvd",
        ];

    /// <param name="stem">What the names begin with.</param>
    /// <param name="stored">The result.</param>
    /// <param name="part">This process's elements of it.</param>
    /// <param name="law">Its law.</param>
    /// <param name="create">Makes the file of a name, and has all processes fill it.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public static void Write(
        string stem,
        StoredResult stored,
        GridPart part,
        Law law,
        Action<string, Action<SharedFile>> create,
        CancellationToken cancellation
    )
    {
        string[] names = Names(stem, stored.Times.Count);
        var list = new XElement("Collection");
        foreach ((int row, (double time, string name)) in stored.Times.Zip(names).Index())
        {
            double[] Read(Column column, int items) => part.Slabs.ToOwners(stored.File.Read(column, row, 1), items);
            var file = new VtuFile(
                part.Own,
                law,
                time,
                Read(StoredGrid.ElementColumn(ResultLayout.Shares, part), 1),
                variable => Read(StoredGrid.NodeColumn(ResultLayout.Variables + variable, part), part.Whole.Cube.Nodes)
            );
            create(name, target => file.Write(target, cancellation));
            list.Add(new XElement("DataSet", new XAttribute("timestep", time), new XAttribute("file", name)));
        }

        var root = new XElement(
            "VTKFile",
            new XAttribute("type", "Collection"),
            new XAttribute("version", "1.0"),
            list
        );
        create(names[^1], target => root.Save(target.Stream ?? Stream.Null));
    }
}
