namespace Longstep;

/// <summary>Chooses the length of each step, and judges it afterwards. Every rule is a ratio, so none depends on units.</summary>
internal sealed class StepControl(TimeSettings settings, int shockNodes, StepGuard guard)
{
    // What is left to an end within this share of a step is taken along.
    private const double Sliver = 1e-6;

    // A step's share of the tolerance is its share of the run, but no less than this, or a fast transient would stall it.
    private const double LeastShare = 1e-3;

    private const double RoundOff = 5e-14;

    private double shockCfl, shockStep, leastTolerance;
    private bool isPlainShock;

    /// <summary>The longest step to try next; 0 before the first. While steps follow a shock, minus the last one.</summary>
    public double Proposal { get; set; }

    /// <summary>The bound on steps by CFL number for a state that starts at rest; 0 before the first step.</summary>
    public double RestingStep { get; set; }

    /// <summary>The longest step since one failed, relaxed with each success; infinite if none has.</summary>
    public double Caution { get; set; } = double.PositiveInfinity;

    /// <summary>Automatic steps stay below this. An estimate would notice an instability only once it has grown to the tolerance.</summary>
    public double StableCfl { get; set; }

    /// <summary>How many times longer than a shock's a step must be, to pay for an estimate and for more nodes.</summary>
    private double Worthwhile => settings.Nodes > shockNodes ? 4.0 * settings.Nodes.Value / shockNodes : 1.5;

    /// <summary>Whether the step is as short as a shock needs, so that its error is not worth estimating.</summary>
    public bool IsShockStep(double dt) => isPlainShock && IsShortest(dt);

    /// <summary>What an unfinished iteration may leave in a step. It is mostly in stiff modes, which decay, so it adds up more slowly than the steps.</summary>
    public double IterationTolerance(double dt) => Math.Max(leastTolerance, 0.5 * settings.Tolerance!.Value * Math.Sqrt(Share(dt)));

    /// <summary>Looks at the state that the next step starts from.</summary>
    public void Begin(double t, double cflRate)
    {
        // A jump that hardly moves is no obstacle, and what a source does to it must be followed.
        ShockSteps? shock = guard.Survey();
        shock = guard.IsForced && cflRate * settings.End < 1 ? null : shock;
        if (settings.Cfl is { } cfl)
        {
            if (RestingStep == 0)
            {
                bool atRest = cflRate == 0 || (guard.IsForced && cfl / cflRate > settings.End / 4);
                RestingStep = atRest ? settings.End / 100 : double.PositiveInfinity;
            }

            Proposal = Math.Min(cfl / cflRate, RestingStep);
        }
        else if (settings.Tolerance is not null)
        {
            // An error that a limiter makes does not fall with the step, and the mesh's own is larger there.
            leastTolerance = shock is null ? RoundOff : 1e-2 * Math.Sqrt(settings.Tolerance.Value);
            isPlainShock = shock?.IsPlain ?? false;

            // A tight tolerance asks for somewhat less. The first steps are short, since waves that start together are not yet resolved.
            shockCfl = (settings.IsSdc ? shock?.PerSubstep * shockNodes : shock?.PerStep) * Math.Pow(settings.Tolerance.Value / TimeDefaults.Tolerance, 0.05) ?? 0;
            shockStep = shockCfl > 0 ? Math.Min(shockCfl / cflRate, settings.End / (guard.IsForced ? 200 : 20)) : 0;
            shockStep = Math.Min(shockStep, 0.05 * shockStep + 0.15 * t);
            double first = Math.Min(settings.End / 100, guard.SolvesWholeJacobian ? settings.End : 2 * (settings.Nodes ?? 0.2) / cflRate);
            Proposal = isPlainShock ? AtShock(Proposal) : Math.Max(shockStep, Proposal == 0 ? first : Math.Abs(Proposal));
            Proposal = Math.Min(Proposal, Math.Max(shockStep, StableCfl / cflRate));
        }
    }

    /// <summary>The next step from <paramref name="t"/>, and the time it reaches.</summary>
    public (double Length, double Target) Next(double t, double limit)
    {
        double length = Math.Min(Proposal, Caution);
        if ((settings.Dt ?? settings.End / settings.Steps) is { } spacing)
        {
            double mark = (Math.Floor(t / spacing + Sliver) + 1) * spacing;
            limit = mark < limit - Sliver * spacing ? mark : limit;
            length = Math.Min(Caution, 2 * spacing);

            // A step that differs from the spacing only by rounding is the spacing, so that factorizations are kept.
            if (length >= spacing && Math.Abs(limit - t - spacing) <= 1e-15 * limit)
            {
                return (spacing, limit);
            }
        }

        double left = limit - t;
        if (left <= length * (1 + Sliver))
        {
            return (left, limit);
        }

        length = left < 1.2 * length ? left / 2 : length;
        return (length, t + length);
    }

    /// <summary>Whether an adaptive step stands. Either way, it sets the next proposal.</summary>
    public bool Judge(double dt, ErrorEstimate truncation, ErrorEstimate iteration)
    {
        double truncated = truncation.Size / Math.Max(leastTolerance, settings.Tolerance!.Value * Share(dt)), unfinished = iteration.Size / IterationTolerance(dt);
        static double Growth(double excess, double power) => Math.Pow(0.4 / excess, 1 / Math.Max(power - 1, 1));
        double growth = Math.Min(Growth(truncated, truncation.Power), Growth(unfinished, iteration.Power));
        bool stands = Math.Max(truncated, unfinished) <= 2 || IsShortest(dt);
        double proposed = dt * (growth > 0.2 ? Math.Min(growth, 4) : 0.2);

        // A step cut short by an output time says little, and a slight gain is not worth new factorizations.
        bool keeps = stands && growth >= 0.97 && proposed < 1.1 * Proposal;
        Proposal = keeps ? Proposal : proposed;
        Proposal = isPlainShock ? AtShock(Proposal) : Math.Max(Proposal, shockStep);
        return stands;
    }

    /// <summary>After a step at a shock, whose error was not estimated. Now and then the next is longer, to find out whether the shock has come to rest.</summary>
    public void FollowShock(long steps) => Proposal = steps % 128 == 127 ? Worthwhile * shockStep : -shockStep;

    /// <summary>Whether a step by CFL number ended so much faster than it began that it must be repeated.</summary>
    public bool Outran(double dt, double cflRate) => dt * cflRate > 3 * (IsShockStep(dt) ? shockCfl : guard.IsForced ? settings.Cfl : null);

    public void Failed(double dt) => Caution = dt / 2;

    public void Succeeded() => Caution = Caution > settings.End ? double.PositiveInfinity : Caution * 1.25;

    private double AtShock(double proposal) => proposal >= 0.7 * Worthwhile * shockStep ? proposal : shockStep;

    private bool IsShortest(double dt) => dt <= shockStep * (1 + 2 * Sliver);

    private double Share(double dt) => Math.Max(dt / settings.End, LeastShare);
}
