namespace Longstep;

/// <summary>
/// A problem on one set of operators: the paper's for a line, or those of a grid. It evaluates and measures, and leaves
/// the decisions to the run.
/// </summary>
internal abstract class BackEnd : IResumable
{
    /// <summary>The problem, with the choices that these operators have made.</summary>
    public abstract Problem Problem { get; }

    public abstract LawTraits Traits { get; }

    /// <summary>The elements of this process.</summary>
    public abstract GridPart Part { get; }

    public abstract IReadOnlyList<OpenBoundary> Boundaries { get; }

    public abstract Events Events { get; }

    public abstract IFieldSystem RightHandSide { get; }

    /// <summary>The state at time 0, until stepping takes the field over.</summary>
    public abstract Field Initial { get; }

    public abstract Guard Guard { get; }

    public abstract IStepKinds Steps { get; }

    public abstract Readout Readout { get; }

    /// <summary>By name: the fields besides the state that a resumed run needs.</summary>
    public virtual IEnumerable<(string Name, Field Values)> Fields => [];

    /// <summary>Reads the nodes of a state, by the elements' numbers in the whole grid.</summary>
    public NodeState Nodes(Field state) =>
        (element, node) =>
        {
            var u = new double[Problem.Law.Size];
            Readout.ReadNode(state, Part.Own.Shape.Find(element), node, u);
            return u;
        };

    public virtual void Keep(Section section)
    {
        section.Keep("ranges", Guard.Ranges);
        section.Keep("shock_memory", Guard.Shocks);
        section.Keep("solvers", Steps.Counts);
    }

    /// <summary>Whether sources or boundary data can move a state that is at rest.</summary>
    public static bool IsForced(Law law, LawTraits traits, IEnumerable<BoundaryRule> rules) =>
        traits.HasSource
        || traits.DependsOnTime
        || law.Hydrostatics is { IsSurface: false }
        || rules.Any(rule => rule.IsDriven);
}
