namespace Longstep;

/// <summary>What a system can tell the stepper beyond its right-hand side. The defaults tell nothing.</summary>
internal abstract class StepGuard(Team team)
{
    public Team Team => team;

    /// <summary>False if <see cref="IFieldSystem.AddImplicit"/> adds nothing.</summary>
    public virtual bool HasImplicitPart => true;

    /// <summary>Whether a solver frozen at any state is exact for every other.</summary>
    public virtual bool HasLinearImplicitPart => false;

    /// <summary>Whether a failed step of a given length is tried again in shorter ones.</summary>
    public virtual bool Retries => false;

    /// <summary>
    /// Whether limiters are at work in the state inspected last. They keep even an unstable run bounded, so that it
    /// looks like a result.
    /// </summary>
    public virtual bool HidesInstability => false;

    /// <summary>The CFL number of a step of length 1, from the state that was inspected last.</summary>
    public double CflRate { get; protected set; }

    /// <summary>
    /// Whether a step from the state inspected last may be tried with the limiters off. It stands only if it ends in
    /// such a state too.
    /// </summary>
    public virtual bool AllowsShortCut => false;

    /// <summary>Turns the limiters off for an attempt, or on again.</summary>
    public virtual void SetShortCut(bool isTaken) { }

    /// <summary>What to try after a fault that names no remedy of its own.</summary>
    public virtual string Advice(bool hasRetried) =>
        hasRetried ? "Shorter steps did not help; check the right-hand side." : "Take shorter steps.";

    /// <summary>
    /// Where a failure began, if the system has places: from the rate of the last good state, and from where it was
    /// found.
    /// </summary>
    public virtual double? Locate(Field rate, double? found) => found;

    /// <summary>Repairs a stage in place, or says why it cannot.</summary>
    public virtual Fault? Limit(Field u) => null;

    /// <summary>Checks the state that ends a step, and sets <see cref="CflRate"/>.</summary>
    public abstract Fault? Inspect(Field u, double t);

    /// <summary>Takes the state inspected last as the start of the next step.</summary>
    public abstract void Adopt();

    /// <summary>Learns that the state inspected last stands.</summary>
    public virtual void Accept() { }

    /// <summary>Learns that the state inspected last is thrown away, and that its step is tried again.</summary>
    public virtual void Reject() { }

    /// <summary>The size of a change to <paramref name="u"/>, relative to the size of the solution.</summary>
    public abstract double Norm(Field change, Field u);
}
