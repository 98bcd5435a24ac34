namespace Longstep;

// A kernel's arguments are a struct of these four types, each 8 bytes long. The same struct is the kernel's parameter
// list and its call, so the compiler checks one against the other. While a kernel is recorded, each holds its own
// place.

/// <summary>An argument that is an array of vectors.</summary>
internal readonly unsafe struct Vectors(long bits)
{
    public long Bits => bits;

    public static implicit operator Vectors(double* pointer) => new((long)pointer);

    public static implicit operator Vectors(Field? field) => field is null ? default : field.Pointer;
}

/// <summary>An argument that is an array of numbers, each of which is read into every lane.</summary>
internal readonly unsafe struct Numbers(long bits)
{
    public long Bits => bits;

    public static implicit operator Numbers(double* pointer) => new((long)pointer);

    public static implicit operator Numbers(Field? field) => field is null ? default : field.Pointer;
}

/// <summary>An argument that is a number. A condition is 1 or 0.</summary>
internal readonly struct Number(long bits)
{
    public long Bits => bits;

    public static implicit operator Number(double value) => new(BitConverter.DoubleToInt64Bits(value));

    public static implicit operator Number(bool condition) => condition ? 1.0 : 0.0;
}

/// <summary>An argument that is an integer.</summary>
internal readonly struct Integer(long bits)
{
    public long Bits => bits;

    public static implicit operator Integer(int value) => new(value);
}
