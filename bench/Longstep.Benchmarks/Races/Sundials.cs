using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>Runs SUNDIALS on our right-hand side. Its vectors have our layout, so nothing is copied.</summary>
internal static unsafe partial class Sundials
{
    private const int Convection = 1,
        Diffusion = 2;

    private static DgSystem? current;

    public static string Version => Marshal.PtrToStringUTF8(ReadVersion())!;

    public static Outcome Run(SundialsFamily family, Race race, double effort, double patience)
    {
        Problem problem = race.Problem;
        using var simulation = new Simulation(OurFamily.Explicit.Apply(problem, 1), threads: 1);
        current = simulation.System;
        Result result;
        fixed (int* places = simulation.Places())
        {
            var system = new Equations(
                &Rate,
                places,
                current.Length,
                problem.Mesh.Elements,
                problem.Mesh.Degree + 1,
                problem.Law.Size,
                Flag(problem.Left == Boundary.Periodic)
            );
            var options = new Options(
                problem.Time.End,
                family.IsAdaptive ? effort : 0,
                family.IsAdaptive ? 0 : effort,
                patience,
                family.Scheme,
                Flag(family.IsLinear(problem)),
                Flag(family.IsBanded),
                family.Predictor,
                family.MaxOrder,
                Flag(family.RenewsJacobian),
                Flag(family.HasShippedVectors)
            );
            Integrate(
                &system,
                &options,
                $"ARKODE_{family.ImplicitTable}",
                $"ARKODE_{family.ExplicitTable}",
                simulation.State.Pointer,
                &result
            );
        }

        string work =
            (family.IsAdaptive ? $"{result.Steps:N0} steps, " : "")
            + $"{result.Rates:N0} rates"
            + (
                result.Solves > 0
                    ? $", {result.Jacobians:N0} Jacobians, {result.Factorizations:N0} factorizations, {result.Solves:N0} solves"
                    : ""
            );
        double error = result.Status == Status.Done ? race.Error(simulation) : double.PositiveInfinity;
        return new Outcome(
            result.Seconds,
            double.IsNaN(error) ? double.PositiveInfinity : error,
            result.SecondsPerStep,
            result.Status == Status.GaveUp,
            work
        );
    }

    private static int Flag(bool value) => value ? 1 : 0;

    [UnmanagedCallersOnly]
    private static void Rate(int parts, double t, double* state, double* result)
    {
        if ((parts & Convection) != 0)
        {
            current!.EvaluateExplicit(state, t, result);
        }
        else
        {
            new Span<double>(result, current!.Length).Clear();
        }

        if ((parts & Diffusion) != 0)
        {
            current!.AddImplicit(state, t, result);
        }
    }

    [LibraryImport("rivals", EntryPoint = "integrate", StringMarshalling = StringMarshalling.Utf8)]
    private static partial void Integrate(
        Equations* system,
        Options* options,
        string implicitTable,
        string explicitTable,
        double* state,
        Result* result
    );

    [LibraryImport("rivals", EntryPoint = "sundials_version")]
    private static partial nint ReadVersion();

    // These four mirror native/rivals.h.
    private enum Status
    {
        Done,
        GaveUp,
        Failed,
    }

    private readonly struct Equations(
        delegate* unmanaged<int, double, double*, double*, void> rate,
        int* places,
        int length,
        int elements,
        int nodes,
        int variables,
        int isPeriodic
    )
    {
        public readonly nint Rate = (nint)rate,
            Places = (nint)places;
        public readonly int Length = length,
            Elements = elements,
            Nodes = nodes,
            Variables = variables,
            IsPeriodic = isPeriodic;
    }

    private readonly record struct Options(
        double End,
        double Tolerance,
        double Steps,
        double Patience,
        Scheme Scheme,
        int IsLinear,
        int IsBanded,
        int Predictor,
        int MaxOrder,
        int RenewsJacobian,
        int HasShippedVectors
    );

    private readonly record struct Result(
        double Seconds,
        double SecondsPerStep,
        long Steps,
        long Rates,
        long Jacobians,
        long Factorizations,
        long Solves,
        Status Status
    );
}
