using System.Text;

namespace Longstep.Tests;

/// <summary>The meshes in Data/meshes, which Gmsh made from the .geo files there, and small ones written out.</summary>
internal static class MeshFiles
{
    public static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Data", "meshes");

    public static string PathOf(string name) => Path.Combine(Folder, name + ".msh");

    public static Grid Load(string name, int degree = 2) => Grid.Load(PathOf(name), degree);

    public static string Text(string name) => File.ReadAllText(PathOf(name));

    public static Grid Parse(string text, int degree = 2) =>
        Grid.Load(Encoding.UTF8.GetBytes(text), "test.msh", degree);

    /// <summary>A file of format 2.2. Its nodes begin on line 6, and its elements 3 lines after those.</summary>
    /// <param name="nodes">The x and y of each.</param>
    /// <param name="elements">The type, the physical group and the nodes of each.</param>
    public static string Plane(string[] nodes, params (int Type, int Group, string Nodes)[] elements) =>
        string.Join(
            '\n',
            [
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes",
                $"{nodes.Length}",
                .. nodes.Select((node, i) => $"{i + 1} {node} 0"),
                "$EndNodes\n$Elements",
                $"{elements.Length}",
                .. elements.Select((element, i) => $"{i + 1} {element.Type} 2 {element.Group} 1 {element.Nodes}"),
                "$EndElements\n",
            ]
        );
}
