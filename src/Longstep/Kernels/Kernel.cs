namespace Longstep;

/// <summary>Compiled vector code that works through a range of items. A <see cref="Team"/> runs it.</summary>
internal sealed unsafe class Kernel(string name, Instruction[] instructions, double[] constants, int scratchVectors)
{
    private readonly Compilation compilation = Compilation.Of(name, instructions);
    private readonly Field tables = Field.Of(constants);
    private KernelCode? code;

    /// <summary>What its code reads by number, which must live as long as it does.</summary>
    public IReadOnlyList<Lookup> Lookups { get; init; } = [];

    public int ScratchLength { get; } = scratchVectors * Lanes.Count;

    public bool IsTooLarge => compilation.IsTooLarge;

    public void Run(int begin, int end, void* arguments, Field scratch) =>
        (code ??= compilation.Code)(begin, end, arguments, scratch.Pointer, tables.Pointer);
}

/// <summary>A kernel whose arguments are the fields of <typeparamref name="TArguments"/>.</summary>
internal sealed unsafe class Kernel<TArguments>
    where TArguments : unmanaged
{
    private readonly Kernel code;

    /// <summary>
    /// Records the kernel. One that is too large for the JIT to optimize is entered in <see cref="Team.TooLarge"/>.
    /// </summary>
    public Kernel(Team team, string name, Action<KernelBuilder, TArguments> record)
    {
        TArguments parameters = default;
        var builder = new KernelBuilder(new Span<long>(&parameters, sizeof(TArguments) / sizeof(long)));
        record(builder, parameters);
        code = builder.Build(name);
        if (code.IsTooLarge)
        {
            team.TooLarge.Add(name);
        }
    }

    /// <summary>Runs over 0 to <paramref name="count"/>, divided among the threads.</summary>
    public void Run(Team team, int count, TArguments arguments) => team.Run(code, count, &arguments);

    /// <summary>Runs on the calling thread.</summary>
    public void RunAlone(Team team, int begin, int end, TArguments arguments) =>
        team.RunAlone(code, begin, end, &arguments);

    /// <summary>Runs on a thread that is already at work.</summary>
    public void Call(Worker worker, TArguments arguments, int begin = 0, int end = 1) =>
        code.Run(begin, end, &arguments, worker.Scratch(code));
}
