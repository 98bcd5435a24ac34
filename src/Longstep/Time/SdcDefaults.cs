namespace Longstep;

/// <summary>The stages and sweeps that SDC takes where the user names none.</summary>
internal static class SdcDefaults
{
    public static (int PredictorStages, int CorrectorStages, int Sweeps) For(
        Method method,
        CollocationPoints points,
        int nodes,
        int dimensions = 1
    ) =>
        method == Method.SdcEu ? (1, 1, Collocation.OrderOf(points, nodes))
        : dimensions > 1 && points == CollocationPoints.Radau && nodes <= Factored.Length ? Factored[nodes - 1]
        : MostStable(points)[^(17 - nodes)];

    // What `longstep stability --dimensions 3 --search --max-stages 2` finds for Radau nodes.
    private static (int, int, int)[] Factored =>
        [(1, 1, 2), (1, 1, 4), (2, 2, 8), (2, 2, 12), (2, 2, 12), (2, 2, 13), (2, 2, 15), (2, 2, 16)];

    // By number of nodes, up to 16: what `longstep stability --search` finds. For 2 to 8 Radau nodes
    // it is the paper's Table 1, which differs from the search only in a spare sweep for 5 nodes.
    private static (int, int, int)[] MostStable(CollocationPoints points) =>
        points switch
        {
            CollocationPoints.Radau =>
            [
                (1, 1, 1),
                (1, 1, 3),
                (1, 2, 5),
                (1, 2, 8),
                (2, 2, 13),
                (2, 2, 15),
                (2, 2, 16),
                (2, 2, 17),
                (2, 2, 18),
                (2, 2, 19),
                (2, 2, 21),
                (1, 3, 23),
                (1, 3, 25),
                (1, 3, 27),
                (1, 3, 29),
                (1, 3, 31),
            ],
            CollocationPoints.Gauss =>
            [
                (2, 1, 2),
                (2, 2, 9),
                (2, 2, 10),
                (2, 2, 9),
                (2, 4, 11),
                (2, 3, 12),
                (2, 2, 14),
                (2, 2, 16),
                (2, 2, 18),
                (2, 2, 21),
                (2, 2, 22),
                (2, 3, 30),
                (2, 3, 28),
                (2, 3, 30),
                (2, 3, 30),
                (3, 3, 32),
            ],
            CollocationPoints.Lobatto =>
            [
                (2, 1, 2),
                (1, 2, 4),
                (2, 2, 6),
                (2, 2, 11),
                (2, 2, 13),
                (2, 2, 15),
                (2, 2, 16),
                (2, 2, 18),
                (2, 2, 19),
                (2, 2, 20),
                (2, 2, 24),
                (2, 2, 25),
                (2, 2, 27),
                (2, 2, 28),
                (2, 2, 30),
            ],
            _ =>
            [
                (2, 1, 2),
                (1, 2, 4),
                (1, 2, 4),
                (1, 2, 6),
                (1, 2, 6),
                (1, 2, 8),
                (1, 2, 13),
                (1, 2, 14),
                (1, 2, 10),
                (1, 3, 15),
                (1, 3, 15),
                (1, 3, 14),
                (1, 3, 14),
                (2, 4, 20),
                (2, 4, 20),
            ],
        };
}
