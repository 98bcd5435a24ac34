namespace Longstep;

/// <summary>Reads a state as a result shows it, with rough elements limited.</summary>
internal sealed unsafe class GridReadout
{
    private readonly GridSystem system;
    private readonly GridSpace space;
    private readonly ThreadBuffer shown,
        profiles;
    private readonly Kernel<Arguments> toPrimitive;
    private Kernel<ProfileArguments>? profile;
    private Field? state;

    public GridReadout(GridSystem system)
    {
        (this.system, space) = (system, system.Space);
        (shown, profiles) = (space.NewBuffer(space.Size), space.NewBuffer(space.Size));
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
            profile ??= new(space.Team, "Profile", RecordProfile);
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

        SubcellVariables variables = system.Capturing.Subcells.Variables;
        variables.Beyond.Collect(block, worker);
        profile!.Call(
            worker,
            new()
            {
                State = values,
                Variables = variables.Values[block],
                Beyond = variables.Beyond[worker],
                Share = system.Capturing.Shares[block],
                Result = profiles[worker],
                Sizes = system.Ranges.Sizes,
            }
        );
        return profiles[worker];
    }

    /// <summary>The same in <see cref="Law.Variables"/>.</summary>
    public double* Primitive(int block, Worker worker)
    {
        toPrimitive.Call(worker, new() { From = Conserved(block, worker), To = shown[worker] });
        return shown[worker];
    }

    private void RecordProfile(KernelBuilder k, ProfileArguments arguments)
    {
        SubcellVariables variables = system.Capturing!.Subcells.Variables;
        Address result = k[arguments.Result];
        k.Loop(0, space.Cube.Nodes, cell =>
            result.Write(cell * space.Size, variables.Limiting.State(space.Nodes(k, arguments.Variables)[cell]))
        );
        new SubcellProfile(k, space.Law, space.Traits, space.Cube, system.Capturing.Grid).Apply(
            result,
            (face, line) => variables.Limiting.State(variables.ReadBeyond(k, arguments.Beyond, face, line, 0)),
            k[arguments.State],
            k[arguments.Share][0],
            k[arguments.Sizes]
        );
    }

    private struct Arguments
    {
        public required Vectors From,
            To;
    }

    private struct ProfileArguments
    {
        public required Vectors State,
            Variables,
            Beyond,
            Result,
            Share;
        public required Numbers Sizes;
    }
}
