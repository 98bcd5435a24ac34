namespace Longstep;

/// <summary>An <see cref="ISemiDiscreteSystem"/>, with what the stepper can find out about it unaided.</summary>
internal sealed class UserSystem(ISemiDiscreteSystem system) : StepGuard(new Team(1)), IFieldSystem
{
    private double largestSize,
        inspectedSize;

    public int Length => system.Length;

    public void EvaluateExplicit(Field state, double t, Field rate) =>
        system.EvaluateExplicit(state.Span, t, rate.Span);

    public void AddImplicit(Field state, double t, Field rate) => system.AddImplicit(state.Span, t, rate.Span);

    public void Evaluate(Field state, double t, Field rate)
    {
        EvaluateExplicit(state, t, rate);
        AddImplicit(state, t, rate);
    }

    public StepPolicy PolicyFor(TimeSettings settings) => new(new Scheme(settings, system.CreateSolver));

    public override Fault? Inspect(Field u, double t)
    {
        for (int i = 0; i < u.Length; i++)
        {
            if (!double.IsFinite(u[i]))
            {
                return new Fault($"unknown {i} is not finite");
            }
        }

        CflRate = system.CflRate(u.Span, t);
        inspectedSize = RootMeanSquare(u);
        return null;
    }

    public override void Adopt() => largestSize = Math.Max(largestSize, inspectedSize);

    public override double Norm(Field change, Field u) =>
        RootMeanSquare(change) is var size and not 0 ? size / Math.Max(largestSize, RootMeanSquare(u)) : 0;

    private static double RootMeanSquare(Field u)
    {
        double sum = 0;
        foreach (double value in u.Span)
        {
            sum += value * value;
        }

        return Math.Sqrt(sum / u.Length);
    }
}
