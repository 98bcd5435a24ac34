using System.Text.RegularExpressions;

namespace Longstep.Cli.Tests;

public class ReproduceTests
{
    [Fact]
    public void ThePageStandsAloneAndSaysWhereWeDiffer()
    {
        using var sandbox = new Sandbox();
        Outcome outcome = Sandbox.Run("reproduce", "--quick", "--only", "sod", "--out", sandbox.Root).Expect(0);
        string page = File.ReadAllText(sandbox["reproduce.html"]);
        Assert.Contains("Figure 8", page);
        Assert.Contains("src=\"data:image/png;base64,", page);
        Assert.DoesNotMatch("(src|href)=\"(?!data:|#)", page);
        Assert.Matches(new Regex("<tr class=\"agrees\"><td>32 steps"), page);
        Assert.Matches(new Regex("<tr class=\"differs\"><td>The corrector as printed"), page);
        Assert.Contains("Of 4 claims, 3 agree and 1 differ.", outcome.Output);
        Assert.Equal(5, File.ReadLines(sandbox["claims.csv"]).Count());
    }

    [Theory]
    [InlineData(1, 50)]
    [InlineData(37, 5)]
    [InlineData(37, 900)]
    public void TheThresholdIsFoundFromEitherSide(int fewest, int guess) =>
        Assert.Equal(fewest, Threshold.FewestSteps(steps => steps >= fewest, guess, 0));
}
