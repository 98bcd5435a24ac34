using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>Numbers that never move, aligned to a cache line and padded with zeros to whole vectors.</summary>
internal sealed unsafe class Field
{
    private const int Alignment = 64;

    private readonly double[] storage;
    private readonly int offset;

    public Field(long length)
    {
        Length = checked((int)length);
        storage = GC.AllocateUninitializedArray<double>(Length + 2 * Alignment / sizeof(double), pinned: true);
        offset = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) & (Alignment - 1)) / sizeof(double);
        Pointer = (double*)Unsafe.AsPointer(ref storage[offset]);
        LargePages.Advise(Pointer, Length);
        Array.Clear(storage);
    }

    public int Length { get; }

    public double* Pointer { get; }

    public Span<double> Span => storage.AsSpan(offset, Length);

    public ref double this[int index] => ref storage[offset + index];

    public static Field Vectors(long count) => new(count * Lanes.Count);

    public static Field Of(ReadOnlySpan<double> values)
    {
        var field = new Field(values.Length);
        values.CopyTo(field.Span);
        return field;
    }

    /// <summary>A table that kernels read with <see cref="Address.Integer"/>.</summary>
    public static Field OfIntegers(IReadOnlyList<int> values)
    {
        var field = new Field(values.Count);
        for (int i = 0; i < values.Count; i++)
        {
            field[i] = BitConverter.Int64BitsToDouble(values[i]);
        }

        return field;
    }

    /// <summary>Several fields as one argument. Their owner must keep them alive.</summary>
    public static Field OfAddresses(params Field?[] fields) =>
        Of(Array.ConvertAll(fields, field => BitConverter.Int64BitsToDouble(((Vectors)field).Bits)));

    public static Field[] Many(int count, int length)
    {
        var fields = new Field[count];
        for (int i = 0; i < count; i++)
        {
            fields[i] = new Field(length);
        }

        return fields;
    }
}
