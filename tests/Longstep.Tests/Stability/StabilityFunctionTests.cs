using System.Numerics;
using CsCheck;
using static Longstep.Tests.ReferenceData;

namespace Longstep.Tests;

public class StabilityFunctionTests
{
    private static readonly Complex[] LeftHalfPlane =
    [
        .. Seeded.Draw(Gen.Select(Gen.Double[-30, 0], Gen.Double[-30, 30], (x, y) => new Complex(x, y)), 200),
    ];

    public static TheoryData<string> ReferenceRows => [.. Rows("stability.csv").Select(row => string.Join(',', row))];

    internal static StabilityFunction Of(Method method, int? nodes = null) =>
        new(
            new TimeSettings
            {
                End = 1,
                Method = method,
                Nodes = nodes,
            }
        );

    [Theory]
    [MemberData(nameof(ReferenceRows))]
    public void MeetsTheReference(string line)
    {
        string[] row = line.Split(',');
        StabilityFunction function = Of(
            Enum.GetValues<Method>().Single(method => Names.Of(method) == row[0]),
            row[1] == "" ? null : (int)Number(row[1])
        );
        var expected = new Complex(Number(row[4]), Number(row[5]));

        // The file has 13 digits, which is coarser than 1e-10 above 100.
        Assert.InRange(
            (function.At(new Complex(Number(row[2]), Number(row[3]))) - expected).Magnitude,
            0,
            Math.Max(1e-10, 1e-12 * expected.Magnitude)
        );
    }

    [Fact]
    public void LowOrderMethodsHaveThePapersClosedForms()
    {
        (StabilityFunction one, StabilityFunction two, StabilityFunction midpoint) = (
            Of(Method.Si1_1),
            Of(Method.Si1_2),
            Of(Method.Si2_2)
        );
        static Complex Stage(Complex z, double h, Complex before) =>
            (1 + h * new Complex(0, z.Imaginary) * before) / (1 - h * z.Real + h * z.Imaginary * z.Imaginary / 2);
        Assert.All(LeftHalfPlane, z =>
        {
            Assert.InRange((one.At(z) - Stage(z, 1, 1)).Magnitude, 0, 1e-14);
            Assert.InRange((two.At(z) - Stage(z, 1, Stage(z, 1, 1))).Magnitude, 0, 1e-14);
            Assert.InRange((midpoint.At(z) - (1 + z * Stage(z, 0.5, Stage(z, 0.5, 1)))).Magnitude, 0, 1e-13);
        });
    }

    [Fact]
    public void ManySweepsGiveTheRadauMethod()
    {
        var function = new StabilityFunction(
            new TimeSettings
            {
                End = 1,
                Nodes = 2,
                Sweeps = 100,
            }
        );
        Assert.All((Complex[])[-0.5, new(0, 1), new(-3, 2)], z =>
            Assert.InRange((function.At(z) - (1 + z / 3) / (1 - 2 * z / 3 + z * z / 6)).Magnitude, 0, 1e-14)
        );
    }

    [Theory]
    [InlineData(CollocationPoints.Radau)]
    [InlineData(CollocationPoints.Lobatto)]
    public void TheLinearizationsAgreeOnALinearEquation(CollocationPoints points)
    {
        var settings = new TimeSettings
        {
            End = 1,
            Nodes = 5,
            Points = points,
        };
        StabilityFunction iterate = new(settings),
            previous = new(settings with { Linearization = Linearization.Previous });
        Assert.All(LeftHalfPlane, z => Assert.InRange((iterate.At(z) - previous.At(z)).Magnitude, 0, 1e-12));
    }

    [Fact]
    public void APointDoesNotDependOnItsBatch()
    {
        StabilityFunction function = Of(Method.SdcSi, 4);
        Complex[] z = [.. Enumerable.Range(0, 150).Select(i => new Complex(-0.1 * i, 0.3 * i))];
        Assert.Equal(z.Select(function.At), function.At(z));
    }

    [Fact]
    public void ItIsWhatAStepOfTheSolverDoesToAWave()
    {
        const double Viscosity = 0.02,
            End = 0.7;
        var problem = new Problem
        {
            Law = new AdvectionDiffusion(1, Viscosity),
            Mesh = Mesh.Uniform(0, 1, 8, 12),
            Initial = x => [Math.Cos(Math.Tau * x)],
            Time = new()
            {
                End = End,
                Steps = 1,
                Nodes = 3,
            },
            ShockCapturing = new() { Method = ShockMethod.None },
        };
        Complex factor = new StabilityFunction(problem.Time).At(
            End * new Complex(-Viscosity * Math.Tau * Math.Tau, -Math.Tau)
        );
        Solution solution = problem.Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(
            solution.ErrorsAgainst(x => [(factor * Complex.FromPolarCoordinates(1, Math.Tau * x)).Real])["u"].Max,
            0,
            1e-9
        );
    }
}
