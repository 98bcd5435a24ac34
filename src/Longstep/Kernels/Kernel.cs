using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>One argument of a kernel: an array or a number.</summary>
internal readonly unsafe record struct Argument(long Bits)
{
    public static implicit operator Argument(double* pointer) => new((long)pointer);

    public static implicit operator Argument(Field? field) => field is null ? default : field.Pointer;

    public static implicit operator Argument(double number) => new(BitConverter.DoubleToInt64Bits(number));
}

/// <summary>Compiled vector code that works through a range of items. A <see cref="Team"/> runs it.</summary>
internal sealed unsafe class Kernel
{
    private const int MostCached = 2000;

    // Studies make many runs with the same law and degree; they compile once.
    private static readonly ConcurrentDictionary<Instruction[], KernelCode> Cache = new(new SameCode());

    private readonly KernelCode code;
    private readonly Field tables;

    public Kernel(string name, Instruction[] instructions, double[] constants, int scratchVectors)
    {
        if (Cache.Count > MostCached)
        {
            Cache.Clear();
        }

        code = Cache.GetOrAdd(instructions, key => Emitter.Compile(name, key));
        tables = Field.Of(constants);
        ScratchLength = scratchVectors * Lanes.Count;
    }

    public int ScratchLength { get; }

    public void Run(int begin, int end, Argument* arguments, Field scratch) => code(begin, end, arguments, scratch.Pointer, tables.Pointer);

    private sealed class SameCode : IEqualityComparer<Instruction[]>
    {
        public bool Equals(Instruction[]? x, Instruction[]? y) => MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

        public int GetHashCode(Instruction[] code)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(code.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
