namespace Longstep;

/// <summary>Reads a state as a result shows it, with rough elements tamed.</summary>
internal sealed unsafe class GridReadout
{
    private readonly GridSystem system;
    private readonly GridSpace space;
    private readonly ThreadBuffer shown,
        profiles;
    private readonly Kernel<Arguments> blend,
        toPrimitive;
    private SubcellProfile? profile;
    private Field? state;

    public GridReadout(GridSystem system)
    {
        (this.system, space) = (system, system.Space);
        (shown, profiles) = (space.NewBuffer(space.Size), space.NewBuffer(space.Size));
        blend = new(space.Team, "ShowSubcells", (k, arguments) =>
            k.Loop(0, space.Stride, i =>
                k[arguments.To][i] = Subcells.Mix(k[arguments.Share][0], k[arguments.From][i], k[arguments.To][i])
            )
        );
        toPrimitive = new(space.Team, "ToPrimitive", (k, arguments) =>
            k.Loop(0, space.Cube.Nodes, node =>
                space.Nodes(k, arguments.To)[node] = space.Law.ToPrimitive(
                    space.Traits.WithoutRounding(space.Nodes(k, arguments.From)[node])
                )
            )
        );
    }

    /// <summary>What a sweep that reads blocks looks at across faces.</summary>
    public OuterFaces? Across { get; private set; }

    /// <summary>Gets ready for a state whose shares are set.</summary>
    /// <param name="from">The state.</param>
    /// <param name="isAsGiven">Whether the nodes hold the user's own values, which are shown as they are.</param>
    public void Begin(Field from, bool isAsGiven = false)
    {
        (state, Across) = (from, null);
        if (!isAsGiven && system.Capturing is { Shares.IsActive: true, Grid.IsNodal: false } capturing)
        {
            profile ??= new SubcellProfile(space, capturing.Subcells.Variables, capturing.Grid);
            capturing.Subcells.Variables.Update(from);
            Across = capturing.Subcells.Variables.Beyond;
        }
    }

    /// <summary>A block's conserved variables. Valid until the thread reads another.</summary>
    public double* Conserved(int block, Worker worker)
    {
        double* values = space.Block(state!, block);
        if (Across is null || !system.Capturing!.Shares.HasRough(block))
        {
            return values;
        }

        double* share = system.Capturing.Shares[block];
        profile!.Evaluate(block, profiles[worker], worker);
        blend.Call(
            worker,
            new()
            {
                From = values,
                To = profiles[worker],
                Share = share,
            }
        );
        system.Limiter.Apply(block, profiles[worker], share, system.Ranges.Sizes, worker);
        return profiles[worker];
    }

    /// <summary>The same in <see cref="Law.Variables"/>.</summary>
    public double* Primitive(int block, Worker worker)
    {
        toPrimitive.Call(
            worker,
            new()
            {
                From = Conserved(block, worker),
                To = shown[worker],
                Share = default,
            }
        );
        return shown[worker];
    }

    private struct Arguments
    {
        public required Vectors From,
            To,
            Share;
    }
}
