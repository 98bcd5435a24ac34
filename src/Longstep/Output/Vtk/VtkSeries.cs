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
    /// <param name="problem">The problem that it solves.</param>
    /// <param name="create">Makes the file of a name, and has it filled through a stream that can seek.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public static void Write(
        string stem,
        StoredResult stored,
        GridProblem problem,
        Action<string, Action<Stream>> create,
        CancellationToken cancellation
    )
    {
        string[] names = Names(stem, stored.Times.Count);
        var list = new XElement("Collection");
        foreach ((double time, string name) in stored.Times.Zip(names))
        {
            var file = new VtuFile(problem.Grid, problem.Law, time, stored.Shares(time), variable =>
                stored.Values(variable, time)
            );
            create(name, stream => file.Write(stream, cancellation));
            list.Add(new XElement("DataSet", new XAttribute("timestep", time), new XAttribute("file", name)));
        }

        create(
            names[^1],
            new XElement("VTKFile", new XAttribute("type", "Collection"), new XAttribute("version", "1.0"), list).Save
        );
    }
}
