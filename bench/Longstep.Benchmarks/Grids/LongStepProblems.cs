using System.Globalization;
using System.Text.Json;

namespace Longstep.Benchmarks;

/// <summary>The flows on which long steps are measured.</summary>
internal static class LongStepProblems
{
    public const double WallViscosity = 5e-5;

    /// <summary>The edges of the elements along each axis, with an aspect ratio at the wall.</summary>
    public static double[][] WallEdges(int dimensions, double aspect)
    {
        const int Layers = 12;
        const double Length = 0.5;

        // The heights grow by one factor from the wall's, and add up to 1.
        double growth = 2;
        for (int pass = 0; pass < 100; pass++)
        {
            growth = Math.Pow(1 + (growth - 1) * aspect / Length, 1.0 / Layers);
        }

        double[] edges =
        [
            .. Enumerable.Range(0, Layers + 1).Select(i => (Math.Pow(growth, i) - 1) / (Math.Pow(growth, Layers) - 1)),
        ];
        double[][] axes =
        [
            [0, Length, 2 * Length, 3 * Length, 4 * Length],
            edges,
            [0, Length, 2 * Length],
        ];
        return axes[..dimensions];
    }

    /// <summary>A wave of vorticity in a shear layer at Mach 0.3, over that wall.</summary>
    public static GridProblem WallFlow(int dimensions, double aspect)
    {
        bool isSpace = dimensions == 3;
        return Case.Parse(
            string.Create(
                CultureInfo.InvariantCulture,
                $$"""
                equation = { type = "navier-stokes", viscosity = {{WallViscosity}} }
                boundary = { bottom = "wall", top = "slip-wall", default = "periodic" }
                time = { end = 4 }
                [constants]
                s = "y/0.2"
                wave = "0.02*exp(-s^2){{(isSpace ? "*(1 + 0.5*cos(2*pi*z))" : "")}}"
                [mesh]
                edges = {{JsonSerializer.Serialize(WallEdges(dimensions, aspect))}}
                degree = 3
                [initial]
                rho = 1
                vx = "0.3*tanh(2*s) + 2*s*(1 - s^2)*wave*cos(pi*x)"
                vy = "0.2*pi*s^2*wave*sin(pi*x)"
                {{(isSpace ? "vz = 0" : "")}}
                p = "1/1.4"
                """
            )
        ).GridProblem!;
    }

    /// <summary>The seven waves of wave-packet-viscous, each turned another way, on elements of degree 15.</summary>
    public static GridProblem Packet(int elements)
    {
        const double Viscosity = 0.001;
        (double X, double Y) velocity = (0.8, 0.6);
        (double Amplitude, int X, int Y)[] waves =
        [
            (1, 1, 0),
            (1.5, 2, 2),
            (1.8, 3, 4),
            (1.7, 0, 7),
            (1.5, 8, -4),
            (1.3, 11, 5),
            (1.15, 9, 12),
        ];
        double[] Exact(double[] x, double t) =>
            [
                waves.Sum(wave =>
                    wave.Amplitude
                    * Math.Sin(2 * Math.PI * (wave.X * (x[0] - velocity.X * t) + wave.Y * (x[1] - velocity.Y * t)))
                    * Math.Exp(-4 * Math.PI * Math.PI * (wave.X * wave.X + wave.Y * wave.Y) * Viscosity * t)
                ),
            ];
        GridProblem plain = Case.Parse(
            string.Create(
                CultureInfo.InvariantCulture,
                $$"""
                equation = { type = "advection-diffusion", velocity = [{{velocity.X}}, {{velocity.Y}}], viscosity = {{Viscosity}} }
                mesh = { domain = [[0, 1], [0, 1]], elements = {{elements}}, degree = 15 }
                initial = { u = 0 }
                time = { end = 0.1 }
                """
            )
        ).GridProblem!;
        return plain with { Initial = x => Exact(x, 0), Exact = Exact };
    }
}
