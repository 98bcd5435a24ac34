namespace Longstep;

/// <summary>
/// The part of the right-hand side that the paper's methods take implicitly: diffusion, the source, and θ times the
/// Lax-Wendroff term. It knows nothing of subcells.
/// </summary>
internal sealed unsafe class StiffTerms
{
    private readonly GridSystem system;
    private readonly GridSpace space;
    private readonly ThreadBuffer rates;
    private readonly Kernel<Arguments> add;
    private readonly BlockSweep<Inputs> sweep;

    public StiffTerms(GridSystem system)
    {
        (this.system, space) = (system, system.Space);
        sweep = new(space, Add);
        rates = space.NewBuffer(space.Size);
        add = new(space.Team, "AddRate", (k, arguments) =>
            k.Loop(0, space.Stride, i => k[arguments.Sum][i] += k[arguments.Weight] * k[arguments.Term][i])
        );
    }

    public void Add(Field state, double t, Field rate, ViscousTerm? laxWendroff = null, double theta = 0)
    {
        var inputs = new Inputs(state, rate, theta > 0 ? laxWendroff : null, theta);
        system.Boundaries.Time = t;
        system.Viscous?.Begin(state, null);
        inputs.LaxWendroff?.Begin(state, null);
        sweep.Run(inputs, system.Viscous?.Received, inputs.LaxWendroff?.Received);
    }

    private void Add(in Inputs inputs, int block, Worker worker)
    {
        void AddTo(double* sum, double weight, double* term) =>
            add.Call(
                worker,
                new()
                {
                    Sum = sum,
                    Term = term,
                    Weight = weight,
                }
            );

        double* rate = rates[worker];
        new Span<double>(rate, space.Stride * Lanes.Count).Clear();
        if (system.Viscous is { } viscous)
        {
            AddTo(rate, 1, viscous.Finish(null, block, worker));
        }

        if (inputs.LaxWendroff is { } laxWendroff)
        {
            AddTo(rate, inputs.Theta, laxWendroff.Finish(null, block, worker));
        }

        system.DivideByMass(block, rate, worker);
        system.Source?.Add(block, space.Block(inputs.State, block), system.Boundaries.Time, 0, rate, worker);
        AddTo(space.Block(inputs.Rate, block), 1, rate);
    }

    private readonly record struct Inputs(Field State, Field Rate, ViscousTerm? LaxWendroff, double Theta);

    private struct Arguments
    {
        public required Vectors Sum,
            Term;
        public required Number Weight;
    }
}
