namespace Longstep.Benchmarks;

/// <summary>How SUNDIALS steps. native/rivals.h has the same list.</summary>
internal enum Scheme
{
    Explicit,
    Imex,
    Dirk,
    Bdf,
    Adams,
    AdamsFixedPoint,
}

/// <summary>One set-up of CVODE or ARKODE, with the names of ARKODE's Butcher tables.</summary>
internal sealed record SundialsFamily(
    bool IsAdaptive,
    Scheme Scheme,
    string ImplicitTable = "",
    string ExplicitTable = ""
) : Family(IsAdaptive)
{
    private static readonly string[] Dirks =
    [
        "ESDIRK547L2SA2_7_4_5",
        "ESDIRK547L2SA_7_4_5",
        "ESDIRK437L2SA_7_3_4",
        "ESDIRK436L2SA_6_3_4",
        "ESDIRK325L2SA_5_2_3",
    ];
    private static readonly string[] ImexPairs =
    [
        "ARK548L2SAb_*_8_4_5",
        "ARK437L2SA_*_7_3_4",
        "ARK436L2SA_*_6_3_4",
        "ARK324L2SA_*_4_2_3",
    ];

    public static IEnumerable<SundialsFamily> Explicit =>
        from table in (string[])
            ["DORMAND_PRINCE_7_4_5", "FEHLBERG_13_7_8", "VERNER_8_5_6", "ZONNEVELD_5_3_4", "BOGACKI_SHAMPINE_4_2_3"]
        select new SundialsFamily(IsAdaptive: false, Scheme.Explicit, ExplicitTable: table);

    /// <summary>Whether OpenBLAS solves the linear systems as band matrices, in place of KLU.</summary>
    public bool IsBanded { get; init; }

    /// <summary>ARKODE's first guess for a stage: 0 is the last solution, 1 to 3 extrapolate.</summary>
    public int Predictor { get; init; }

    /// <summary>CVODE's highest order, or 0 for its default.</summary>
    public int MaxOrder { get; init; }

    /// <summary>Whether each new factorization also takes a new Jacobian.</summary>
    public bool RenewsJacobian { get; init; }

    /// <summary>Whether the vector operations are Debian's, which are compiled without optimization.</summary>
    public bool HasShippedVectors { get; init; }

    public override string Side => Scheme >= Scheme.Bdf ? Sides.Cvode : Sides.Arkode;

    public override string Name =>
        Scheme switch
        {
            Scheme.Explicit => $"ARKODE {ExplicitTable}",
            Scheme.Imex => $"ARKODE IMEX {ImplicitTable.Split('_')[0]}",
            Scheme.Dirk => $"ARKODE {ImplicitTable.Split('_')[0]}",
            Scheme.Bdf => "CVODE BDF",
            _ => "CVODE Adams",
        }
        + (
            !HasSolver ? ""
            : IsBanded ? ", band"
            : ", KLU"
        )
        + (Predictor > 0 ? $", predictor {Predictor}" : "")
        + (MaxOrder > 0 ? $", order up to {MaxOrder}" : "")
        + (RenewsJacobian ? ", fresh Jacobians" : "");

    // The name of a Butcher table ends in its order.
    public override int Order =>
        Scheme switch
        {
            Scheme.Bdf => 5,
            > Scheme.Bdf => 12,
            _ => (ImplicitTable + ExplicitTable)[^1] - '0',
        };

    private bool HasSolver => Scheme is not (Scheme.Explicit or Scheme.AdamsFixedPoint);

    /// <summary>
    /// Where the scan starts. Equal steps are for what is linear, since they leave no way to recover from a Newton
    /// iteration that fails.
    /// </summary>
    public static IEnumerable<SundialsFamily> For(Problem problem)
    {
        SundialsFamily[] dirks = [.. from table in Dirks select new SundialsFamily(true, Scheme.Dirk, table)];
        SundialsFamily[] pairs =
        [
            .. from pair in ImexPairs
            select new SundialsFamily(true, Scheme.Imex, pair.Replace("*", "DIRK"), pair.Replace("*", "ERK")),
        ];
        SundialsFamily[] adaptive =
        [
            Multistep(problem),
            .. dirks,
            .. pairs,
            new(true, Scheme.Adams),
            new(true, Scheme.AdamsFixedPoint),
        ];
        IEnumerable<SundialsFamily> Equal(SundialsFamily[] families) =>
            families.Where(family => family.IsLinear(problem)).Select(family => family with { IsAdaptive = false });
        return [.. Equal(dirks), .. adaptive, .. Equal(pairs), .. Explicit];
    }

    /// <summary>CVODE as its manual recommends it for the problem.</summary>
    public static SundialsFamily Multistep(Problem problem) =>
        new(IsAdaptive: true, new LawTraits(problem.Law).HasDiffusion ? Scheme.Bdf : Scheme.AdamsFixedPoint);

    /// <summary>ARKODE with automatic steps and a method of order 5.</summary>
    public static SundialsFamily Arkode(Problem problem) =>
        new LawTraits(problem.Law).HasDiffusion
            ? new(IsAdaptive: true, Scheme.Dirk, Dirks[0])
            : Explicit.First() with
            {
                IsAdaptive = true,
            };

    /// <summary>Whether the part that is implicit has a constant Jacobian.</summary>
    public bool IsLinear(Problem problem) =>
        new LawTraits(problem.Law) is { HasConstantDiffusion: true } traits
        && (Scheme == Scheme.Imex || traits.HasConstantJacobian);

    public override Outcome Run(Race race, double effort, double patience) =>
        Sundials.Run(this, race, effort, patience);

    public override IEnumerable<Family> Neighbours(Problem problem) =>
        !HasSolver
            ? [this with { IsAdaptive = true }]
            :
            [
                this with
                {
                    IsBanded = !IsBanded && problem.Left != Boundary.Periodic,
                },
                this with
                {
                    RenewsJacobian = !RenewsJacobian && !IsLinear(problem),
                },
                .. Side == Sides.Cvode
                    ? ((int[])[0, 4, 3]).Select(order => this with { MaxOrder = order })
                    : Enumerable
                        .Range(0, IsLinear(problem) ? 1 : 4)
                        .Select(predictor => this with { Predictor = predictor }),
            ];
}
