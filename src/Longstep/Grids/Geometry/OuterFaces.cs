using static Longstep.Neighbours;

namespace Longstep;

/// <summary>The values across a block's faces, in the order of its own points.</summary>
internal sealed unsafe class OuterFaces : FaceBuffer
{
    private const int RecentBlocks = 16;

    private readonly Neighbours plan;
    private readonly FaceView view;
    private readonly bool looksAhead;
    private readonly Field offsets;
    private readonly Halo? halo;
    private readonly Kernel<Arguments> kernel;

    public OuterFaces(GridSpace space, FaceView view)
        : base(space.Team, view.Cube, view.FaceLength)
    {
        (plan, this.view, Cube cube) = (space.Neighbours, view, view.Cube);
        int Offset(int i)
        {
            (int face, int turn) = Math.DivRem(i / view.Entries, cube.Turns);
            (int point, int layer) = Math.DivRem(i % view.Entries, view.Layers);
            return view.Offset(face, cube.Turned(point, turn), layer);
        }

        int[] table = [.. Enumerable.Range(0, cube.Faces * cube.Turns * view.Entries).Select(Offset)];
        looksAhead = space.Layout.OutgrowsCache && view.Entries > 1;
        offsets = Field.OfIntegers(table);
        halo = space.Borders is { } borders ? new Halo(space, borders, view, table) : null;
        kernel = new(space.Team, "OuterFaces", Record);
    }

    /// <summary>
    /// The field to collect from. Whenever it has changed, <see cref="GridSpace.Sweep"/> must be told of this view
    /// before any block collects.
    /// </summary>
    public Field? Source { get; set; }

    public OuterFaces From(Field field)
    {
        Source = field;
        return this;
    }

    public void BeginExchange() => halo!.Begin(Source!);

    public void Collect(int block, Worker worker)
    {
        kernel.Call(
            worker,
            new()
            {
                Source = Source,
                Faces = this[worker],
                Passes = plan.Passes,
                Patterns = plan.Patterns,
                Offsets = offsets,
            },
            plan.FirstPass[block],
            plan.FirstPass[block + 1]
        );
        halo?.Collect(block, this[worker]);
        if (looksAhead && block + 2 < plan.FirstPass.Length)
        {
            LookAhead(block + 1);
        }
    }

    /// <summary>Starts to fetch what a block will collect, unless the sweep has just passed it.</summary>
    private void LookAhead(int block)
    {
        (int entries, int items) = (view.Entries, view.Items);
        for (int i = plan.FirstPass[block] * GroupsPerPass; i < plan.FirstPass[block + 1] * GroupsPerPass; i++)
        {
            (long across, long seen) = plan.Group(i);
            if (across > block || across < block - RecentBlocks)
            {
                double* source = Source!.Pointer + across * view.Stride * Lanes.Count;
                long* starts = (long*)offsets.Pointer + seen * entries;
                for (int entry = 0; entry < entries; entry++)
                {
                    Prefetch.Vectors(source + starts[entry] * Lanes.Count, items);
                }
            }
        }
    }

    private void Record(KernelBuilder k, Arguments arguments) =>
        k.ForRange(index =>
        {
            Address pass = k[arguments.Passes] + index * PassItems;
            Address face = k[arguments.Faces] + pass.Integer(0) * view.FaceLength;
            Group[] groups =
            [
                .. Enumerable
                    .Range(0, GroupsPerPass)
                    .Select(number =>
                    {
                        Address group = pass + (1 + number * GroupItems);
                        Address pattern = k[arguments.Patterns] + group.Integer(2) * 2;
                        return new Group(
                            k[arguments.Source] + group.Integer(0) * view.Stride,
                            k[arguments.Offsets] + group.Integer(1) * view.Entries,
                            pattern[0],
                            pattern[1]
                        );
                    }),
            ];
            k.Loop(0, view.Entries, entry =>
            {
                Address[] points = Array.ConvertAll(groups, group => group.Block + group.Offsets.Integer(entry));
                Expr[] belongs = Array.ConvertAll(groups, group => group.Members > 0);
                for (int item = 0; item < view.Items; item++)
                {
                    Expr value = face[entry * view.Items + item];
                    for (int number = 0; number < groups.Length; number++)
                    {
                        value = Expr.If(belongs[number], k.Permute(points[number][item], groups[number].Lanes), value);
                    }

                    face[entry * view.Items + item] = value;
                }
            });
        });

    private sealed record Group(Address Block, Address Offsets, Expr Lanes, Expr Members);

    private struct Arguments
    {
        public required Vectors Source,
            Faces,
            Patterns;
        public required Numbers Passes,
            Offsets;
    }
}
