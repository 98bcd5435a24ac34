using System.Runtime.InteropServices;
using System.Text;

namespace Longstep;

/// <summary>
/// A checksum of the values of each dataset and attribute, kept in the file. It still vouches for them when another
/// program has added to the file or repacked it, and so has removed the <see cref="Seal"/>.
/// </summary>
internal sealed class Manifest
{
    public const string NamesPath = "checksums/names";
    public const string ValuesPath = "checksums/values";

    /// <summary>Starts the name of an attribute of the root.</summary>
    public const char AttributeMark = '@';

    private readonly OrderedDictionary<string, uint> checksums = [];

    public string[] Names => [.. checksums.Keys];

    public double[] Values => [.. checksums.Values];

    public uint this[string name]
    {
        get => checksums[name];
        set => checksums[name] = value;
    }

    /// <summary>Checks a file against its manifest. False if it has none.</summary>
    /// <exception cref="InputException">Something that it lists is gone or has other values.</exception>
    public static bool Verify(Hdf5Reader file, string path)
    {
        if (!file.Has(NamesPath))
        {
            return false;
        }

        string[] names = file.Read<string[]>(NamesPath);
        double[] expected = file.Read<double[]>(ValuesPath);
        if (names.Length != expected.Length)
        {
            throw Seal.Broken(path);
        }

        foreach ((string name, double checksum) in names.Zip(expected))
        {
            if (!file.Has(name))
            {
                throw Seal.Broken(path, $"{Spelling.Shorten(name)} is missing");
            }

            if (file.Pieces(name).Aggregate(0u, Append) != checksum)
            {
                throw Seal.Broken(path, $"{Spelling.Shorten(name)} has changed");
            }
        }

        return true;
    }

    /// <summary>Enters a value, or the next rows of a table.</summary>
    public void Add(string name, object value) => checksums[name] = Append(checksums.GetValueOrDefault(name), value);

    private static uint Append(uint checksum, object value) =>
        value switch
        {
            double[] numbers => Checksum.Append(checksum, MemoryMarshal.AsBytes(numbers.AsSpan())),
            double number => Append(checksum, new[] { number }),
            int number => Append(checksum, (double)number),
            long number => Append(checksum, (double)number),
            string text => Checksum.Append(checksum, Encoding.UTF8.GetBytes(text + '\0')),
            Array items => items.Cast<object>().Aggregate(checksum, Append),
            _ => throw new ArgumentException($"A {value.GetType()} has no checksum.", nameof(value)),
        };
}
