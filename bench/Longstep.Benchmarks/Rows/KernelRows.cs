using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>Each main kernel's share of the measured peak of fused multiply-adds.</summary>
internal static partial class KernelRows
{
    private const double Step = 1e-3;

    /// <summary>The floating-point operations in a second of fused multiply-adds.</summary>
    public static double Peak(Report report)
    {
        double sink = 0,
            flops = 0;
        double peak =
            1 / Timing.Best(0.5, () => Timing.Of(() => flops = MultiplyAdd(200_000, 0.5, ref sink)) / flops)[0];
        report.Note($"The peak of fused multiply-adds on one core is {Table.Number(peak / 1e9)} GFLOP/s.");
        return peak;
    }

    public static void Add(
        Report report,
        string kernel,
        string problem,
        double seconds,
        double nodes,
        double flops,
        double peak
    ) =>
        report.Kernels.Add(
            kernel,
            problem,
            Table.Duration(seconds),
            Table.Number(seconds * 1e9 / nodes),
            $"{flops / nodes:F0}",
            Table.Number(flops / seconds / 1e9),
            $"{100 * flops / seconds / peak:F0}%"
        );

    public static void Measure(Report report)
    {
        double peak = Peak(report);

        Problem euler = Problems.DensityWave(160, 5, new TimeSettings { End = 1, Steps = 1000 }) with
        {
            Flux = NumericalFlux.Roe,
        };
        Time(
            "advection-diffusion, 64 × degree 15",
            Problems.Example("wave-packet-viscous", "time.operator=jacobian"),
            "Convection",
            "Diffusion",
            "Solve"
        );
        Time(
            "Burgers, 64 × degree 15",
            Problems.Example("burgers-front", "mesh.elements=64", "time.operator=jacobian"),
            "Convection",
            "Factorization",
            "Solve"
        );
        Time(
            "Euler, 160 × degree 5, jacobian",
            euler with
            {
                Operator = ImplicitOperator.Jacobian,
            },
            "Convection",
            "Factorization",
            "Solve"
        );
        Time(
            "Euler, 160 × degree 5, spectral-radius",
            euler with
            {
                Operator = ImplicitOperator.SpectralRadius,
            },
            "Factorization",
            "Solve"
        );

        void Time(string title, Problem problem, params string[] kernels)
        {
            using var simulation = new Simulation(problem, threads: 1);
            (DgSystem system, Field u, var count, int calls) = (
                simulation.System,
                simulation.State,
                new Flops(simulation.Problem),
                0
            );
            (IImplicitSolver solver, Field result) = (system.CreateSolver(), new Field(system.Length));

            // The step changes from call to call, so that nothing of a factorization can be kept.
            void Factor() => solver.Factor(u.Span, 0, Step * (1 + calls++ % 2), Step);
            void Solve()
            {
                u.Span.CopyTo(result.Span);
                solver.SolveHomogeneous(result.Span);
            }

            Factor();
            foreach (string kernel in kernels)
            {
                (Action call, double perElement) = kernel switch
                {
                    "Convection" => (() => system.EvaluateExplicit(u, 0, result), count.Convection),
                    "Diffusion" => (() => system.AddImplicit(u, 0, result), count.Diffusion),
                    "Factorization" => (Factor, count.Factor),
                    _ => ((Action)Solve, count.Solve),
                };
                double seconds = Timing.Best(0.35, Timing.Batch(50, call))[0];
                Add(report, kernel, title, seconds, problem.Mesh.NodeCount, perElement * problem.Mesh.Elements, peak);
            }
        }
    }

    [LibraryImport("rivals", EntryPoint = "multiply_add")]
    private static partial double MultiplyAdd(long passes, double factor, ref double sink);
}
