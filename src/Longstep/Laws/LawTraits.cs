namespace Longstep;

/// <summary>What a law's formulas depend on, which decides the work that can be left out.</summary>
internal sealed class LawTraits
{
    public LawTraits(Law law)
    {
        Expr[] u = Expr.Symbols(law.Size);
        Expr x = Expr.Symbol(), t = Expr.Symbol();
        Expr[] diffusion = law.DiffusionMatrix(u, x, t), positives = law.Positives(u);
        HasDiffusion = !Array.TrueForAll(diffusion, entry => entry.IsZero);
        HasConstantDiffusion = !Calculus.DependsOn(diffusion, [.. u, x, t]);
        HasConstantJacobian = !Calculus.DependsOn(law.Jacobian(u, x, t), [.. u, x, t]);
        HasConstantSpeed = !Calculus.DependsOn([law.MaxSpeed(u, x, t)], [.. u, x, t]);
        Positives = positives.Length;
        VanishingVariable = positives.Length == 1 && Array.IndexOf(u, positives[0]) is >= 0 and int index ? index : null;
        if (law.Source?.Invoke(u, x, t) is { } source)
        {
            InputException.Require(source.Length == law.Size, "equation.source", $"the source has {source.Length} formulas; give one for each of {string.Join(", ", law.ConservedVariables)}.");
            HasSource = !Array.TrueForAll(source, term => term.IsZero);
            HasReaction = Calculus.DependsOn(source, u);
            HasCostlySource = Calculus.Order(source).Exists(part => part.Op >= Op.Exp);
            HasSteadySource = !Calculus.DependsOn(source, t);
        }
    }

    public bool HasDiffusion { get; }

    public bool HasConstantDiffusion { get; }

    public bool HasConstantJacobian { get; }

    public bool HasConstantSpeed { get; }

    public bool HasSource { get; }

    /// <summary>Whether the source depends on the state.</summary>
    public bool HasReaction { get; }

    /// <summary>Whether the source calls functions such as sin or exp.</summary>
    public bool HasCostlySource { get; }

    public bool HasSteadySource { get; }

    /// <summary>How many quantities must stay positive.</summary>
    public int Positives { get; }

    /// <summary>A variable that alone must not be negative, such as a depth or a concentration. It may be 0.</summary>
    public int? VanishingVariable { get; }
}
