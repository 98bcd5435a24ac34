namespace Longstep;

/// <summary>An implicit stage of the DG method.</summary>
internal sealed unsafe class StageSolver(ImplicitParts parts) : IImplicitSolver
{
    // A substep below this CFL number hardly needs the implicit term, let alone a fresh one.
    private const double ShortCfl = 0.75;

    private readonly ILinearSolver? constant = parts.ConstantSolver(),
        varying = parts.VaryingSolver();
    private readonly Field? factored = parts.Drift is null ? null : new Field(parts.Space.Layout.Length);
    private ILinearSolver? current;
    private bool wasCapturing;
    private double time,
        step,
        constantStep,
        constantTheta;

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta) =>
        Prepare(w, t, h, theta, mayKeep: false);

    public void Refactor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        bool isShort =
            parts.Capturing is { Subcells: not null, TakesBriefSteps: true, Sensor.HasNoise: true }
            && h * parts.Capturing.CflRate < ShortCfl;
        if (factored is null || !isShort)
        {
            Prepare(w, t, h, theta, mayKeep: factored is not null && current == varying);
        }
    }

    public void Solve(Span<double> b)
    {
        parts.Counts.Solves++;
        fixed (double* values = b)
        {
            if (parts.Frozen.Forcing is { } forcing)
            {
                parts.Source!.AddField(forcing, step, values);
                parts.Source.Cuts?.Add(time, step, values);
            }
            else
            {
                parts.Source?.Add(values, time, step, values);
            }

            parts.Space.Datum?.Subtract(values);
            current!.Solve(values, time);
            parts.Space.Datum?.Add(values);
            parts.Frozen.Relaxation?.Apply(values, isChange: false);
        }
    }

    public void SolveHomogeneous(Span<double> b)
    {
        parts.Counts.Solves++;
        fixed (double* values = b)
        {
            current!.Solve(values, null);
            parts.Frozen.Relaxation?.Apply(values, isChange: true);
        }
    }

    private void Prepare(ReadOnlySpan<double> w, double t, double h, double theta, bool mayKeep)
    {
        (time, step) = (t, h);
        fixed (double* raw = w)
        {
            double* state = parts.Capturing.View(raw, t);
            bool isCapturing = parts.Capturing.Viscosity?.Update(state, t)
                ?? parts.Capturing.Subcells is { IsActive: true };
            current = (isCapturing ? varying : constant ?? varying)!;
            bool isFresh =
                current == constant
                    ? h == constantStep && theta == constantTheta
                    : mayKeep && !isCapturing && !wasCapturing && !parts.Drift!.IsLarge(raw, factored!);
            wasCapturing = isCapturing;
            if (isFresh)
            {
                return;
            }

            parts.Frozen.Freeze(state, t, h, theta);
        }

        if (current == constant)
        {
            (constantStep, constantTheta) = (h, theta);
        }
        else if (factored is not null)
        {
            w.CopyTo(factored.Span);
        }

        parts.Counts.Factorizations++;
        parts.Counts.PassingFactorizations += current == constant ? 0 : 1;
        current.Factor(h);
    }
}
