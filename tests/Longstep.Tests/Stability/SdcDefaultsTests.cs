namespace Longstep.Tests;

public class SdcDefaultsTests
{
    // The search takes seconds for each large count, so the other point sets are sampled there.
    public static TheoryData<CollocationPoints, int> Searched =>
        [
            .. from points in Enum.GetValues<CollocationPoints>()
            from nodes in Enumerable.Range(2, 15)
            where points == CollocationPoints.Radau ? nodes != 5 : nodes <= 8 || nodes == 12
            select (points, nodes),
        ];

    [Fact]
    public void TwoToEightRadauNodesHaveThePapersTable() =>
        Assert.Equal(
            [(1, 1, 3), (1, 2, 5), (1, 2, 8), (2, 2, 13), (2, 2, 15), (2, 2, 16), (2, 2, 17)],
            Enumerable.Range(2, 7).Select(nodes => SdcDefaults.For(Method.SdcSi, CollocationPoints.Radau, nodes))
        );

    [Theory]
    [MemberData(nameof(Searched))]
    public void AreWhatTheSearchFinds(CollocationPoints points, int nodes) =>
        Assert.Equal(Search(points, nodes), SdcDefaults.For(Method.SdcSi, points, nodes));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void FactoredCountsAreWhatTheSearchFinds(int nodes) =>
        Assert.Equal(
            Search(CollocationPoints.Radau, nodes, dimensions: 3),
            SdcDefaults.For(Method.SdcSi, CollocationPoints.Radau, nodes, dimensions: 3)
        );

    [Fact]
    public void NoFactoredDefaultGrowsByAThousandth() =>
        Assert.All(Enumerable.Range(1, 8), nodes =>
            Assert.InRange(
                new StabilitySurvey(new StabilityFunction(new() { End = 1, Nodes = nodes }, dimensions: 3)).Growth(),
                0,
                1e-3
            )
        );

    [Fact]
    public void TheSearchSavesASweepWithFiveNodes() => Assert.Equal((2, 2, 12), Search(CollocationPoints.Radau, 5));

    [Fact]
    public void SweepsReachTheOrderOfTheNodes() =>
        Assert.All(
            from method in (Method[])[Method.SdcSi, Method.SdcEu]
            from points in Enum.GetValues<CollocationPoints>()
            from nodes in Enumerable.Range(2, 15)
            select (method, points, nodes),
            row =>
                Assert.True(
                    SdcDefaults.For(row.method, row.points, row.nodes).Sweeps
                        >= Collocation.OrderOf(row.points, row.nodes)
                )
        );

    [Fact]
    public void NoRadauDefaultGrowsByOnePercent() =>
        Assert.All(Enumerable.Range(1, 16), nodes =>
            Assert.InRange(new StabilitySurvey(StabilityFunctionTests.Of(Method.SdcSi, nodes)).Growth(), 0, 0.01)
        );

    private static (int, int, int) Search(CollocationPoints points, int nodes, int dimensions = 1)
    {
        TimeSettings best = StabilitySearch
            .Choose(
                StabilitySearch.Candidates(
                    points,
                    nodes,
                    dimensions > 1 ? 2 : StabilitySearch.DefaultStages,
                    dimensions,
                    TestContext.Current.CancellationToken
                )
            )
            .Settings;
        return (best.PredictorStages!.Value, best.CorrectorStages!.Value, best.Sweeps!.Value);
    }
}
