namespace Longstep.Tests;

/// <summary>
/// A new method or point set is tested by being added to its enum, and fails here until its order is stated.
/// </summary>
public class OrderTests
{
    public static TheoryData<Method, Linearization> Methods =>
        [
            .. from method in Enum.GetValues<Method>()
            where method != Method.Auto
            from linearization in Enum.GetValues<Linearization>()
            select (method, linearization),
        ];

    public static TheoryData<Method, CollocationPoints, int> NodeSets =>
        [
            .. from method in (Method[])[Method.SdcSi, Method.SdcEu]
            from points in Enum.GetValues<CollocationPoints>()
            from nodes in Enumerable.Range(2, 3)
            select (method, points, nodes),
        ];

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryMethodHasItsOrderOnANonlinearOde(Method method, Linearization linearization) =>
        Assert.Equal(
            OrderOf(method),
            OdeOrder(
                new TimeSettings
                {
                    End = 2,
                    Method = method,
                    Nodes = 2,
                    Linearization = linearization,
                },
                400
            ),
            0.1
        );

    [Theory]
    [MemberData(nameof(NodeSets))]
    public void EveryPointSetHasItsOrder(Method method, CollocationPoints points, int nodes)
    {
        int order = points switch
        {
            CollocationPoints.Radau => 2 * nodes - 1,
            CollocationPoints.Gauss => 2 * nodes,
            CollocationPoints.Lobatto => 2 * nodes - 2,
            CollocationPoints.Equidistant => nodes % 2 == 0 ? nodes : nodes + 1,
            _ => throw new ArgumentOutOfRangeException(nameof(points)),
        };
        Assert.InRange(
            OdeOrder(
                new TimeSettings
                {
                    End = 2,
                    Method = method,
                    Points = points,
                    Nodes = nodes,
                },
                order > 6 ? 16
                    : order > 4 ? 48
                    : 200
            ),
            order - 0.4,
            order + 0.6
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryMethodHasItsOrderWhereDiffusionDependsOnTheSolution(Method method, Linearization linearization)
    {
        var problem = new Problem
        {
            Law = new CustomLaw(["u"], (u, _, _) => [0.5 * u[0] * u[0]])
            {
                Diffusion = (u, _, _) => [0.01 * (1 + 4 * u[0] * u[0])],
            },
            Mesh = Mesh.Uniform(0, 1, 4, 3),
            Initial = x => [0.5 + 0.3 * Math.Sin(Math.Tau * x)],
            Time = new()
            {
                End = 0.2,
                Steps = 200,
                Method = method,
                Nodes = 2,
                Linearization = linearization,
            },
            ShockCapturing = new() { Method = ShockMethod.None },
        };
        Assert.Equal(OrderOf(method), LastOrder(problem), 0.25);
    }

    [Theory]
    [InlineData(2, 1000)]
    [InlineData(3, 800)]
    [InlineData(4, 400)]
    public void SdcHasOrderTwoMMinusOneOnTheWavePacket(int nodes, int steps) =>
        Assert.Equal(
            2 * nodes - 1,
            LastOrder(Case.Load("wave-packet", "time.end=1", $"time.nodes={nodes}", $"time.steps={steps}").Problem),
            0.15
        );

    private static int OrderOf(Method method) =>
        method switch
        {
            Method.Si1_1 or Method.Si1_2 => 1,
            Method.Si2_2 or Method.Cb2 => 2,
            Method.Lsrk4 => 4,
            Method.TvdRk3 or Method.Ssprk43 or Method.Ars443 or Method.ImexLines or Method.SdcSi or Method.SdcEu => 3,
            _ => throw new ArgumentOutOfRangeException(nameof(method)),
        };

    private static double OdeOrder(TimeSettings settings, int steps) =>
        Math.Log2(
            ScalarOde.Nonlinear().Run(settings with { Steps = steps }).Error
                / ScalarOde.Nonlinear().Run(settings with { Steps = 2 * steps }).Error
        );

    private static double LastOrder(Problem problem) =>
        ConvergenceStudy
            .Run(problem, new() { Vary = Refinement.Time, Levels = 2 }, null, TestContext.Current.CancellationToken)
            .Levels[1]
            .Orders["u"]
            .L2;
}
