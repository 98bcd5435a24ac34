namespace Longstep;

/// <summary>An integer in a kernel: a constant, plus a register if it is known only at run time.</summary>
internal readonly record struct Position(KernelBuilder? Builder, int Register, long Constant)
{
    public bool IsConstant => Register == 0;

    public static implicit operator Position(int value) => new(null, 0, value);

    public static Position operator +(Position a, Position b) =>
        new(
            a.Builder ?? b.Builder,
            a.IsConstant || b.IsConstant ? a.Register + b.Register : a.Builder!.Affine(a.Register, 1, b.Register),
            a.Constant + b.Constant
        );

    public static Position operator -(Position a, Position b) => a + b * -1;

    public static Position operator *(Position a, int factor) =>
        new(
            a.Builder,
            a.IsConstant || factor == 1 ? a.Register
                : factor == 0 ? 0
                : a.Builder!.Affine(a.Register, factor, 0),
            a.Constant * factor
        );
}

/// <summary>
/// An array in a kernel: of vectors, or of numbers that are read into every lane. Reads and writes happen in the order
/// they are written.
/// </summary>
internal sealed class Address(
    KernelBuilder builder,
    Position bytes,
    int itemSize,
    double[]? contents = null,
    int first = 0
)
{
    private readonly KernelBuilder builder = builder;
    private readonly Position bytes = bytes;
    private readonly int itemSize = itemSize;

    // The values of a table, so that a constant index gives a constant.
    private readonly double[]? contents = contents;
    private readonly int first = first;

    public Expr this[Position index]
    {
        get =>
            contents is not null && index.IsConstant
                ? contents[first + index.Constant]
                : builder.Load(itemSize == sizeof(double) ? Code.Broadcast : Code.Load, bytes + index * itemSize);
        set => builder.Store(bytes + index * itemSize, value);
    }

    public static Address operator +(Address address, Position items) =>
        new(
            address.builder,
            address.bytes + items * address.itemSize,
            address.itemSize,
            items.IsConstant ? address.contents : null,
            address.first + (int)items.Constant
        );

    public Expr[] Read(Position start, int count) => Expr.Build(count, i => this[start + i]);

    public void Write(Position start, IReadOnlyList<Expr> values)
    {
        for (int i = 0; i < values.Count; i++)
        {
            this[start + i] = values[i];
        }
    }

    /// <summary>Starts to fetch items that a later kernel needs. They need not exist.</summary>
    public void Expect(Position start, int count)
    {
        for (int offset = 0; offset < count * itemSize; offset += Prefetch.LineBytes)
        {
            builder.Prefetch(bytes + start * itemSize + offset);
        }
    }

    /// <summary>The array of vectors that a table from <see cref="Field.OfAddresses"/> points to.</summary>
    public Address Follow(Position index) => new(builder, Integer(index), Lanes.Count * sizeof(double));

    public Position Integer(Position index) =>
        contents is not null && index.IsConstant
            ? (int)BitConverter.DoubleToInt64Bits(contents[first + index.Constant])
            : builder.LoadInteger(bytes + index * itemSize);
}

/// <summary>
/// A kernel's working array. In unrolled code it lives in registers; otherwise in scratch memory, where loops can index
/// it.
/// </summary>
internal sealed class Tile(KernelBuilder builder, int count, bool inRegisters)
{
    /// <summary>More than this would spill to the stack, which is not aligned.</summary>
    public const int MostInRegisters = 24;

    private readonly Expr[]? registers = inRegisters ? Expr.Build(count, _ => 0) : null;
    private readonly Address? memory = inRegisters ? null : builder.Scratch(count);

    public Expr this[Position index]
    {
        get => registers is not null ? registers[index.Constant] : memory![index];
        set
        {
            if (registers is not null)
            {
                registers[index.Constant] = builder.Pin(value);
            }
            else
            {
                memory![index] = value;
            }
        }
    }

    public Expr[] Read(Position start, int count) => Expr.Build(count, i => this[start + i]);

    public void Write(Position start, IReadOnlyList<Expr> values)
    {
        for (int i = 0; i < values.Count; i++)
        {
            this[start + i] = values[i];
        }
    }
}
