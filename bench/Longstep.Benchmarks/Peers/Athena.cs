using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>A flow of bench/peers/longstep_cases.cpp, as Athena++ runs it.</summary>
/// <param name="Dimensions">1 for the unit interval, or 2 for the square from -1 to 1.</param>
/// <param name="Boundary">What happens on every side.</param>
/// <param name="End">The end time.</param>
/// <param name="Flow">The lines for the problem generator.</param>
/// <param name="Density">What a cell should hold at the end, from its centre and its width.</param>
internal sealed record Athena(
    int Dimensions,
    string Boundary,
    double End,
    string Flow,
    Func<double[], double, double> Density
)
{
    public static readonly (string Name, string Lines) Linear = ("linear, vl2", "integrator = vl2\nxorder = 2"),
        Parabolic = ("parabolic, rk3", "integrator = rk3\nxorder = 3c");

    /// <summary>The time is that of its main loop, and the error the integral of the density's distance.</summary>
    public MeshRun Run(string scheme, int cells)
    {
        (string program, string folder) = (Peer.Program("athena"), Peer.NewFolder());
        (double left, double cfl) = Dimensions == 1 ? (0, 0.9) : (-1, 0.5);
        string Axis(int axis) =>
            $"""
                nx{axis} = {(axis <= Dimensions ? cells : 1)}
                x{axis}min = {left}
                x{axis}max = 1
                ix{axis}_bc = {Boundary}
                ox{axis}_bc = {Boundary}
                """;
        File.WriteAllText(
            Path.Combine(folder, "run.in"),
            $"""
            <job>
            problem_id = run
            <time>
            cfl_number = {cfl}
            tlim = {End}
            ncycle_out = 0
            {scheme}
            <mesh>
            {Axis(1)}
            {Axis(2)}
            {Axis(3)}
            <hydro>
            gamma = 1.4
            <problem>
            {Flow}

            """
        );
        double seconds = Child.Printed(Child.Run(program, folder, "-i", "run.in"), "cpu time used"),
            width = (1 - left) / cells;
        double error = MemoryMarshal
            .Cast<byte, double>(File.ReadAllBytes(Path.Combine(folder, "cells.bin")))
            .ToArray()
            .Chunk(3)
            .Sum(cell => Math.Abs(cell[2] - Density(cell[..Dimensions], width)));
        return new(cells, seconds, error * Math.Pow(width, Dimensions));
    }
}
