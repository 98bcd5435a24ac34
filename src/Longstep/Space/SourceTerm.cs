namespace Longstep;

/// <summary>The source at the nodes. One that is costly and does not depend on the state is kept for the times of a step, which every sweep visits again.</summary>
internal sealed unsafe class SourceTerm
{
    private readonly Discretization space;
    private readonly Kernel evaluate, add;
    private readonly Field[] kept;
    private readonly double[] keptTimes;
    private int oldest;

    public SourceTerm(Discretization space, int timesPerStep)
    {
        this.space = space;
        (Layout layout, LawTraits traits, int d) = (space.Layout, space.Traits, space.Law.Size);
        kept = Field.Many(traits.HasReaction || !traits.HasCostlySource ? 0 : traits.HasSteadySource ? 1 : timesPerStep, layout.Length);
        keptTimes = [.. kept.Select(_ => double.NaN)];
        evaluate = space.BlockKernel("Source", KernelBuilder.Looped, k =>
        {
            Address u = k.Vectors(), rate = k.Vectors();
            Expr t = k.Number(), weight = k.Number();
            return (block, geometry) => k.For(0, layout.Nodes, i =>
            {
                Position at = block * layout.Stride + i * d;
                Expr[] source = space.Law.Source!(u.Read(at, d), geometry.X(i), t);
                rate.Write(at, Expr.Build(d, c => (kept.Length > 0 ? 0 : rate[at + c]) + Expr.If(geometry.IsReal, weight * source[c], 0)));
            });
        });
        var builder = new KernelBuilder();
        Address values = builder.Vectors(), sums = builder.Vectors();
        Expr factor = builder.Number();
        builder.ForRange(i => sums[i] += factor * values[i]);
        add = builder.Build("AddSource");
    }

    public void Add(double* u, double t, double weight, double* rate)
    {
        if (kept.Length == 0)
        {
            space.Team.Run(evaluate, space.Layout.Blocks, u, rate, t, weight, space.Layout.Geometry);
            return;
        }

        t = space.Traits.HasSteadySource ? 0 : t;
        int slot = Array.IndexOf(keptTimes, t);
        if (slot < 0)
        {
            (slot, oldest) = (oldest, (oldest + 1) % kept.Length);
            keptTimes[slot] = t;
            space.Team.Run(evaluate, space.Layout.Blocks, u, kept[slot], t, 1.0, space.Layout.Geometry);
        }

        AddField(kept[slot], weight, rate);
    }

    public void AddField(Field values, double weight, double* rate) => space.Team.Run(add, space.Layout.Length / Lanes.Count, values, rate, weight);
}
