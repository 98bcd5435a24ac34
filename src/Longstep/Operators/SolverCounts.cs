namespace Longstep;

/// <summary>The work of the linear solvers of one run.</summary>
internal class SolverCounts : IResumable
{
    private long factorizations,
        solves,
        iterations;

    public ref long Factorizations => ref factorizations;

    /// <summary>Those of them that serve for one step at most. A resumed run counts them from 0.</summary>
    public long PassingFactorizations { get; set; }

    public ref long Solves => ref solves;

    public ref long Iterations => ref iterations;

    public void Keep(Section section)
    {
        section.Keep("factorizations", ref factorizations);
        section.Keep("solves", ref solves);
        section.Keep("iterations", ref iterations);
    }
}
