using static System.FormattableString;

namespace Longstep.Tests;

/// <summary>Custom laws with as many variables as are allowed run on the defaults.</summary>
public sealed class LargeSystemTests
{
    // Pairs of variables carry sound, each at its own speed. A decay makes the implicit stages couple them all.
    [Theory]
    [InlineData(12, 1)]
    [InlineData(16, 0)]
    public void ManyWavesTravelEachAtItsOwnSpeed(int size, double decay)
    {
        string List(Func<int, FormattableString> item) =>
            string.Join(", ", Enumerable.Range(0, size).Select(c => Invariant(item(c))));
        static double Speed(int c) => 1 + c / 2 / 8.0;
        Solution solution = Case.Parse(
                "",
                $"equation={{type=custom, variables=[{List(c => $"u{c}")}], flux=[{List(c => $"{Speed(c)}*u{c ^ 1}")}]}}",
                $"equation.source=[{List(c => $"-{decay}*u{c}")}]",
                $"exact={{{List(c => $"u{c}=exp(-{decay}*t)*sin(2*pi*(x - {Speed(c)}*t))")}}}",
                "mesh={domain=[0, 1], elements=16, degree=4}",
                "boundary={left=periodic, right=periodic}",
                "time.end=0.3"
            )
            .Problem.Run();
        Assert.Equal(size, solution.Errors.Count);
        Assert.All(solution.Errors.Values, error => Assert.InRange(error.Max, 0, 1e-5));
        Assert.Empty(solution.Warnings);
    }
}
