namespace Longstep;

/// <summary>
/// Prepares recorded code for the JIT: drops what is unused, fuses products into sums, and finds how long each register
/// lives.
/// </summary>
internal sealed class Schedule
{
    private const int ReferencesOfLoop = 6,
        ReferencesOfCall = 6;

    private readonly int[] definition;
    private readonly int[] uses;

    // Instructions are in one region if nothing with an effect lies between them, so a value may move within it.
    private readonly int[] region;

    public Schedule(Instruction[] recorded)
    {
        Steps = (Instruction[])recorded.Clone();
        int registers = 1;
        foreach (Instruction step in Steps)
        {
            registers = Math.Max(registers, step.Target + 1);
        }

        (definition, uses, LastUse, IsFolded) = (
            new int[registers],
            new int[registers],
            new int[registers],
            new bool[registers]
        );
        (region, IsSkipped) = (new int[Steps.Length], new bool[Steps.Length]);
        DropUnused();
        FuseAndFold();
        FindLastUses();
    }

    public Instruction[] Steps { get; }

    /// <summary>By step: whether it needs no code in its own place.</summary>
    public bool[] IsSkipped { get; }

    /// <summary>By register: whether it is computed where it is used, as a constant or a memory operand.</summary>
    public bool[] IsFolded { get; }

    /// <summary>By register: the step after which its local is free.</summary>
    public int[] LastUse { get; }

    /// <summary>How often the emitted code reads or writes a local, from above.</summary>
    public int LocalReferences =>
        Steps
            .Where((_, i) => !IsSkipped[i])
            .Sum(step =>
            {
                int Reads(int register) => register == 0 || Definition(register).Code == Code.Constant ? 0 : 1;
                int own =
                    step.Code == Code.Loop ? ReferencesOfLoop
                    : step.Code == Code.Compute && step.Op >= Op.Exp ? ReferencesOfCall
                    : step.Target == 0 ? 0
                    : 1;
                return own + Reads(step.A) + Reads(step.B) + Reads(step.C);
            });

    public Instruction Definition(int register) => Steps[definition[register]];

    private void DropUnused()
    {
        for (int i = Steps.Length - 1; i >= 0; i--)
        {
            Instruction step = Steps[i];
            definition[step.Target] = i;
            IsSkipped[i] = step.IsPure && uses[step.Target] == 0;
            if (!IsSkipped[i])
            {
                uses[step.A]++;
                uses[step.B]++;
                uses[step.C]++;
            }
        }

        for (int i = 1; i < Steps.Length; i++)
        {
            region[i] = region[i - 1] + (Steps[i - 1].IsPure ? 0 : 1);
        }
    }

    private void FuseAndFold()
    {
        for (int i = Steps.Length - 1; i >= 0; i--)
        {
            Instruction step = Steps[i];
            if (IsSkipped[i])
            {
                continue;
            }

            if (
                step is { Code: Code.Compute, Op: Op.Add or Op.Subtract }
                && (IsProduct(step.A, i) || IsProduct(step.B, i))
            )
            {
                bool second = IsProduct(step.B, i) && (step.B > step.A || !IsProduct(step.A, i));
                int product = definition[second ? step.B : step.A];
                Code fused =
                    step.Op == Op.Add ? Code.MultiplyAdd
                    : second ? Code.MultiplyAddNegated
                    : Code.MultiplySubtract;
                Steps[i] = step = new Instruction(
                    fused,
                    step.Target,
                    Steps[product].A,
                    Steps[product].B,
                    second ? step.A : step.B
                );
                IsSkipped[product] = true;
            }

            Fold(step.A, i);
            Fold(step.B, i);
            Fold(step.C, i);
        }
    }

    private bool CanMove(int register, int user) => uses[register] == 1 && region[definition[register]] == region[user];

    private bool IsProduct(int register, int user) =>
        Definition(register) is { Code: Code.Compute, Op: Op.Multiply } && CanMove(register, user);

    private void Fold(int register, int user)
    {
        Code code = Definition(register).Code;
        if (
            register != 0
            && (code is Code.Constant || (code is Code.Load or Code.Broadcast && CanMove(register, user)))
        )
        {
            IsFolded[register] = IsSkipped[definition[register]] = true;
        }
    }

    private void FindLastUses()
    {
        var closing = new int[Steps.Length];
        var open = new List<int>();
        for (int i = Steps.Length - 1; i >= 0; i--)
        {
            if (Steps[i].Code == Code.End)
            {
                open.Add(i);
            }
            else if (Steps[i].Code is Code.Loop or Code.IfAny)
            {
                closing[i] = open[^1];
                open.RemoveAt(open.Count - 1);
            }
        }

        for (int i = 0; i < Steps.Length; i++)
        {
            Instruction step = Steps[i];
            if (step.Code is Code.Loop or Code.IfAny)
            {
                open.Add(i);
            }
            else if (step.Code == Code.End)
            {
                open.RemoveAt(open.Count - 1);
            }

            if (!IsSkipped[i])
            {
                Use(step.A, i);
                Use(step.B, i);
                Use(step.C, i);
                Use(step.Target, step.Code == Code.Loop ? closing[i] : i);
            }
        }

        void Use(int register, int at)
        {
            if (IsFolded[register])
            {
                register = Definition(register).A;
            }

            // A value from outside a loop must last through all of its passes.
            foreach (int scope in open)
            {
                at = scope > definition[register] ? Math.Max(at, closing[scope]) : at;
            }

            LastUse[register] = Math.Max(LastUse[register], at);
        }
    }
}
