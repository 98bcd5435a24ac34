namespace Longstep;

/// <summary>Estimates a run's memory from above, before any of it is allocated.</summary>
internal static class MemoryNeed
{
    public static void Check(Problem problem)
    {
        (double bytes, double largestArray) = Estimate(problem);
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available || largestArray > Array.MaxLength - 64)
        {
            string limit = bytes > available ? FormattableString.Invariant($"this machine has {available / 1e9:G3} GB") : "one of its arrays would pass the limit of 16 GB";
            string fix = problem.Law.Size > 1 && problem.Operator != ImplicitOperator.SpectralRadius ? ", or time.operator = \"spectral-radius\"" : "";
            InputException.Require(false, "mesh.elements", $"this run needs about {bytes / 1e9:G3} GB of memory, and {limit}; use fewer elements or a lower degree{fix}.");
        }
    }

    private static (double Bytes, double LargestArray) Estimate(Problem problem)
    {
        (double n, double d, TimeSettings time) = (problem.Mesh.Degree + 1, problem.Law.Size, problem.Time);
        double entries = problem.Operator == ImplicitOperator.SpectralRadius && problem.Law.Source is null ? 1 : d * d, nodes = time.IsSdc ? time.Nodes ?? 8 : 2;
        double states = 14 + nodes * (3 + (problem.Law.Source is null ? 0 : 1) + (time.Linearization == Linearization.Previous ? 1 : 0));
        states += problem.Solver == LinearSolver.Fgmres ? 2 * FlexibleGmres.Restart : 0;
        double factors = time.Method == Method.TvdRk3 ? 0 : (n + 2) * (n + 2) * entries;
        double kept = new LawTraits(problem.Law).HasConstantJacobian ? nodes * (36 * entries + (problem.Mesh.IsUniform ? 0 : factors)) : 0;
        double perElement = states * n * d + factors + (factors > 0 ? (52 + 2 * n) * entries + kept : 0) + 4 * d * d + 12 * d + 30;
        perElement += problem.Law.Area is null ? 0 : 6 * n * (n + 1);
        double elements = problem.Mesh.Elements + Lanes.Count;
        return (2e7 + sizeof(double) * elements * perElement, elements * Math.Max(factors, Math.Max(n * d, 36 * entries)));
    }
}
