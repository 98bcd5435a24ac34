using CsCheck;
using static System.FormattableString;

namespace Longstep.Tests.Everyday;

/// <summary>Data that act on a part of a boundary, such as a strip heater or a jet.</summary>
public sealed class BoundaryPatchTests
{
    private const string Plate = """
        [equation]
        type = "advection-diffusion"
        velocity = 0
        viscosity = 0.1
        [mesh]
        domain = [[0, 1], [0, 1]]
        elements = 6
        degree = 3
        [initial]
        u = 0
        [boundary]
        default = { flux = 0 }
        [time]
        end = 0.01
        """;

    private static readonly string[] Gas =
    [
        "equation={type=euler}",
        "initial={rho=1, vx=0, vy=0, p=1}",
        "boundary.default=wall",
    ];

    [Fact]
    public void AStripInjectsItsFluxWhereverItsEdgesLie() =>
        Gen.Select(Gen.Double[0.05, 0.6], Gen.Double[0.05, 0.3])
            .Sample(
                (from, width) =>
                {
                    Solution result = Run(
                        Invariant($"boundary.bottom={{flux=\"if({from} < x < {from + width}, 3, 0)\"}}")
                    );
                    Assert.Equal(0.01 * 3 * width, result.Totals[0], 1e-8);
                },
                seed: "0N0XIzNsQ0O2",
                iter: 10,
                threads: 1
            );

    [Fact]
    public void SoDoesAPatchInSpace()
    {
        Solution result = Run(
            "mesh.domain=[[0, 1], [0, 1], [0, 1]]",
            "mesh.elements=3",
            "boundary.front={flux=\"if(0.2 < x < 0.43 and 0.5 < y < 0.71, -1, 0)\"}"
        );

        // A cell that holds a corner is halved only four times.
        Assert.Equal(1, result.Totals[0] / (0.01 * 0.23 * 0.21), 2e-3);
    }

    [Fact]
    public void SoDoesAFluxThatFollowsTheState()
    {
        // dU/dt = k w (1 - u), and u stays below 1e-3.
        Solution result = Run("boundary.bottom={flux=\"if(0.41 < x < 0.53, 1e-3*(1 - u), 0)\"}");
        Assert.Equal(1, result.Totals[0] / (0.01 * 1e-3 * 0.12), 1e-3);
    }

    [Fact]
    public void SoDoesAnInletOnSubcells()
    {
        Solution result = Run([
            .. Gas,
            "initial.p=if(x < 0.5, 2, 1)",
            "boundary.bottom={flux=[\"if(0.41 < x < 0.53, 0.1, 0)\", 0, p, \"if(0.41 < x < 0.53, 0.3, 0)\"]}",
        ]);
        Assert.Contains(result.Shares.Take(6), share => share > 0);
        Assert.Equal(1 + 0.01 * 0.1 * 0.12, result.Totals[0], 1e-9);
    }

    [Theory]
    [InlineData("{flux=\"exp(-((x - 0.42)/0.01)^2)\"}", "{flux=\"exp(-((x - 0.42)/0.2)^2)\"}")]
    [InlineData("{u=\"if(0.35 < x < 0.4, 1, 0)\"}", "{u=\"if(x < 0.5, 1, 0)\"}")]
    public void DataThatTheNodesMissAreReported(string missed, string resolved)
    {
        const string Warning = "does not resolve what boundary.bottom gives for u";
        string[] Warnings(string data, ProcessGroup processes) =>
            [.. (Case.Parse(Plate, ["boundary.bottom=" + data]).Problem with { Processes = processes }).Run().Warnings];
        string[] alone = Warnings(missed, ProcessGroup.Alone);
        Assert.Contains(Warning, string.Concat(alone), StringComparison.Ordinal);
        Assert.All(ThreadNetwork.Run(3, processes => Warnings(missed, processes)), shared =>
            Assert.Equal(alone, shared)
        );
        Assert.DoesNotContain(Warning, string.Concat(Warnings(resolved, ProcessGroup.Alone)), StringComparison.Ordinal);
    }

    [Fact]
    public void ALidCannotDragAGasWithoutFriction()
    {
        Assert.Contains(
            "boundary.top moves along itself",
            Assert.Single(Run([.. Gas, "boundary.top={type=wall, velocity=[0.3, 0]}"]).Warnings),
            StringComparison.Ordinal
        );
        Assert.Empty(Run([.. Gas, "boundary.top={type=wall, velocity=[0.01, -0.01]}"]).Warnings);
    }

    private static Solution Run(params string[] settings) => Case.Parse(Plate, settings).Problem.Run();
}
