using ScottPlot;
using ScottPlot.Colormaps;

namespace Longstep.Cli;

/// <summary>How the values of a field become colours.</summary>
/// <param name="Colors">Red, green and blue of each of <see cref="Levels"/>.</param>
/// <param name="Low">The value of the first colour.</param>
/// <param name="High">That of the last. It equals <paramref name="Low"/> for a constant field.</param>
/// <param name="Least">The least value, which may be off the scale.</param>
/// <param name="Most">The greatest.</param>
internal sealed record GridPictureScale(byte[] Colors, double Low, double High, double Least, double Most)
{
    public const int Levels = 256;

    // A field that varies by less than this part of its size is constant but for round-off.
    private const double Rounding = 1e-11;

    // A variable counts as signed if it goes this far to the weaker side, in parts of the stronger.
    private const double WeakerSide = 0.2;

    // A scale that would start below this part of its end starts at 0.
    private const double NearZero = 0.02;

    private const int MostSamples = 20_000;

    // All are perceptually uniform, but for Shadow, which darkens early to show weak waves.
    private static readonly byte[] Plain = Table(new Viridis()),
        Warm = Table(new Magma()),
        Hot = Table(new Inferno()),
        Cold = Table(new Ice(), 0.03, 1),
        Water = Table(new Ice(), 0.2, 0.97),
        Shadow = Table(
            new CustomInterpolated([
                .. new[] { "#FFFFFF", "#8E97A3", "#566170", "#38424F", "#262E39", "#191F28", "#10151C" }.Select(
                    Color.FromHex
                ),
            ])
        ),
        Signed = Table(new Balance(), 0.02, 0.98);

    public bool IsConstant => Low == High;

    public bool IsSigned => Colors == Signed;

    /// <summary>The scale for some pictures of one of <see cref="GridFields"/>.</summary>
    public static GridPictureScale For(Law law, string name, IReadOnlyList<double[]> pictures)
    {
        (double least, double most) = Extremes(pictures);
        bool isCurl = law.Fluid is not null && name == GridFields.Curl;
        bool isSigned =
            (isCurl && law.Dimensions == 2)
            || name.StartsWith(GridFields.ErrorOf, StringComparison.Ordinal)
            || (name != GridFields.Surface && Math.Min(-least, most) > WeakerSide * Math.Max(-least, most));
        byte[] colors = isSigned ? Signed : ColorsOf(law, name);
        if (most / 2 - least / 2 <= Rounding * Math.Max(-least, most))
        {
            return new(colors, most, most, most, most);
        }

        // Walls and shocks have far larger slopes than the eddies and waves that one wants to see.
        (double tail, double mostGain) =
            isCurl || name == GridPicture.Schlieren ? (0.005, 12) : (0.001, name == GridFields.Share ? 1 : 5);
        double[] sample = Sample(pictures);
        (double low, double high) = (-BelowTail(sample, tail, sign: -1), BelowTail(sample, tail, sign: 1));
        if (isSigned)
        {
            double reach = Trim(0, Math.Max(-low, high), Math.Max(-least, most), mostGain);
            return new(colors, -reach, reach, least, most);
        }

        (low, high) = (Trim(most, low, least, mostGain), Trim(least, high, most, mostGain));
        return new(colors, low > 0 && low < NearZero * high ? 0 : low, high, least, most);
    }

    /// <summary>The least and the greatest finite value, or zeros if there is none.</summary>
    public static (double Least, double Most) Extremes(IEnumerable<double[]> pictures)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double[] picture in pictures)
        {
            foreach (double value in picture)
            {
                if (double.IsFinite(value))
                {
                    (least, most) = (value < least ? value : least, value > most ? value : most);
                }
            }
        }

        return least <= most ? (least + 0, most + 0) : (0, 0);
    }

    public static byte[] Table(IColormap map, double from = 0, double to = 1) =>
        [.. Grid.Even(from, to, Levels).Select(map.GetColor).SelectMany(color => new[] { color.R, color.G, color.B })];

    /// <summary>Where a value lies from <see cref="Low"/> to <see cref="High"/>. Halves cannot overflow.</summary>
    public double Way(double value) => IsConstant ? 0.5 : (value / 2 - Low / 2) / (High / 2 - Low / 2);

    /// <summary>A colour as Skia keeps it: alpha, red, green and blue from the highest byte.</summary>
    public uint ColorAt(double way)
    {
        int first = 3 * (int)(Math.Clamp(way, 0, 1) * (Levels - 1) + 0.5);
        return 0xFF000000 | (uint)(Colors[first] << 16 | Colors[first + 1] << 8 | Colors[first + 2]);
    }

    private static byte[] ColorsOf(Law law, string name) =>
        (law, name) switch
        {
            (ShallowWater, GridFields.Surface or "h") => Water,
            ({ Fluid: not null }, GridFields.Curl) or (_, GridFields.Share) => Hot,
            (Gas, GridFields.Speed) => Cold,
            (Gas, "p") => Warm,
            (_, GridPicture.Schlieren) => Shadow,
            _ => Plain,
        };

    /// <summary>
    /// One end of a scale. It is the extreme value, unless the few values past a quantile would take most colours.
    /// </summary>
    private static double Trim(double start, double quantile, double extreme, double mostGain)
    {
        double part = (quantile / 2 - start / 2) / (extreme / 2 - start / 2);
        return part is > 0.4 or < 1e-3 ? extreme : double.Lerp(start, extreme, Math.Max(part, 1 / mostGain));
    }

    /// <summary>Of the values times a sign: the greatest that is left without a share of the greatest.</summary>
    private static double BelowTail(double[] values, double tail, int sign)
    {
        int kept = (int)(tail * (values.Length - 1)) + 1;
        var greatest = new PriorityQueue<double, double>(
            values.Take(kept).Select(value => (sign * value, sign * value))
        );
        foreach (double value in values.AsSpan(kept))
        {
            greatest.EnqueueDequeue(sign * value, sign * value);
        }

        return greatest.Peek();
    }

    private static double[] Sample(IReadOnlyList<double[]> pictures)
    {
        // A step by the golden ratio falls into no pattern with the rows.
        const double Golden = 0.6180339887498949;
        int count = MostSamples / pictures.Count + 1;
        double[] Thinned(double[] picture) =>
            picture.Length <= count
                ? picture
                :
                [
                    .. Enumerable
                        .Range(0, count)
                        .Select(i => picture[(int)((i * Golden - Math.Floor(i * Golden)) * picture.Length)]),
                ];
        return [.. pictures.SelectMany(picture => Array.FindAll(Thinned(picture), double.IsFinite)).DefaultIfEmpty()];
    }
}
