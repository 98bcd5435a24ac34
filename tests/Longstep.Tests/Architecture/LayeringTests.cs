using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Longstep.Tests;

/// <summary>
/// The layering of docs/architecture.md, in the compiled library. All of it has one namespace, so a type's layer is the
/// folder of its file.
/// </summary>
public sealed partial class LayeringTests
{
    private static readonly string Root = FindRoot();
    private static readonly string Source = Path.Combine(Root, "src", "Longstep");
    private static readonly Dictionary<string, string> Layers = ReadLayers();
    private static readonly IType[] Types = [.. new ArchLoader().LoadAssembly(typeof(Law).Assembly).Build().Types];

    [Fact]
    public void EachFolderUsesOnlyThoseThatTheManualLists()
    {
        // A row is: | `Folder` | its job | where to start | `Used`, `Folders` |
        IEnumerable<string[]> rows = File.ReadLines(Path.Combine(Root, "docs", "architecture.md"))
            .Select(line => line.Split('|'));
        Dictionary<string, string> allowed = rows.Where(cells =>
                cells.Length == 6 && Layers.ContainsValue(cells[1].Trim(' ', '`'))
            )
            .ToDictionary(cells => cells[1].Trim(' ', '`'), cells => cells[1] + cells[4]);
        Assert.Equal(Layers.Values.Distinct().Order(), allowed.Keys.Order());

        // Problem.Solve is only a short form of a simulation.
        Assert.Empty(
            Uses()
                .Where(use => use is not ("Problem", "Simulation" or "Solution"))
                .Where(use => !allowed[Layers[use.User]].Contains($"`{Layers[use.Used]}`", StringComparison.Ordinal))
                .ToArray()
        );
    }

    [Fact]
    public void TheMethodNeverAsksWhichLawItHas()
    {
        string[] laws =
        [
            .. typeof(Law)
                .Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(Law)) || type.IsSubclassOf(typeof(Hydrostatics)))
                .Select(type => type.Name),
        ];
        Assert.Contains(("LawReader", "Euler"), Uses());
        Assert.Empty(
            Uses()
                .Where(use =>
                    Layers[use.User] is "Operators" or "Line" or "Grids" or "Control" && laws.Contains(use.Used)
                )
                .ToArray()
        );
    }

    [Fact]
    public void TimeKnowsNothingOfShocks() =>
        Assert.All(
            Directory
                .EnumerateFiles(Path.Combine(Source, "Time"))
                .Where(file => Path.GetFileName(file) != "TimeSettings.cs"),
            file => Assert.DoesNotContain("shock", File.ReadAllText(file), StringComparison.OrdinalIgnoreCase)
        );

    private static IEnumerable<(string User, string Used)> Uses() =>
        Types
            .SelectMany(type =>
                type.Dependencies.Select(dependency => (User: Outermost(type), Used: Outermost(dependency.Target)))
            )
            .Where(use => Layers.ContainsKey(use.User) && Layers.ContainsKey(use.Used))
            .Distinct();

    private static string Outermost(IType type) => OutermostName().Match(type.FullName).Groups[1].Value;

    private static Dictionary<string, string> ReadLayers() =>
        Directory
            .EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories)
            .Select(file =>
                (File: file, Layer: Path.GetRelativePath(Source, file).Split(Path.DirectorySeparatorChar)[0])
            )
            .Where(entry => entry.Layer is not ("bin" or "obj"))
            .SelectMany(entry =>
                Declaration()
                    .Matches(File.ReadAllText(entry.File))
                    .Select(match => (Name: match.Groups[1].Value, entry.Layer))
            )
            .Distinct()
            .ToDictionary(entry => entry.Name, entry => entry.Layer);

    private static string FindRoot([CallerFilePath] string file = "") =>
        Path.GetFullPath(Path.Combine(file, "..", "..", "..", ".."));

    [GeneratedRegex(
        @"^(?:public|internal) (?:\w+ )*?(?:record struct|class|struct|record|interface|enum|delegate (?:\(.*?\)|\S+)) (\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^Longstep\.(\w+)")]
    private static partial Regex OutermostName();
}
