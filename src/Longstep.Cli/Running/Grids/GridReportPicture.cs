using System.IO.Compression;
using System.Text.Json;

namespace Longstep.Cli;

/// <summary>
/// A picture of numbers, packed for grid-report.js. Each pixel has a level from 1 to <paramref name="Levels"/>, or 0
/// for none. What is kept is how far it misses left + below - below left: the low bytes, and then the high ones,
/// deflated.
/// </summary>
internal sealed record GridReportPicture(double Least, double Most, int Levels, GridPictureScale Scale, byte[] Bytes)
{
    private const int MostBits = 12,
        LeastBits = 8;

    /// <summary>
    /// A picture that takes more than so many bits a pixel is full of detail, which hides coarser levels.
    /// </summary>
    public static GridReportPicture Of(double[] values, int columns, GridPictureScale scale, double bitsPerPixel)
    {
        GridReportPicture fine = Pack(values, columns, scale, MostBits);

        // Half the levels save about half a bit a pixel.
        int excess = (int)Math.Ceiling(2 * Math.Max(8.0 * fine.Bytes.Length / values.Length - bitsPerPixel, 0));

        // The part of the range that the colours show must keep its levels.
        double shown = (scale.High / 2 - scale.Low / 2) / (fine.Most / 2 - fine.Least / 2);
        int bits = Math.Max(MostBits - excess, LeastBits + (shown is > 0 and < 1 ? (int)-Math.Log2(shown) : 0));
        return bits < MostBits ? Pack(values, columns, scale, bits) : fine;
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumbers("range", [Least, Most]);
        json.WriteNumbers("scale", [Scale.Low, Scale.High]);
        json.WriteNumber("levels", Levels);
        json.WriteBase64String("bytes", Bytes);
        json.WriteEndObject();
    }

    private static GridReportPicture Pack(double[] values, int columns, GridPictureScale scale, int bits)
    {
        (double least, double most) = GridPictureScale.Extremes([values]);
        int count = scale.IsConstant || !(most / 2 > least / 2) ? 1 : (1 << bits) - 1;
        var levels = new int[values.Length];
        var bytes = new byte[2 * values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            double way = count == 1 ? 0 : (values[i] / 2 - least / 2) / (most / 2 - least / 2);
            levels[i] = double.IsFinite(values[i]) ? (int)(way * (count - 1) + 1.5) : 0;
            int guess = (i > 0 ? levels[i - 1] : 0) + (i > columns ? levels[i - columns] - levels[i - columns - 1] : 0);

            // Small misses of either sign become small numbers.
            int miss = levels[i] - guess,
                folded = (miss << 1) ^ (miss >> 31);
            (bytes[i], bytes[values.Length + i]) = ((byte)folded, (byte)(folded >> 8));
        }

        using var packed = new MemoryStream();
        var options = new ZLibCompressionOptions { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using (var zlib = new ZLibStream(packed, options))
        {
            zlib.Write(bytes);
        }

        return new(least, most, count, scale, packed.ToArray());
    }
}
