using System.Numerics;
using static Longstep.Tests.StabilityFunctionTests;

namespace Longstep.Tests;

public class StabilityDomainTests
{
    [Theory]
    [InlineData(Method.Si1_1, null)]
    [InlineData(Method.Si1_2, null)]
    [InlineData(Method.SdcSi, 2)]
    [InlineData(Method.SdcSi, 3)]
    [InlineData(Method.SdcSi, 4)]
    [InlineData(Method.SdcSi, 5)]
    [InlineData(Method.SdcSi, 6)]
    public void IsLStable(Method method, int? nodes) =>
        Assert.True(
            Of(method, nodes).Analyze()
                is { IsLStable: true, Angle: 90, MaxRealPart: 0, ImaginaryLimit: double.PositiveInfinity }
        );

    [Fact]
    public void TheMidpointMethodIsOnlyAStable() =>
        Assert.True(Of(Method.Si2_2).Analyze() is { IsAStable: true, IsLStable: false, AtInfinity: > 0.999 });

    [Theory]
    [InlineData(7, -5.06e-7, 0.005e-7)]
    [InlineData(8, -1.087e-4, 0.0005e-4)]
    public void SevenAndEightNodesNeedALittleDiffusion(int nodes, double maxRealPart, double rounding)
    {
        StabilityProperties found = Of(Method.SdcSi, nodes).Analyze();
        Assert.False(found.IsAStable);
        Assert.Equal(maxRealPart, found.MaxRealPart, rounding);
    }

    [Fact]
    public void TheExplicitMethodHasItsKnownLimits()
    {
        StabilityProperties found = Of(Method.TvdRk3).Analyze();
        Assert.Equal(Math.Sqrt(3), found.ImaginaryLimit, 1e-8);
        Assert.Equal(
            -1,
            1 - found.RealLimit + Math.Pow(found.RealLimit, 2) / 2 - Math.Pow(found.RealLimit, 3) / 6,
            1e-8
        );
        Assert.True(found is { Angle: 0, MaxRealPart: double.NegativeInfinity, IsAStable: false });
    }

    [Theory]
    [InlineData(Method.SdcEu, 3)]
    [InlineData(Method.Ars443, null)]
    public void TheWedgeIsStableAndNoWiderOneIs(Method method, int? nodes)
    {
        StabilityFunction function = Of(method, nodes);
        double angle = function.Analyze().Angle;
        double Largest(double degrees) =>
            function
                .At([
                    .. Enumerable
                        .Range(0, 2000)
                        .Select(i =>
                            -Complex.FromPolarCoordinates(Math.Pow(10, i / 250.0), double.DegreesToRadians(degrees))
                        ),
                ])
                .Max(r => r.Magnitude);
        Assert.True(Largest(angle - 0.01) <= 1 && Largest(angle / 2) <= 1 && Largest(angle + 0.01) > 1);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void TheSweepsThatGiveTheOrderAreTooFewForAStability(int nodes) => Assert.False(new StabilityFunction(
                new TimeSettings
                {
                    End = 1,
                    Nodes = nodes,
                    Sweeps = 2 * nodes - 1,
                }
            ).Analyze().IsAStable);
}
