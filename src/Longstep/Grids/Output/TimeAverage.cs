namespace Longstep;

/// <summary>The integral in time of the variables as a result shows them, summed over the steps.</summary>
internal sealed unsafe class TimeAverage
{
    private readonly GridSpace space;
    private readonly GridReadout readout;
    private readonly Kernel<Arguments> add;
    private readonly Action<int, Worker> sweep;
    private double weight;

    public TimeAverage(GridSpace space, GridReadout readout)
    {
        (this.space, this.readout) = (space, readout);
        Sums = space.Layout.NewField(space.Stride);
        add = new(space.Team, "AddToAverage", (k, arguments) =>
            k.Loop(0, space.Stride, i => k[arguments.Sums][i] += k[arguments.Weight] * k[arguments.Values][i])
        );
        sweep = (block, worker) =>
            add.Call(
                worker,
                new()
                {
                    Sums = space.Block(Sums, block),
                    Values = readout.Primitive(block, worker),
                    Weight = weight,
                }
            );
    }

    public Field Sums { get; }

    /// <summary>Adds a state whose shares are set, for some length of time.</summary>
    public void Add(Field state, double duration)
    {
        weight = duration;
        readout.Begin(state);
        space.Sweep(sweep, readout.Across);
    }

    private struct Arguments
    {
        public required Vectors Sums,
            Values;
        public required Number Weight;
    }
}
