using System.Reflection;

namespace Longstep.Tests;

public class SampleTests
{
    // Each sample returns 0 only if it has met its exact solution.
    [Theory]
    [InlineData("FiniteDifferences")]
    [InlineData("NewLaw")]
    public void MeetsItsExactSolution(string sample) =>
        Assert.Equal(0, Assembly.Load(sample).EntryPoint!.Invoke(null, [Array.Empty<string>()]));
}
