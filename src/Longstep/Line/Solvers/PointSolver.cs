namespace Longstep;

/// <summary>An implicit stage that has nothing but a source, so that no point depends on another.</summary>
internal sealed unsafe class PointSolver(Discretization space, Capturing capturing, SourceTerm? source)
    : IImplicitSolver
{
    private readonly Relaxation? relaxation = space.Traits.HasReaction
        ? new Relaxation(space, source!, capturing.Subcells, RelaxationScope.All)
        : null;

    private double time,
        step;

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        (time, step) = (t, h);
        fixed (double* state = w)
        {
            relaxation?.Freeze(capturing.View(state, t), t, h);
        }
    }

    public void Solve(Span<double> b)
    {
        fixed (double* values = b)
        {
            if (relaxation is null)
            {
                source?.Add(values, time, step, values);
            }
            else
            {
                source!.Cuts?.Add(time, step, values);
                relaxation.Apply(values, isChange: false);
            }
        }
    }

    public void SolveHomogeneous(Span<double> b)
    {
        fixed (double* values = b)
        {
            relaxation?.Apply(values, isChange: true);
        }
    }
}
