using System.Text.Json;
using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

/// <summary>The series for ParaView, as VTK itself reads it.</summary>
public sealed class VtkTests : RunTest
{
    // VTK's own shape functions give the place and the values of a point in each cell of the last snapshot.
    private const string Reader = """
        import json, random, sys, xml.etree.ElementTree as tree
        from vtkmodules.vtkCommonCore import reference
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
        random.seed(1)
        listed = tree.parse(sys.argv[1] + "/solution.pvd").findall("Collection/DataSet")
        seen = {"listed": [float(entry.get("timestep")) for entry in listed], "times": [], "cells": []}
        for entry in listed:
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(sys.argv[1] + "/" + entry.get("file"))
            reader.Update()
            grid = reader.GetOutput()
            seen["times"].append(grid.GetFieldData().GetArray("TimeValue").GetValue(0))
        data = grid.GetPointData()
        for index in range(grid.GetNumberOfCells()):
            cell = grid.GetCell(index)
            weights = [0.0] * cell.GetNumberOfPoints()
            def place(local):
                x = [0.0] * 3
                cell.EvaluateLocation(reference(0), local, x, weights)
                return x
            local = [random.uniform(0.05, 0.95) for _ in range(3)]
            ahead = [place([at + 1e-4 * (i == j) for j, at in enumerate(local)]) for i in range(3)]
            x = place(local)
            a, b, c = [[p - q for p, q in zip(point, x)] for point in ahead]
            c = c if cell.GetCellDimension() == 3 else [0, 0, 1]
            found = {"x": x, "type": cell.GetCellType(), "share": grid.GetCellData().GetArray("share").GetValue(index)}
            found["volume"] = sum(c[i] * (a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2]) for i in range(3))
            for array in map(data.GetArray, range(data.GetNumberOfArrays())):
                found[array.GetName()] = [
                    sum(weight * array.GetComponent(cell.GetPointId(i), part) for i, weight in enumerate(weights))
                    for part in range(array.GetNumberOfComponents())
                ]
            seen["cells"].append(found)
        json.dump(seen, sys.stdout)
        """;

    private const string Gas = """
        equation.type = "euler"
        initial = { rho = "2 + sin(3*x + y)", vx = "cos(2*y)", vy = "x*y", p = "3 + x" }
        boundary.default = "fixed"
        shock_capturing.method = "none"
        time.end = 0.002
        output.every = 0.001

        """;

    [Theory]
    [InlineData(2, "degree = 1")]
    [InlineData(2, "degree = 5, map = ['-x - 0.1*sin(3*y)', 'y + 0.2*x^2']")]
    [InlineData(3, "degree = 3")]
    [InlineData(3, "degree = 4, map = ['x + 0.1*sin(3*y)', 'y + 0.2*z^2', '0.1*x*y - z']")]
    public void VtksCellsHoldOurPolynomials(int dimensions, string mesh)
    {
        string domain = string.Join(", ", Enumerable.Repeat("[0, 1]", dimensions));
        string[] settings = dimensions == 3 ? ["--set", "initial.vz=sin(2*z - x)", "--set", "initial.p=3 + x*z"] : [];
        JsonNode seen = Read(Gas + $"mesh = {{ domain = [{domain}], elements = 3, {mesh} }}", settings);
        Assert.Equal([0, 0.001, 0.002], Numbers(seen["listed"]));
        Assert.Equal([0, 0.001, 0.002], Numbers(seen["times"]));
        Assert.Equal(Math.Pow(3, dimensions), seen["cells"]!.AsArray().Count);
        Assert.All(seen["cells"]!.AsArray(), cell =>
        {
            Assert.Equal(dimensions == 2 ? 70 : 72, (int)cell!["type"]!);
            double[] velocity = [.. Law.AxisNames.Select(axis => (double?)cell["v" + axis]?[0] ?? 0)];
            Assert.Equal(velocity, Numbers(cell["velocity"]));
        });
        AssertSameValues(seen);
    }

    [Theory]
    [InlineData("[[0, 1], [0, 1]]", 9, 70)]
    [InlineData("[[0, 1], [0, 1], [0, 1]]", 12, 72)]
    public void RoughElementsBecomeLinearCells(string domain, int linear, int lagrange)
    {
        JsonNode seen = Read(
            $$"""
            equation.type = "burgers"
            mesh = { domain = {{domain}}, elements = 5, degree = 3 }
            initial.u = "if(x + y < 0.5, 1, 0)"
            time.end = 0.02
            """
        );
        Assert.Equal(
            [(linear, true), (lagrange, false)],
            seen["cells"]!
                .AsArray()
                .Select(cell => ((int)cell!["type"]!, (double)cell["share"]! > 0))
                .Distinct()
                .Order()
        );
        AssertSameValues(seen);
    }

    [Fact]
    public void ArraysOfManyBlocksKeepTheirOrder()
    {
        // Each variable fills a whole number of blocks, and so do the points.
        JsonNode seen = Read(
            """
            equation = { type = "shallow-water", bed = "x*y/4" }
            mesh = { domain = [[0, 1], [0, 1]], elements = [32, 16], degree = 7 }
            initial = { h = "2 - bed + 0.1*sin(x + 2*y)", vx = 0, vy = 0 }
            boundary.default = "wall"
            shock_capturing.method = "none"
            time.end = 1e-5
            """
        );
        Assert.All(seen["cells"]!.AsArray(), cell =>
            Assert.Equal((double)cell!["x"]![0]! * (double)cell["x"]![1]! / 4, (double)cell["bed"]![0]!, 1e-12)
        );
        AssertSameValues(seen);
    }

    private static double[] Numbers(JsonNode? array) => array.Deserialize<double[]>()!;

    private void AssertSameValues(JsonNode seen)
    {
        using var stored = StoredResult.Open(Box["out/solution.h5"]);
        JsonArray cells = seen["cells"]!.AsArray();
        Assert.All(cells, cell => Assert.True((double)cell!["volume"]! > 0));
        foreach (string name in stored.Variables)
        {
            double[] ours = stored.Sample(name, cells.Select(cell => Numbers(cell!["x"])[..stored.Dimensions]));
            Assert.All(cells.Zip(ours), pair => Assert.Equal(pair.Second, (double)pair.First![name]![0]!, 1e-11));
        }
    }

    private JsonNode Read(string text, params string[] options)
    {
        Child.Need("/usr/bin/python3", "-c", "import vtkmodules.vtkIOXML");
        Run(Box.Write("case.toml", text), "out", options).Expect(0);
        Outcome vtk = Child.Run(Box.Root, "/usr/bin/python3", "-c", Reader, "out").Expect(0);
        Assert.Equal("", vtk.Error);
        return JsonNode.Parse(vtk.Output)!;
    }
}
