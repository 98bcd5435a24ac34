using SkiaSharp;

namespace Longstep.Cli.Tests;

public sealed class GridPictureTests : RunTest
{
    private static readonly Law Scalar = new Burgers { Dimensions = 2 };

    [Theory]
    [InlineData("1")]
    [InlineData("1e140")]
    [InlineData("1e-300")]
    public void ACircleStaysRoundAndInItsCorner(string size)
    {
        using SKBitmap picture = Draw($"{size}*if((x - 2.5)^2 + (y - 0.6)^2 < 0.09, 2, 1)");
        GridPictureScale scale = GridPictureScale.For(
            Scalar,
            "u",
            [
                [1, 2],
            ]
        );
        (SKRectI domain, SKRectI circle) = (Around(picture, scale.ColorAt(0)), Around(picture, scale.ColorAt(1)));
        double unit = domain.Height;
        Assert.Equal(3, domain.Width / unit, 0.02);
        Assert.Equal(2.5, (circle.MidX - domain.Left) / unit, 0.02);
        Assert.Equal(0.6, (domain.Bottom - circle.MidY) / unit, 0.02);
        Assert.Equal(1, (double)circle.Width / circle.Height, 0.03);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-7")]
    public void AConstantHasOneColor(string value)
    {
        using SKBitmap picture = Draw(value);
        SKRectI domain = Around(
            picture,
            GridPictureScale
                .For(
                    Scalar,
                    "u",
                    [
                        [1],
                    ]
                )
                .ColorAt(0.5)
        );
        Assert.Equal(3, (double)domain.Width / domain.Height, 0.02);
    }

    [Fact]
    public void AFailedRunShowsItsLastGoodState()
    {
        const string Text = """
            equation = { type = "advection-diffusion", velocity = [1, 0], source = "u^2" }
            mesh = { domain = [[0, 1], [0, 1]], elements = 2, degree = 2 }
            initial.u = "1 + y"
            time.end = 2
            """;
        Assert.NotEqual(0, Sandbox.Run("run", Box.Write("case.toml", Text), "--out", Box["out"]).Code);
        Assert.Subset(
            Files("out").ToHashSet(),
            new HashSet<string> { "last-good.png", "last-good.html", "last-good.pvd" }
        );
        Assert.DoesNotContain(Files("out"), name => name is "solution.png" or "report.html" or "solution.pvd");
    }

    [Fact]
    public void AFewValuesDoNotTakeAllColors()
    {
        double[] ramp = [.. Grid.Even(1, 2, 100_000)];
        GridPictureScale whole = GridPictureScale.For(Scalar, "u", [ramp]);
        Assert.Equal((1, 2, false), (whole.Low, whole.High, whole.IsSigned));

        ramp[7] = 5;
        GridPictureScale cut = GridPictureScale.For(Scalar, "u", [ramp]);
        Assert.Equal((1, 5), (cut.Low, cut.Most));
        Assert.Equal(2, cut.High, 0.01);

        GridPictureScale signed = GridPictureScale.For(
            Scalar,
            "u",
            [
                [-1e308, double.NaN, 1.7e308],
            ]
        );
        Assert.Equal((0.5, 1, true), (signed.Way(0), signed.Way(1.7e308), signed.IsSigned));
    }

    /// <summary>The box around all pixels of about one colour, below the colour bar.</summary>
    private static SKRectI Around(SKBitmap picture, SKColor color)
    {
        const int Near = 50;
        int first = (int)(GridPictureLayout.Top + GridPictureLayout.Header);
        SKColor[] pixels = picture.Pixels;
        bool Matches(int i) =>
            Math.Abs(pixels[i].Red - color.Red)
                + Math.Abs(pixels[i].Green - color.Green)
                + Math.Abs(pixels[i].Blue - color.Blue)
            < Near;
        (int Y, int X)[] found =
        [
            .. Enumerable
                .Range(0, pixels.Length)
                .Skip(first * picture.Width)
                .Where(Matches)
                .Select(i => Math.DivRem(i, picture.Width)),
        ];
        return new(found.Min(p => p.X), found[0].Y, found.Max(p => p.X) + 1, found[^1].Y + 1);
    }

    private SKBitmap Draw(string initial)
    {
        string text = $$"""
            equation = { type = "advection-diffusion", velocity = [1, 0] }
            mesh = { domain = [[0, 3], [0, 1]], elements = [120, 40], degree = 1 }
            initial.u = "{{initial}}"
            time.end = 1e-9
            """;
        Sandbox.Run("run", Box.Write("case.toml", text), "--out", Box["out"]).Expect(0);
        return SKBitmap.Decode(Box["out/solution.png"]);
    }
}
