namespace Longstep.Tests.Everyday;

/// <summary>Data that jump along a curve through the elements of a plane, which no laid case has.</summary>
public class ObliqueJumpTests
{
    private const string Square = """
        [mesh]
        domain = [[0, 1], [0, 1]]
        elements = 7
        degree = 3

        [constants]
        disc = "(x - 0.47)^2 + (y - 0.52)^2 < 0.11^2"

        """;

    private const string Bent = "mesh.map=[\"x + 0.04*sin(pi*x)*sin(2*pi*y)\", \"y + 0.04*sin(2*pi*x)*sin(pi*y)\"]";

    private const double Disc = Math.PI * 0.11 * 0.11;

    // Each cell is halved four times where a curve cuts it. Sampling at the nodes errs by some percent.
    private const double Accuracy = 2e-3;

    [Theory]
    [InlineData(Disc)]
    [InlineData(Disc, Bent)]
    [InlineData(0.52 * Disc, "equation.area=y")]
    public void ASourceInADiscGivesItsIntegral(double expected, params string[] settings)
    {
        const string Text = """
            [equation]
            type = "advection-diffusion"
            velocity = 0
            viscosity = 0.01
            source = ["if(disc, 1, 0)"]

            [initial]
            u = 0

            [boundary]
            default = { flux = 0 }

            [time]
            end = 1
            """;

        Assert.Equal(expected, Case.Parse(Square + Text, settings).Problem.Run().Totals[0], Accuracy * expected);
    }

    [Theory]
    [InlineData(Disc)]
    [InlineData(Disc, Bent)]
    [InlineData(0.52 * Disc, "equation.area=y")]
    public void InitialDataInADiscHaveTheirIntegral(double expected, params string[] settings)
    {
        const string Text = """
            [equation]
            type = "advection-diffusion"

            [initial]
            u = "if(disc, 1, 0)"

            [boundary]
            default = "outflow"

            [time]
            end = 1
            """;

        using var simulation = new Simulation(Case.Parse(Square + Text, settings).Problem);
        Assert.Equal(expected, simulation.Totals()[0], Accuracy * expected);
    }

    [Fact]
    public void AnInclusionUnderLoadStaysAtRest()
    {
        const string Text = """
            [equation]
            type = "custom"
            variables = ["s", "mx", "my"]
            flux_x = ["mx/if(disc, 4, 1)", "s*if(disc, 9, 1)", 0]
            flux_y = ["my/if(disc, 4, 1)", 0, "s*if(disc, 9, 1)"]

            [exact]
            s = "1/if(disc, 9, 1)"
            mx = 0
            my = 0

            [time]
            end = 0.3
            """;

        Assert.All(Case.Parse(Square + Text).Problem.Run().Errors.Values, error => Assert.InRange(error.Max, 0, 1e-12));
    }

    [Fact]
    public void ACrossSectionThatStepsAtAPeriodicBoundaryIsRefused()
    {
        const string Text = """
            [equation]
            type = "advection-diffusion"
            area = "1 + x"

            [initial]
            u = "disc"

            [time]
            end = 1
            """;

        Assert.Equal("equation.area", Assert.Throws<InputException>(() => Case.Parse(Square + Text).Problem.Run()).Key);
    }
}
