namespace Longstep;

/// <summary>A problem in one dimension under study.</summary>
internal sealed class LineSubject(Problem problem) : Subject
{
    public Mesh Mesh => problem.Mesh;

    public override TimeSettings Time => problem.Time;

    public override int Dimensions => 1;

    public override int Elements => Mesh.Elements;

    public override int Degree => Mesh.Degree;

    public override bool HasExact => Trial.ExactAtEnd(problem) is not null;

    public override Subject WithTime(TimeSettings time) => new LineSubject(problem with { Time = time });

    public override Subject WithDegree(int degree) =>
        new LineSubject(problem with { Mesh = new Mesh([.. Mesh.Edges], degree) });

    public override Subject Refine(int parts) => new LineSubject(problem with { Mesh = Mesh.Refine(parts) });

    public override int Threads(int requested) => Choices.Threads(problem, requested);

    public override void CheckMemory() => MemoryNeed.Check(problem);

    public override IAttempt Run(
        IEnumerable<double> stops,
        int threads,
        Action<double>? observer,
        CancellationToken cancellation
    ) => Trial.Run(problem, stops, threads, observer is null ? null : run => observer(run.Time), cancellation);
}
