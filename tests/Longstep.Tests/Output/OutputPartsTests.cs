using System.Globalization;
using CsCheck;

namespace Longstep.Tests;

public sealed class OutputPartsTests
{
    [Fact]
    public void TheChecksumIsCrc32C()
    {
        Assert.Equal(0xE3069283, Checksum.Append(0, "123456789"u8));
        Assert.Equal(0xE3069283, Checksum.Append(Checksum.Append(0, "123"u8), "456789"u8));
    }

    [Fact]
    public void AnEnvelopeKeepsThePeaksAndTheOrder() =>
        Gen.Double[-1, 1]
            .Array[1, 500]
            .Sample(
                values =>
                {
                    double[] kept = Envelope.Of(values, 20),
                        sorted = Envelope.Of([.. values.Order()], 20);
                    Assert.Equal(Math.Min(20, values.Length), kept.Length);
                    Assert.Equal((values.Min(), values.Max()), (kept.Min(), kept.Max()));
                    Assert.Equal(sorted.Order(), sorted);
                },
                seed: "0N0XIzNsQ0O2",
                threads: 1
            );

    [Fact]
    public void CsvNumbersRoundTripWhereTheDecimalMarkIsAComma()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        double[] values = [0.1 + 0.2, -2.2250738585072014e-308, double.MaxValue, double.Epsilon, 1.0 / 3];
        using var text = new StringWriter();
        new CsvWriter(text).Numbers(values);
        new CsvWriter(text).Row(values.Cast<object>());
        Assert.Equal(
            [.. values, .. values],
            text.ToString().TrimEnd().Split(',', '\n').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
        );
    }

    [Theory]
    [InlineData("ρ", "ρ")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("say \"a\"", "\"say \"\"a\"\"\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@sum", "'@sum")]
    public void CsvTextStaysText(string name, string cell)
    {
        using var text = new StringWriter();
        new CsvWriter(text).Row(name, -1.5, null);
        Assert.Equal($"{cell},-1.5,\n", text.ToString());
    }
}
