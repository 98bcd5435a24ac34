namespace Longstep;

internal enum Code
{
    /// <summary>Target = Op(A, B, C).</summary>
    Compute,

    /// <summary>Target = the number whose bits are Immediate, in every lane.</summary>
    Constant,

    /// <summary>Target = the vector at A + Immediate.</summary>
    Load,

    /// <summary>Target = the number at A + Immediate, in every lane.</summary>
    Broadcast,

    /// <summary>The vector at A + Immediate = B.</summary>
    Store,

    /// <summary>Starts to bring the cache line at A + Immediate near.</summary>
    Prefetch,

    /// <summary>Target = A. The only way a register is written twice.</summary>
    Copy,

    /// <summary>Target = A with lane i taken from lane i xor Immediate.</summary>
    Exchange,

    /// <summary>Target = A with each lane taken from the one that B holds there, as an integer.</summary>
    Permute,

    /// <summary>Target = A * B + C.</summary>
    MultiplyAdd,

    /// <summary>Target = A * B - C.</summary>
    MultiplySubtract,

    /// <summary>Target = C - A * B.</summary>
    MultiplyAddNegated,

    /// <summary>Integer Target = the method's parameter number Immediate.</summary>
    Parameter,

    /// <summary>Integer Target = A * Immediate + B, where a missing A is 1 and a missing B is 0.</summary>
    Affine,

    /// <summary>Integer Target = the integer at A + Immediate.</summary>
    LoadInteger,

    /// <summary>Repeats up to the matching End, with integer Target from A to below B.</summary>
    Loop,

    /// <summary>Skips to the matching End unless a lane of the mask A is set.</summary>
    IfAny,

    /// <summary>Leaves the innermost loop unless a lane of the mask A is set.</summary>
    LeaveUnlessAny,

    End,
}

/// <summary>One step of a kernel. Registers are numbered from 1; 0 is none.</summary>
/// <remarks>
/// A class with its equality written out, because the runtime ships compiled collections only for classes, and start-up
/// time counts.
/// </remarks>
internal sealed record Instruction(
    Code Code,
    int Target = 0,
    int A = 0,
    int B = 0,
    int C = 0,
    long Immediate = 0,
    Op Op = Op.Constant
)
{
    public bool YieldsInteger => Code is Code.Parameter or Code.Affine or Code.LoadInteger or Code.Loop;

    public bool IsPure =>
        Code
            is not (
                Code.Store
                or Code.Prefetch
                or Code.Copy
                or Code.Loop
                or Code.IfAny
                or Code.LeaveUnlessAny
                or Code.End
            );

    public bool Equals(Instruction? other) =>
        other is not null
        && Code == other.Code
        && Target == other.Target
        && A == other.A
        && B == other.B
        && C == other.C
        && Immediate == other.Immediate
        && Op == other.Op;

    public override int GetHashCode() =>
        unchecked(((((int)Code * 32 + (int)Op) * 8191 + A) * 8191 + B) * 8191 + C + Immediate.GetHashCode());
}
