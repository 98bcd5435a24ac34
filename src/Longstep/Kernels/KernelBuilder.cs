namespace Longstep;

/// <summary>
/// Records a vector kernel, which <see cref="Build"/> compiles for this processor. Sizes, matrices and the law are
/// constants by then, so one description serves every degree, law and vector width, with nothing left to inline.
/// </summary>
/// <remarks>
/// Arithmetic is written as <see cref="Expr"/> and computed when a store, a loop or <see cref="Pin(Expr)"/> needs it.
/// Equal parts are computed once.
/// </remarks>
internal sealed class KernelBuilder
{
    /// <summary>Up to this many operations, writing loops out gains more than it costs to compile.</summary>
    public const int MostUnrolled = 900;

    /// <summary>Counts of operations that always, and never, have loops written out.</summary>
    public const int Unrolled = 0,
        Looped = MostUnrolled + 1;

    private readonly List<Instruction> code = [];
    private readonly List<double> constants = [];
    private readonly Dictionary<Expr, int> registerOf = [];
    private readonly Dictionary<Instruction, int> computed = [];
    private readonly List<Lookup> lookups = [];
    private readonly List<Expr> boundInOrder = [];
    private readonly List<Instruction> computedInOrder = [];
    private readonly Position begin,
        end,
        scratch,
        tables;

    // Each argument, read both as an integer or a pointer and as a number.
    private readonly Position[] integers;
    private readonly Expr[] numbers;
    private int registers,
        scratchVectors;

    /// <summary>
    /// Numbers the parameters, and loads them ahead of every loop. The schedule drops what is not used.
    /// </summary>
    public KernelBuilder(Span<long> parameters)
    {
        Position Parameter(int number) => new(this, Emit(new Instruction(Code.Parameter, Immediate: number)), 0);
        (begin, end, Position arguments, scratch, tables) = (
            Parameter(1),
            Parameter(2),
            Parameter(3),
            Parameter(4),
            Parameter(5)
        );
        (integers, numbers) = (new Position[parameters.Length], new Expr[parameters.Length]);
        for (int place = 0; place < parameters.Length; place++)
        {
            parameters[place] = place;
            integers[place] = LoadInteger(arguments + place * sizeof(long));
            numbers[place] = Load(Code.Broadcast, arguments + place * sizeof(long));
        }
    }

    public Address this[Vectors parameter] => new(this, integers[parameter.Bits], Lanes.Count * sizeof(double));

    public Address this[Numbers parameter] => new(this, integers[parameter.Bits], sizeof(double));

    public Expr this[Number parameter] => numbers[parameter.Bits];

    public Position this[Integer parameter] => integers[parameter.Bits];

    /// <summary>Whether loops with constant bounds are written out.</summary>
    public bool Unrolls { get; set; } = true;

    public Address Scratch(int vectors)
    {
        scratchVectors += vectors;
        return new Address(this, scratch, Lanes.Count * sizeof(double)) + (scratchVectors - vectors);
    }

    public Tile Tile(int count) => new(this, count, Unrolls);

    public Address Table(params double[] values)
    {
        constants.AddRange(values);
        return new Address(this, tables + (constants.Count - values.Length) * sizeof(double), sizeof(double), values);
    }

