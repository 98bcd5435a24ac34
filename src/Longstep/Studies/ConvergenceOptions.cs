namespace Longstep;

/// <summary>What a <see cref="ConvergenceStudy"/> refines from level to level.</summary>
public enum Refinement
{
    /// <summary>Halves the step, on the problem's mesh.</summary>
    Time,

    /// <summary>Halves the elements, and the step with them.</summary>
    Mesh,

    /// <summary>Raises the degree by one, and shortens the step to suit it.</summary>
    Degree,
}

/// <summary>How to run a <see cref="ConvergenceStudy"/>.</summary>
public sealed record ConvergenceOptions
{
    /// <summary>What to refine.</summary>
    public required Refinement Vary { get; init; }

    /// <summary>
    /// The number of levels, from 2 to 12. Null is 4, or 3 in three dimensions and where a finer mesh or a higher
    /// degree must be run as the reference.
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
