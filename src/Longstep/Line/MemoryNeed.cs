namespace Longstep;

/// <summary>Estimates a run's memory from above, before any of it is allocated.</summary>
internal static class MemoryNeed
{
    public static void Check(Problem problem)
    {
        // Counted from the fields of the operators and the integrators, in numbers for each element.
        const double FixedBytes = 2e7,
            FixedStates = 14,
            StatesPerNode = 3,
            JoinBlocks = 36,
            SegmentBlocks = 16,
            FaceNumbers = 40;
        (TimeSettings time, var traits) = (problem.Time, new LawTraits(problem.Law));
        (double nodes, double size) = (problem.Mesh.Degree + 1, problem.Law.Size);
        double timeNodes = time.IsSdc ? time.Nodes ?? TimeDefaults.MostNodes : LineChoices.ShockNodes;
        double states = FixedStates + timeNodes * StatesPerNode;
        states += timeNodes * ((traits.HasSource ? 1 : 0) + (time.Linearization == Linearization.Previous ? 1 : 0));
        states += problem.Solver == LinearSolver.Fgmres ? 2 * FlexibleGmres.Restart : 0;

        double entries = problem.Operator == ImplicitOperator.SpectralRadius && !traits.HasSource ? 1 : size * size;
        double factors = time.IsExplicit ? 0 : (nodes + 2) * (nodes + 2) * entries;
        double kept = traits.HasConstantJacobian
            ? timeNodes * (JoinBlocks * entries + (problem.Mesh.IsUniform ? 0 : factors))
            : 0;
        double solver = factors > 0 ? factors + (JoinBlocks + SegmentBlocks + 2 * nodes) * entries + kept : 0;
        solver += time.Residual is null ? 0 : SteadySolver.NumbersPerElement(nodes * size, problem.Left.Rule is null);
        double faces = 4 * size * (size + 3) + FaceNumbers;
        double section = problem.Law.Area is null ? 0 : 8 * nodes * (nodes + 1);

        double elements = problem.Mesh.Elements + Lanes.Count;
        double numbers = elements * (states * nodes * size + solver + faces + section);
        bool hasBlocks = problem.Law.Size > 1 && problem.Operator != ImplicitOperator.SpectralRadius;
        MemoryLimit.Require(
            FixedBytes + sizeof(double) * numbers,
            elements * Math.Max(time.Residual is null ? factors : solver, Math.Max(nodes * size, JoinBlocks * entries)),
            "fewer elements or a lower degree" + (hasBlocks ? ", or time.operator = \"spectral-radius\"" : "")
        );
    }
}
