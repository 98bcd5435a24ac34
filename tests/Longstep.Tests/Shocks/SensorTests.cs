namespace Longstep.Tests;

/// <summary>What the sensor takes for a shock in a plane, where a rough velocity may also be a vortex.</summary>
public sealed class SensorTests
{
    [Theory]
    [InlineData("vx", "x", true)]
    [InlineData("vy", "y", true)]
    [InlineData("vy", "x", false)]
    [InlineData("vx", "y", false)]
    public void AJumpInTheVelocityAloneIsTroubledIfItCompresses(string component, string across, bool compresses)
    {
        Case streams = Case.Parse(
            "",
            [
                "equation.type=euler",
                "mesh={domain=[[0, 1], [0, 1]], elements=5, degree=4}",
                "initial={rho=1, vx=0, vy=0, p=1}",
                $"initial.{component}=if({across} < 0.47, 0.3, -0.3)",
                "boundary.default=outflow",
                "time.end=1",
            ]
        );
        using var simulation = new Simulation(streams.Problem);
        double[] shares = [.. simulation.Snapshot().Shares];
        Assert.Equal(compresses ? 1 : 0, shares[shares.Length / 2]);
        Assert.Equal(0, shares[0]);
    }
}