    public Address Table(int count, Func<int, double> value)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = value(i);
        }

        return Table(values);
    }

    /// <summary>A fixed number that stays out of the code, so that kernels which differ in it are compiled once.</summary>
    public Expr Parameter(double value)
    {
        constants.Add(value);
        return Load(Code.Broadcast, tables + (constants.Count - 1) * sizeof(double));
    }

    /// <summary>A table to read with <see cref="Address.Integer"/>.</summary>
    public Address IntegerTable(int count, Func<int, int> value) =>
        Table(count, i => BitConverter.Int64BitsToDouble(value(i)));

    /// <summary>A table of vectors, from the value by item and lane.</summary>
    public Address VectorTable(int count, Func<int, int, double> value)
    {
        Position start = tables + constants.Count * sizeof(double);
        Table(count * Lanes.Count, i => value(i / Lanes.Count, i % Lanes.Count));
        return new Address(this, start, Lanes.Count * sizeof(double));
    }

    /// <summary>The value with lane i taken from lane i xor <paramref name="distance"/>.</summary>
    public Expr Exchange(Expr value, int distance) =>
        Named(Emit(new Instruction(Code.Exchange, A: Lower(value), Immediate: distance)));

    /// <summary>
    /// The value with each lane taken from the one whose number <paramref name="lanes"/> holds as bits.
    /// </summary>
    public Expr Permute(Expr value, Expr lanes) =>
        Named(Emit(new Instruction(Code.Permute, A: Lower(value), B: Lower(lanes))));

    /// <summary>
    /// Computes the value here, which keeps few registers alive and keeps it out of the loops that follow.
    /// </summary>
    public Expr Pin(Expr value) => value.IsConstant ? value : Named(Lower(value));

    public Expr[] Pin(Expr[] values) => Array.ConvertAll(values, Pin);

    /// <summary>The loop over the range that the kernel is called with.</summary>
    public void ForRange(Action<Position> body) => Loop(begin, end, body);

    public void For(Position from, Position to, Action<Position> body) => Fold(from, to, [], (i, none) =>
        {
            body(i);
            return none;
        });

    /// <summary>A loop that is never written out.</summary>
    public void Loop(Position from, Position to, Action<Position> body)
    {
        var loop = new Instruction(Code.Loop, ++registers, Materialize(from), Materialize(to));
        Scope(loop, () => body(new Position(this, loop.Target, 0)));
    }

    /// <summary>A loop that carries values from each pass to the next.</summary>
    public Expr[] Fold(Position from, Position to, Expr[] start, Func<Position, Expr[], Expr[]> step)
    {
        if (from.IsConstant && to.IsConstant && (Unrolls || to.Constant - from.Constant <= 1))
        {
            for (int i = (int)from.Constant; i < to.Constant; i++)
            {
                start = Pin(step(i, start));
            }

            return start;
        }

        Expr[] carried = Variables(start);
        Loop(from, to, i => Assign(carried, step(i, carried)));
        return carried;
    }

    /// <summary>Writes the body's loops out only if it is small.</summary>
    public void Sized(int operations, Action body)
    {
        bool outer = Unrolls;
        Unrolls = operations <= MostUnrolled;
        body();
        Unrolls = outer;
    }

    /// <summary>Runs the body only if the condition holds in some lane.</summary>
    public void IfAny(Expr condition, Action body)
    {
        if (!condition.IsConstant)
        {
            Scope(new Instruction(Code.IfAny, A: Lower(Expr.MaskOf(condition))), body);
        }
        else if (!condition.IsZero)
        {
            body();
        }
    }

    /// <summary>
    /// Repeats the body, at most so many times, while a condition that it changes through memory holds in some lane.
    /// </summary>
    public void While(int mostPasses, Func<Expr> condition, Action body) => Loop(0, mostPasses, _ =>
        {
            code.Add(new Instruction(Code.LeaveUnlessAny, A: Lower(Expr.MaskOf(condition()))));
            body();
        });

    public Kernel Build(string name) => new(name, [.. code], [.. constants], scratchVectors) { Lookups = lookups };

    internal int Affine(int scaled, long factor, int added) =>
        Emit(new Instruction(Code.Affine, A: scaled, B: added, Immediate: factor));

    internal Position LoadInteger(Position bytes) =>
        new(this, Append(new Instruction(Code.LoadInteger, A: bytes.Register, Immediate: bytes.Constant)), 0);

    internal Expr Load(Code kind, Position bytes) =>
        Named(Append(new Instruction(kind, A: bytes.Register, Immediate: bytes.Constant)));

    internal void Store(Position bytes, Expr value) =>
        code.Add(new Instruction(Code.Store, A: bytes.Register, B: Lower(value), Immediate: bytes.Constant));

    internal void Prefetch(Position bytes) =>
        code.Add(new Instruction(Code.Prefetch, A: bytes.Register, Immediate: bytes.Constant));

    private int Materialize(Position value) =>
        value.Constant == 0 && !value.IsConstant ? value.Register : Affine(0, value.Constant, value.Register);

    private Expr[] Variables(Expr[] start) =>
        Array.ConvertAll(start, value => Named(Append(new Instruction(Code.Copy, A: Lower(value)))));

    private void Assign(Expr[] variables, Expr[] values)
    {
        int[] sources = Array.ConvertAll(values, Lower);
        for (int i = 0; i < variables.Length; i++)
        {
            code.Add(new Instruction(Code.Copy, registerOf[variables[i]], sources[i]));
        }
    }

    // What is computed inside a loop or a branch is not known after it.
    private void Scope(Instruction opening, Action body)
    {
        (int bound, int known) = (boundInOrder.Count, computedInOrder.Count);
        code.Add(opening);
        body();
        code.Add(new Instruction(Code.End));
        Forget(registerOf, boundInOrder, bound);
        Forget(computed, computedInOrder, known);

        static void Forget<T>(Dictionary<T, int> map, List<T> keys, int kept)
            where T : notnull
        {
            for (int i = kept; i < keys.Count; i++)
            {
                map.Remove(keys[i]);
            }

            keys.RemoveRange(kept, keys.Count - kept);
        }
    }

    private int Lower(Expr value)
    {
        if (registerOf.TryGetValue(value, out int known))
        {
            return known;
        }

        foreach (Expr part in Calculus.Order([value], registerOf.ContainsKey))
        {
            int Operand(int i) => i < part.Operands.Length ? registerOf[part.Operands[i]] : 0;
            (int a, int b) = (Operand(0), Operand(1));
            if (part.Op is Op.Add or Op.Multiply && a > b)
            {
                (a, b) = (b, a);
            }

            if (part.Table is { } table)
            {
                lookups.Add(table);
            }

            Bind(
                part,
                Emit(
                    part.Op switch
                    {
                        Op.Symbol => throw new InvalidOperationException(
                            "A kernel uses a value outside the loop that computes it."
                        ),
                        Op.Constant => new Instruction(
                            Code.Constant,
                            Immediate: BitConverter.DoubleToInt64Bits(part.Value)
                        ),
                        _ => new Instruction(Code.Compute, 0, a, b, Operand(2), part.Table?.Number ?? 0, part.Op),
                    }
                )
            );
        }

        return registerOf[value];
    }

    private Expr Named(int register)
    {
        Expr symbol = Expr.Symbol();
        Bind(symbol, register);
        return symbol;
    }

    private void Bind(Expr value, int register)
    {
        registerOf[value] = register;
        boundInOrder.Add(value);
    }

    private int Emit(Instruction instruction)
    {
        if (!computed.TryGetValue(instruction, out int register))
        {
            computed[instruction] = register = Append(instruction);
            computedInOrder.Add(instruction);
        }

        return register;
    }

    private int Append(Instruction instruction)
    {
        code.Add(instruction with { Target = ++registers });
        return registers;
    }
}
