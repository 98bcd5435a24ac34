namespace Longstep;

/// <summary>What a <see cref="ConvergenceStudy"/> halves from level to level.</summary>
public enum Refinement
{
    /// <summary>The step, on the problem's mesh.</summary>
    Time,

    /// <summary>The elements, and the step with them.</summary>
    Mesh,
}

/// <summary>How to run a <see cref="ConvergenceStudy"/>.</summary>
public sealed record ConvergenceOptions
{
    /// <summary>What to refine.</summary>
    public required Refinement Vary { get; init; }

    /// <summary>
    /// The number of levels, from 2 to 12. Null is 4, or 3 where a finer mesh must be run as the reference.
    /// </summary>
    public int? Levels { get; init; }

    /// <summary>
    /// Whether to measure against a finer run even where the exact solution is known. In time, that leaves out the
    /// error of the mesh.
    /// </summary>
    public bool UseFinerRun { get; init; }

    /// <summary>The most threads to use, or 0 for one a core.</summary>
    public int Threads { get; init; }
}
