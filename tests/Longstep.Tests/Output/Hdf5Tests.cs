namespace Longstep.Tests;

public sealed class Hdf5Tests : IDisposable
{
    private const int SealSize = 12;
    private const int MarkSize = 8;

    private static readonly double[] Numbers = [1, 2, 3, 4, 5, 6];

    private readonly CaseFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheSealNoticesEveryFlippedBitAndEveryCut()
    {
        byte[] whole = Sealed();
        Assert.True(Seal.Verify(new MemoryStream(whole), "whole"));
        for (int bit = 0; bit < 8 * whole.Length; bit++)
        {
            int place = bit / 8;
            byte[] flipped = [.. whole];
            flipped[place] ^= (byte)(1 << (bit % 8));
            Assert.Throws<InputException>(() => Seal.Verify(new MemoryStream(whole[..place]), "cut"));
            if (place - (whole.Length - SealSize) is >= 0 and < MarkSize)
            {
                // Without its mark it is no seal, and the manifest decides.
                Assert.False(Seal.Verify(new MemoryStream(flipped), "unmarked"));
            }
            else
            {
                Assert.Throws<InputException>(() => Seal.Verify(new MemoryStream(flipped), "flipped"));
            }
        }
    }

    [Fact]
    public void WithoutItsSealADamagedFileIsRefusedOrGivesTheRightValues()
    {
        byte[] unsealed = Sealed();
        unsealed[^SealSize] = 0;
        AssertRightValues(unsealed, Proof.Manifest);
        for (int place = 0; place < unsealed.Length; place++)
        {
            byte[] damaged = [.. unsealed];
            damaged[place] ^= 1;
            try
            {
                AssertRightValues(damaged, null);
            }
            catch (InputException error)
            {
                Assert.Contains("file.h5: this file is cut short", error.Message, StringComparison.Ordinal);
            }
        }
    }

    [Fact]
    public void ADiskThatFillsAtAnyWriteGivesItsOwnError()
    {
        var counter = new FillingStream(int.MaxValue);
        Write(counter);
        Assert.All(Enumerable.Range(0, counter.Writes), room =>
        {
            IOException error = Assert.Throws<IOException>(() => Write(new FillingStream(room)));
            Assert.Equal(FillingStream.Full, error.Message);
        });
    }

    private static byte[] Sealed()
    {
        using var stream = new MemoryStream();
        Write(stream);
        return stream.ToArray();
    }

    private static void Write(Stream stream)
    {
        var file = new Hdf5Writer(new SharedFile(stream));
        var table = new Column("group/table", 2);
        file.Attribute("degree", 3);
        file.Attribute("end", 0.5);
        file.Attribute("status", "done");
        file.Add("text", "Größe");
        file.Add("numbers", Numbers);
        file.Declare(table, 3);
        file.Begin();
        file.Fill(table, 0, Numbers[..4]);
        file.Fill(table, 2, Numbers[4..]);
        file.Finish();
    }

    private void AssertRightValues(byte[] bytes, Proof? proof)
    {
        using var file = new Hdf5Reader(folder.Write("file.h5", bytes));
        Assert.Equal(proof ?? file.Proof, file.Proof);
        Assert.Equal((3, 0.5), (file.Attribute<int>("degree"), file.Attribute<double>("end")));
        Assert.Equal(("done", "Größe"), (file.Attribute<string>("status"), file.Read<string>("text")));
        Assert.Equal(Numbers, file.Read<double[]>("numbers"));
        Assert.Equal(Numbers, file.Read("group/table", 0, 3));
    }

    /// <summary>Takes a number of writes, and fails from then on.</summary>
    private sealed class FillingStream(int room) : MemoryStream
    {
        public const string Full = "No space left on device";

        public int Writes { get; private set; }

        public override void Write(byte[] buffer, int offset, int count)
        {
            Count();
            base.Write(buffer, offset, count);
        }

        public override void WriteByte(byte value)
        {
            Count();
            base.WriteByte(value);
        }

        private void Count() => Writes = Writes < room ? Writes + 1 : throw new IOException(Full);
    }
}
