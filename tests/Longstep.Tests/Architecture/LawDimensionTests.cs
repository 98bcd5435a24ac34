using static Longstep.Tests.Problems;

namespace Longstep.Tests;

/// <summary>A law takes its dimension from the mesh, and its members in x alone are shorthands.</summary>
public sealed class LawDimensionTests
{
    [Fact]
    public void ALawIsCopiedIntoTheDimensionOfItsMesh()
    {
        var gas = new NavierStokes(0.1, gamma: 1.2);
        var copy = (NavierStokes)gas.InDimensions(3);
        Assert.Equal(["rho", "vx", "vy", "vz", "p"], copy.Variables);
        Assert.Equal((3, 0.1, 1.2), (copy.Dimensions, copy.Viscosity, copy.Gamma));
        Assert.Equal(["rho", "v", "p"], gas.Variables);
        Assert.Same(gas, gas.InDimensions(1));
        Assert.Same(copy, copy.InDimensions(3));
    }

    [Fact]
    public void ALawOfAnotherDimensionIsRefusedWithTheFix()
    {
        static void Refused(Law law, int dimensions, string advice) =>
            Assert.Contains(
                advice,
                Assert.Throws<InputException>(() => law.InDimensions(dimensions)).Message,
                StringComparison.Ordinal
            );
        Refused(new Euler { Dimensions = 1 }, 2, "leave out the law's Dimensions");
        Refused(new Euler { Dimensions = 3 }, 1, "leave out the law's Dimensions");
        Refused(new CustomLaw(["u"], (u, _, _) => u), 2, "one flux for each axis");
        Refused(new ShallowWater(), 3, "1 to 2");
    }

    [Fact]
    public void MembersInAllCoordinatesDoOnALineWhatTheirNamesakesDo()
    {
        static void AssertSame(Law inX, Law inAll, Func<double, double[]> initial)
        {
            var problem = new Problem
            {
                Law = inX,
                Mesh = Mesh.Uniform(0, 1, 4, 3),
                Initial = initial,
                Left = Boundary.Wall,
                Right = Boundary.Wall,
                Time = new() { End = 0.05 },
            };
            string name = inX.Variables[1];
            double[] expected = [.. problem.Run()[name]];
            Assert.Contains(expected, value => Math.Abs(value) > 1e-3);
            Assert.Equal(0, LargestDifference(expected, (problem with { Law = inAll }).Run()[name]));
        }

        AssertSame(
            new ShallowWater
            {
                Bed = x => 0.1 * x,
                Manning = x => 0.2 * x,
                Area = x => 1 + x,
                Source = (_, x, _) => [x, 0],
            },
            new ShallowWater
            {
                BedAt = x => 0.1 * x[0],
                ManningAt = x => 0.2 * x[0],
                AreaAt = x => 1 + x[0],
                SourceAt = (_, x, _) => [x[0], 0],
            },
            _ => [1, 0]
        );
        AssertSame(
            new CustomLaw(["a", "b"], (u, _, _) => [u[1], u[0]])
            {
                Diffusion = (_, x, _) => [0.01 * x],
                SpeedBound = (_, x, _) => 2 + x,
                Reflected = ["b"],
            },
            new CustomLaw(["a", "b"], [(u, _, _) => [u[1], u[0]]])
            {
                DiffusionAt = (_, x, _) => [0.01 * x[0]],
                SpeedBoundAt = (_, x, _) => 2 + x[0],
                Vectors =
                [
                    ["b"],
                ],
            },
            x => [Math.Cos(Math.PI * x), 0]
        );
    }

    [Fact]
    public void TheTwoFormsOfASourceAdd()
    {
        var law = new Burgers { SourceAt = (u, _, _) => u, Source = (_, x, _) => [x] };
        Assert.Equal(5, law.WholeSource([2], new Site(3, 0))[0].Value);
    }
}
