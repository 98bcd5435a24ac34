using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>
/// The main kernels of a grid against the peak of fused multiply-adds, and a whole stage against the memory's bandwidth.
/// </summary>
internal static unsafe partial class GridKernelRows
{
    // A stage reads the state and an earlier one, and writes over that.
    private const int StreamsOfStage = 3;

    public static void Measure(Report report)
    {
        double peak = KernelRows.Peak(report);
        foreach (int degree in (ReadOnlySpan<int>)[3, 7])
        {
            Grid box = GridProblems.Box(3, 2, degree);
            Convection(report, $"3D Euler, degree {degree}, box", box, peak);
            Convection(report, $"3D Euler, degree {degree}, curved", box.Map(GridProblems.Bend), peak);
            Diffusion(report, degree, peak);
        }

        Bandwidth(report);
    }

    private static void Convection(Report report, string title, Grid grid, double peak)
    {
        using var simulation = new GridSimulation(GridProblems.PlainWave(grid, 1), threads: 1);
        (GridSpace space, Traces traces) = (
            simulation.Operators.System.Space,
            simulation.Operators.System.Boundaries.Traces
        );
        (var volume, var faces, var worker) = (new VolumeTerm(space), new FaceTerm(space, traces), new Worker(0));
        Field rate = Field.Vectors(space.Stride);
        traces.Collect(0, hasBoundary: false, worker);

        (Law law, int size, int degree) = (space.Law, space.Size, grid.Degree);
        Site at = Site.Symbolic(3) with { Normal = space.Metrics.IsBox ? Site.Unit(0, 3) : Expr.Symbols(3) };
        Expr[] variables = law.PairVariables(Expr.Symbols(size), at),
            normal = Blocks.Scale(space.Metrics.IsBox ? Expr.Symbol() : 1, at.Normal);

        // Each flux of a pair goes to both of its nodes, with a multiply-add for each variable.
        int pair =
                Flops.Count(law.PairFlux(Expr.Symbols(variables.Length), Expr.Symbols(variables.Length), normal))
                + 4 * size,
            riemann = Flops.Count(
                space.Solver.Flux(new RiemannProblem(law, Expr.Symbols(size), Expr.Symbols(size), at))
            );
        double nodes = space.Cube.Nodes * Lanes.Count;
        void Time(string kernel, double flops, Action call) =>
            KernelRows.Add(
                report,
                kernel,
                title,
                Timing.Best(0.35, Timing.Batch(20, call))[0],
                nodes,
                flops * nodes,
                peak
            );
        Time("Face fluxes", 6.0 * (riemann + size) / (degree + 1), () => faces.Evaluate(0, 0, null, worker));
        Time("Flux differences", Flops.Count(variables) + 1.5 * degree * pair, () =>
            volume.Evaluate(0, traces.Outer.Source!.Pointer, faces.Fluxes[worker], null, 0, rate.Pointer, worker)
        );
    }

    private static void Diffusion(Report report, int degree, double peak)
    {
        using var simulation = new GridSimulation(
            GridProblems.Example("taylor-green", "mesh.elements=2", $"mesh.degree={degree}"),
            threads: 1
        );
        GridSystem system = simulation.Operators.System;
        (Law law, Field state, int count) = (system.Space.Law, system.Boundaries.Traces.Outer.Source!, degree + 1);
        Expr[] u = Expr.Symbols(law.Size),
            diffused = law.Diffused(u);
        var slopes = new Slopes([.. Enumerable.Range(0, 3).Select(_ => Expr.Symbols(diffused.Length))], 0);
        IEnumerable<Expr> fluxes = Enumerable
            .Range(0, 3)
            .SelectMany(axis => law.DiffusiveFlux(u, slopes, Site.Symbolic(3) with { Normal = Site.Unit(axis, 3) }));

        // The gradient, the fluxes and their divergence, without what the faces add.
        double flops =
                Flops.Count([.. diffused, .. fluxes])
                + 3 * (diffused.Length + law.Size) * Flops.Mirrored(count, count) / count,
            nodes = simulation.Problem.Grid.NodeCount,
            seconds = Timing.Best(0.35, Timing.Batch(20, () => system.Viscous!.Begin(state, null)))[0];
        KernelRows.Add(
            report,
            "Diffusion",
            $"3D Navier-Stokes, degree {degree}, box",
            seconds,
            nodes,
            flops * nodes,
            peak
        );
    }

    private static void Bandwidth(Report report)
    {
        const int Length = 1 << 25;
        using var simulation = new GridSimulation(GridProblems.PlainWave(GridProblems.Box(3, 36, 3), 100), threads: 1);
        simulation.Step();
        (var from, var to) = (new Field(Length), new Field(Length));
        double[] best = Timing.Best(
            1,
            () => Timing.Of(() => Stream(Length, 0.5, from.Pointer, to.Pointer)),
            () => simulation.TimeStages()
        );
        GC.KeepAlive((from, to));
        double bandwidth = StreamsOfStage * sizeof(double) * (double)Length / best[0],
            bytes = StreamsOfStage * sizeof(double) * simulation.Problem.Law.Size;
        report.Note(
            $"One core streams {Table.Number(bandwidth / 1e9)} GB/s. A stage of 3D Euler at degree 3 on {simulation.Problem.Grid.NodeCount:N0} nodes moves {bytes} bytes a node in {Table.Duration(best[1])}, which is {100 * bytes / best[1] / bandwidth:F0}% of that."
        );
    }

    [LibraryImport("rivals", EntryPoint = "stream")]
    private static partial void Stream(long count, double factor, double* from, double* to);
}
