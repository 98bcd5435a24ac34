using System.CommandLine;

namespace Longstep.Cli;

internal static class MeshCommand
{
    private const string Extension = ".png";

    public static Command Create()
    {
        var command = new Command("mesh", "Check, describe and draw a mesh file");
        Argument<string> file = command.Argument("FILE", "A Gmsh mesh, of format 2.2 or 4.1");
        Option<string?> picture = command.Out("PNG", "The picture to write (default: out/NAME-mesh.png)");
        Option<bool> overwrite = command.Overwrite();
        Option<bool> noPlot = command.NoPlot();
        command.SetAction(parsed =>
        {
            Terminal terminal = Terminal.Of(parsed);
            string path = parsed.GetRequiredValue(file),
                target =
                    parsed.GetValue(picture)
                    ?? CommonOptions.DefaultFolder($"{Path.GetFileNameWithoutExtension(path)}-mesh{Extension}");
            InputException.Require(
                target.EndsWith(Extension, StringComparison.OrdinalIgnoreCase),
                "--out",
                $"--out is '{target}'; name a file that ends in {Extension}."
            );
            var mesh = new MeshSurvey(MeshFileShape.Read(MshReader.Bytes(path), path));
            terminal.Output.WriteLine($"{path}: {mesh.Shape.Format}");
            Describe(mesh, terminal.Output);
            if (!parsed.GetValue(noPlot))
            {
                Draw(mesh, target, parsed.GetValue(overwrite), terminal);
            }
        });
        return command.WithExamples("mesh wing.msh", "mesh wing.msh --out wing.png");
    }

    private static void Describe(MeshSurvey mesh, TextWriter output)
    {
        MeshFileShape shape = mesh.Shape;
        string Placed(Extreme extreme) =>
            $"{Format.Number(extreme.Value, 3)}, in {shape.Name(extreme.Element)} at {Fault.Describe(extreme.Point.Select(mesh.Rounded))}";

        Format.Table(
            output,
            [
                ["elements", $"{CellKind.CubeOf(shape.Dimensions).Counted(shape.Elements)} of order {shape.Order}"],
                ["least scaled Jacobian", Placed(shape.Worst)],
                ["least thickness", Placed(shape.Thinnest)],
            ],
            indent: "  "
        );
        output.WriteLine();
        string Extent(double[] ends) =>
            string.Join(" to ", ends.Select(end => Format.Number(mesh.Rounded(end))).Distinct());
        string[] Row(SurveyedBoundary boundary) =>
            [
                boundary.Name,
                $"{boundary.Faces.Length}",
                .. boundary.Box.Chunk(2).Select(Extent),
                boundary.Partners.Length > 0 ? $"pairs with {Spelling.List(boundary.Partners)}" : "",
            ];
        string[] header = ["boundary", "faces", .. Law.AxisNames[..shape.Dimensions], ""];
        Format.Table(output, [header, .. mesh.Boundaries.Select(Row)], indent: "  ");
        if (shape.Notes.Count > 0)
        {
            output.WriteLine();
            output.WriteLine(string.Join(output.NewLine, shape.Notes));
        }
    }

    private static void Draw(MeshSurvey mesh, string target, bool overwrite, Terminal terminal)
    {
        if (!Drawing.IsAvailable)
        {
            terminal.Note(Drawing.Missing);
            return;
        }

        (string? parent, string name) = (Path.GetDirectoryName(target), Path.GetFileName(target));
        using var folder = OutputFolder.Open(string.IsNullOrEmpty(parent) ? "." : parent, "mesh", [name], overwrite);
        folder.WriteBytes(name, MeshPicture.Png(mesh));
        terminal.Output.WriteLine($"{terminal.Output.NewLine}Wrote {target}");
    }
}
