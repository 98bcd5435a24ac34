namespace Longstep;

/// <summary>
/// The machine code of a kernel. A spare core compiles it while the next kernels are being recorded; whoever needs it
/// first and finds it waiting compiles it at once. It serves all equal kernels, so a study of many runs compiles only
/// for the first.
/// </summary>
internal sealed class Compilation
{
    private const int MostCached = 1000;

    // Of the JIT's limits on a method that it optimizes, a kernel meets this one first. It reuses its locals, and has
    // few branches.
    private const int MostLocalReferences = 8000;
    private const int ReferencesPerInstruction = 4;

    private static readonly Dictionary<Instruction[], Compilation> Cache = new(new SameCode());
    private static readonly Queue<Compilation> Waiting = new();
    private static bool hasWorker;

    private readonly Lazy<KernelCode> code;
    private volatile bool isStarted;

    private Compilation(string name, Instruction[] instructions)
    {
        Name = name;
        Schedule? early =
            instructions.Length * ReferencesPerInstruction > MostLocalReferences ? new Schedule(instructions) : null;
        IsTooLarge = early?.LocalReferences > MostLocalReferences;
        code = new Lazy<KernelCode>(() =>
        {
            isStarted = true;
            using IDisposable? permission = DynamicCode.Allow();
            return Emitter.Compile(name, early ?? new Schedule(instructions));
        });
    }

    /// <summary>All that would not be compiled again.</summary>
    public static Compilation[] Cached
    {
        get
        {
            lock (Cache)
            {
                return [.. Cache.Values];
            }
        }
    }

    public string Name { get; }

    /// <summary>Whether the JIT will not optimize it, which makes it many times slower.</summary>
    public bool IsTooLarge { get; }

    public KernelCode Code
    {
        get
        {
            // Rather than wait for the other core, take on what it would do next.
            while (isStarted && !code.IsValueCreated && Next(isWorker: false) is { } other)
            {
                other.CompileAhead();
            }

            return code.Value;
        }
    }

    public static Compilation Of(string name, Instruction[] instructions)
    {
        DynamicCode.Require();
        lock (Cache)
        {
            if (Cache.TryGetValue(instructions, out Compilation? known))
            {
                return known;
            }

            if (Cache.Count >= MostCached)
            {
                Cache.Clear();
            }

            Compilation compilation = Cache[instructions] = new Compilation(name, instructions);
            if (Environment.ProcessorCount > 1)
            {
                Waiting.Enqueue(compilation);
                if (!hasWorker)
                {
                    hasWorker = true;
                    new Thread(Work) { IsBackground = true, Name = "Longstep compiler" }.Start();
                }
            }

            return compilation;
        }
    }

    private static void Work()
    {
        while (Next(isWorker: true) is { } compilation)
        {
            compilation.CompileAhead();
        }
    }

    private static Compilation? Next(bool isWorker)
    {
        lock (Cache)
        {
            while (Waiting.TryDequeue(out Compilation? next))
            {
                if (!next.isStarted)
                {
                    return next;
                }
            }

            hasWorker &= !isWorker;
            return null;
        }
    }

    private void CompileAhead()
    {
        try
        {
            _ = code.Value;
        }
        catch (Exception)
        {
            // Here it would end the process. The Lazy keeps it, and throws it to whoever needs this kernel.
        }
    }

    private sealed class SameCode : IEqualityComparer<Instruction[]>
    {
        public bool Equals(Instruction[]? x, Instruction[]? y) =>
            x.SequenceEqual(y, EqualityComparer<Instruction>.Default);

        public int GetHashCode(Instruction[] code)
        {
            int hash = code.Length;
            foreach (Instruction step in code)
            {
                hash = unchecked(31 * hash + step.GetHashCode());
            }

            return hash;
        }
    }
}
