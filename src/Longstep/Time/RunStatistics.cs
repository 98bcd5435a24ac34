namespace Longstep;

/// <summary>What a run has cost so far.</summary>
public readonly record struct RunStatistics
{
    /// <summary>The steps that were accepted.</summary>
    public long Steps { get; init; }

    /// <summary>The steps that were tried and thrown away.</summary>
    public long RejectedSteps { get; init; }

    /// <summary>The evaluations of the convection term.</summary>
    public long RhsEvaluations { get; init; }

    /// <summary>The factorizations of the implicit operator or its preconditioner, in a DG run.</summary>
    public long Factorizations { get; init; }

    /// <summary>The linear systems solved, in a DG run.</summary>
    public long LinearSolves { get; init; }

    /// <summary>The iterations of an iterative linear solver, over all systems.</summary>
    public long LinearIterations { get; init; }

    /// <summary>The largest CFL number of any step, from the state at its start.</summary>
    public double CflMax { get; init; }

    /// <summary>The length of the last step.</summary>
    public double LastStep { get; init; }

    /// <summary>The CFL number of the last step.</summary>
    public double LastCfl { get; init; }

    /// <summary>
    /// In a run toward a steady state: the size of the rate of change, relative to its largest so far. Otherwise null.
    /// </summary>
    public double? Residual { get; init; }

    /// <summary>The wall time spent in stepping.</summary>
    public double Seconds { get; init; }
}
