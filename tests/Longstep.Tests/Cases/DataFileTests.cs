using System.Text;
using CsCheck;

namespace Longstep.Tests;

public sealed class DataFileTests : IDisposable
{
    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("x,u\n0,0.001\n0.5,-2.5\n1,1234.5")]
    [InlineData("\ufeffX,U\r\n0,1.0D-3\r\n\r\n.5,−2.5\r\n,\r\n1,\"1,234.5\"\r\n")]
    [InlineData("sep=;\nu;x;note\n0,001;0;\"a; b\"\n-2,5;0,5\n1.234,5;1;c;;")]
    [InlineData("Run of x and u, 2024\n2024\n\nx [m]\tu (m/s)\n0\t1e-3\n0.5\t-2.5\n1\t1 234.5")]
    [InlineData("# x u\n  0   0,001 # first\n# gap\n 0,5  -2,5\n\t1 1234,5\n")]
    [InlineData("x [m]  u [m/s]\n0 0.001\n0.5 -2.5\n1 1234.5")]
    [InlineData("\"\",\"x\",\"u\"\nunit,m,m/s\n# x, u as measured\n1, 1, 1234.5\n2, 0.5, -2.5\n3, 0, 0.001")]
    [InlineData("x,u\r0.5,-2.5\r1,1234.5\r0,0.001\r")]
    public void FilesAsPeopleSaveThemReadAlike(string text) =>
        Assert.All([Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode], encoding =>
        {
            DataFile file = DataFile.Read(new InputFile(folder.Write("data.csv", encoding.GetBytes(text))), ["x", "u"]);
            Assert.Equal([0, 0.5, 1], file.Coordinate);
            Assert.Equal([0.001, -2.5, 1234.5], file.Values(0)!);
        });

    [Theory]
    // The header is separated in another way than the rows.
    [InlineData("# x, u\n0 4\n0.5 5\n1 6")]
    [InlineData("# x u\n0,4\n0.5,5\n1,6")]
    [InlineData("u x\n4, 0\n5, 0.5\n6, 1")]
    [InlineData("x,u\n0;4\n0,5;5\n1;6")]
    [InlineData("x;u\n0\t4\n0.5\t5\n1\t6")]
    // A title or a comment has the names too, and as many words as there are columns.
    [InlineData("# x p u\n# u against x\n0 9 4\n0.5 9 5\n1 9 6")]
    [InlineData("# x and u\n# x u p\n0 4 9\n0.5 5 9\n1 6 9")]
    [InlineData("u versus x\n# x p u\n0 9 4\n0.5 9 5\n1 9 6")]
    [InlineData("# x u\n# measured u x values\n0 4\n0.5 5\n1 6")]
    [InlineData("x,u\n# u,x\n0,4\n0.5,5\n1,6")]
    // A # is part of a name or of a cell, or starts a comment.
    [InlineData("x,Run #,u\n0,1,4\n0.5,2,5\n1,3,6")]
    [InlineData("x,u,Run #,w\n0,4,1,9\n0.5,5,2,9\n1,6,3,9")]
    [InlineData("x,tap,u # by hand, twice\n0,tap #1,4 # low, again\n0.5,#2,5\n1,\"tap #3\",6 # last")]
    [InlineData("x tap u\n0 #1 4\n0.5 #2 5 #again\n1 #3 6")]
    // A quote inside a cell is text.
    [InlineData("x,from,to,u,w\n0,2\" bore,3\" bore,4,9\n0.5,2\",3,5,9\n1,\"A\" grade,\"3\"\", wide\",6,9")]
    [InlineData("x bore u\n0 2\" 4\n0.5 3\" 5\n1 \"a b\" 6")]
    [InlineData("\"Test 7\nx,bore [\"],u\n0,2,4\n0.5,2,5\n1,2,6")]
    // A cell in quotes has a line break.
    [InlineData("\"x\r\n(m)\";\"u\r\nm/s\"\r\n0;4\r\n0,5;5\r\n1;6")]
    [InlineData("n,\"long\nnote\",x,u\n1,a,0,4\n2,b,0.5,5\n3,c,1,6")]
    [InlineData("x,note,u\n0,\"first\n\n# second\",4\n0.5,,5\n1,,6")]
    public void TextAroundTheNumbersDoesNotShiftThem(string text)
    {
        DataFile file = DataFile.Read(new InputFile(folder.Write("data.csv", text)), ["x", "u"]);
        Assert.Equal([0, 0.5, 1], file.Coordinate);
        Assert.Equal([4, 5, 6], file.Values(0)!);
    }

    [Theory]
    [InlineData("# x,u\n0 1\n0.5 2\n1 3\n", 1, 2, 3)]
    [InlineData("# x rho u\n# u vs x\n0 7 0\n0.5 7 0.2\n1 7 1\n", 0, 0.2, 1)]
    [InlineData("Point #,x,u\n1,0,1\n2,0.5,2\n3,1,3\n", 1, 2, 3)]
    [InlineData("x,a,b,u,w\n0,6\" pipe,8\" pipe,1,100\n0.5,a,b,2,200\n1,a,b,3,300\n", 1, 2, 3)]
    [InlineData("\"x\n[m]\",\"u\n[m/s]\"\n0,1\n0.5,2\n1,3\n", 1, 2, 3)]
    public void AnUntidyFileGivesTheInitialState(string text, double left, double middle, double right)
    {
        folder.Write("data.csv", text);
        Case source = folder.Load(CaseFolder.Burgers, "initial.u=", "initial.file=data.csv");
        double[] places = [0, 0.5, 1];
        Assert.Equal([left, middle, right], places.Select(x => source.Problem.Initial(x)[0]));
    }

    [Theory]
    [InlineData("# x u\n# u x\n0 1\n1 2", "data.csv:2: this comment and the one on line 1 both read as the header")]
    [InlineData("# u vs x\n0 7 1\n1 7 2", "data.csv:1: no header")]
    [InlineData("\"x\n[m]\",u,note\n0,1,\"a\nb\"\n1,,c", "data.csv:5: u is empty")]
    [InlineData("x,u,note\n0,1,\"\n0.5,2,\"\n1,3,c", "data.csv:2: a quote is not closed")]
    [InlineData("x u w\n0 1 1\n0.5 # 2\n1 3 3", "data.csv:3: the row has 1 cells")]
    [InlineData("0,1\n1,2", "data.csv:1: no header")]
    [InlineData("x,u\n", "data.csv:1: no row")]
    [InlineData("x,u,u\n0,1,1\n1,2,2", "data.csv:1: two columns are called u")]
    [InlineData("x,u\n0,1\n0,5,2,5\n1,3", "data.csv:3: the row has 4 cells")]
    [InlineData("x u w\n0 1 1\n0.5 2\n1 3 3", "data.csv:3: the row has 2 cells")]
    [InlineData("x,u\n0,1\n\n0.5,\n1,3", "data.csv:4: u is empty")]
    [InlineData("x,u\nO,1\n0,1\n1,3", "data.csv:2: x is \"O\"")]
    [InlineData("x,u\n0,1\n#DIV/0!,2\n1,3", "data.csv:3: x is \"#DIV/0!\"")]
    [InlineData("x,u\n#DIV/0!,#DIV/0!\n0,2\n1,3", "data.csv:2: x is \"#DIV/0!\"")]
    [InlineData("x,u\nn/a,n/a\n0,2\n1,3", "data.csv:2: x is \"n/a\"")]
    [InlineData("x,u\n-inf,\n0,2\n1,3", "data.csv:2: x is \"-inf\"")]
    [InlineData("x,u\n０,１\n0,2\n1,3", "data.csv:2: x is \"０\"")]
    [InlineData("x,u\n0,NaN\n1,3", "data.csv:2: u is \"NaN\"")]
    [InlineData("x,u,size\n0,1,\"5\n0.5,2,6\n1,3,7", "data.csv:2: a quote is not closed")]
    [InlineData("x\tu\n0\t1,234\n1\t2,345", "data.csv:2: \"1,234\" is ambiguous")]
    [InlineData("x;u\n0;101.325\n1;99.000", "data.csv:2: \"101.325\" is ambiguous")]
    [InlineData("x;u\n0;1,5\n1;1.234", "data.csv:3: \"1.234\" here and \"1,5\" on line 2 disagree")]
    [InlineData("x,u\n0,1\n1,2\n0,3\n1,4", "data.csv:4: x turns back")]
    [InlineData("x,u\n0,1\n0.5,1\n0.5,2\n0.5,3\n1,4", "data.csv:5: x = 0.5 has three")]
    [InlineData("x,u\n0,1\n0.4,1\n0.8,2", "does not cover the domain")]
    public void WhatIsBrokenOrAmbiguousIsRefusedByLine(string text, string cause)
    {
        folder.Write("data.csv", text);
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => folder.Load(CaseFolder.Burgers, "initial.file=data.csv")).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ThousandsAreReadOnceTheFileProvesThem() =>
        Assert.Equal(
            [99001, 1.125, 101325.5],
            DataFile
                .Read(new InputFile(folder.Write("data.csv", "x;u\n0;99.001\n1;1,125\n2;101.325,5")), ["x", "u"])
                .Values(0)!
        );

    [Theory]
    [InlineData("x\n0\n0.5\n1")]
    [InlineData("X\n0\n0,5\n1")]
    public void AGridIsOneColumn(string text) =>
        Assert.Equal([0, 0.5, 1], DataFile.Read(new InputFile(folder.Write("data.csv", text)), ["x"]).Coordinate);

    [Fact]
    public void AFilePastTheLimitIsRefusedUnread()
    {
        using (FileStream sparse = File.OpenWrite(folder.Write("data.csv", "x,u\n")))
        {
            sparse.SetLength(Limits.DataBytes + 1);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(
            "limit",
            Assert.Throws<InputException>(() => folder.Load(CaseFolder.Burgers, "initial.file=data.csv")).Message,
            StringComparison.Ordinal
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
    }

    [Fact]
    public void ASeriesMustCoverTheRun()
    {
        folder.Write("data.csv", "t,u\n0,1\n0.9,2");
        var error = Assert.Throws<InputException>(() =>
            folder.Load(CaseFolder.Burgers, "boundary.left.file=data.csv", "boundary.right=outflow")
        );
        Assert.Contains("does not cover the run", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AReferenceHoldsAtTheEndForTheVariablesThatItHas()
    {
        Case blast = Case.Load(
            "blast-waves",
            $"exact.file={Path.Combine(AppContext.BaseDirectory, "Data", "blast-fine.csv")}"
        );
        Assert.Equal([0.1456512, double.NaN, double.NaN], blast.Problem.Exact!(0.000625, 0.038));
        Assert.Equal(0.145649, blast.Problem.Exact(0, 0.038)[0]);
        Assert.Equal(double.NaN, blast.Problem.Exact(0.5, 0.01)[0]);
    }

    [Fact]
    public void IdentityFollowsTheNumbersOfAFile()
    {
        string Identity(string name, string text) =>
            folder.Load(CaseFolder.Burgers, $"initial.file={folder.Write(name, text)}").Identity["initial.file"];
        Assert.Equal(Identity("a.csv", "x,u\n0,1\n1,2.5"), Identity("b.csv", "u;x\n1;0\n2,5;1"));
        Assert.NotEqual(Identity("a.csv", "x,u\n0,1\n1,2.5"), Identity("a.csv", "x,u\n0,1\n1,2.6"));
    }

    [Fact]
    public void InterpolationPassesThroughTheDataAndIsMonotoneBetween()
    {
        foreach (
            (int Gap, double Value)[] rows in Seeded.Draw(
                Gen.Select(Gen.Int[1, 1000], Gen.Double[-10, 10]).Array[2, 12],
                300
            )
        )
        {
            double[] x = [.. rows.Select((_, i) => rows.Take(i).Sum(row => (double)row.Gap))];
            var curve = new MonotoneCurve(x, [.. rows.Select(row => row.Value)]);
            for (int i = 1; i < x.Length; i++)
            {
                double[] values =
                [
                    .. Enumerable.Range(0, 17).Select(k => curve.At(x[i - 1] + (x[i] - x[i - 1]) * k / 16)),
                ];
                Assert.Equal((rows[i - 1].Value, rows[i].Value), (values[0], values[^1]));
                Assert.Equal(values[0] < values[^1] ? values.Order() : values.OrderDescending(), values);
            }
        }
    }

    [Fact]
    public void InterpolationOfSmoothDataIsOfThirdOrder()
    {
        static double Error(int count)
        {
            double[] x = [.. Enumerable.Range(0, count + 1).Select(i => (double)i / count)];
            var curve = new MonotoneCurve(x, Array.ConvertAll(x, Math.Exp));
            return Enumerable.Range(0, 1000).Max(i => Math.Abs(curve.At(i / 999.0) - Math.Exp(i / 999.0)));
        }

        Assert.InRange(Math.Log2(Error(20) / Error(40)), 2.8, 4.2);
    }

    [Fact]
    public void ARepeatedCoordinateIsAJump()
    {
        var curve = new MonotoneCurve([0, 0.5, 0.5, 1], [0, 1, 5, 4]);
        Assert.Equal([0.5, 1, 5, 5, 4.5], new[] { 0.25, 0.5 - 1e-13, 0.5, 0.5 + 1e-13, 0.75 }.Select(curve.At));
    }
}
