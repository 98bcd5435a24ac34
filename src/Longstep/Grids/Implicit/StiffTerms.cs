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
    private readonly Action<int, Worker> sweep;
    private (Field State, Field Rate, ViscousTerm? LaxWendroff, double Theta) task;

    public StiffTerms(GridSystem system)
    {
        (this.system, space, sweep) = (system, system.Space, Add);
        rates = space.NewBuffer(space.Size);
        add = new(space.Team, "AddRate", (k, arguments) =>
            k.Loop(0, space.Stride, i => k[arguments.Sum][i] += k[arguments.Weight] * k[arguments.Term][i])
        );
    }

    public void Add(Field state, double t, Field rate, ViscousTerm? laxWendroff = null, double theta = 0)
    {
        (task, system.Boundaries.Time) = ((state, rate, theta > 0 ? laxWendroff : null, theta), t);
        system.Viscous?.Begin(state, null);
        task.LaxWendroff?.Begin(state, null);
        space.Sweep(sweep, system.Viscous?.Received, task.LaxWendroff?.Received);
    }

    private void Add(int block, Worker worker)
    {
        double* rate = rates[worker];
        new Span<double>(rate, space.Stride * Lanes.Count).Clear();
        if (system.Viscous is { } viscous)
        {
            add.Call(
                worker,
                new()
                {
                    Sum = rate,
                    Term = viscous.Finish(block, worker),
                    Weight = 1.0,
                }
            );
        }

        if (task.LaxWendroff is { } laxWendroff)
        {
            add.Call(
                worker,
                new()
                {
                    Sum = rate,
                    Term = laxWendroff.Finish(block, worker),
                    Weight = task.Theta,
                }
            );
        }

        system.DivideByMass(block, rate, worker);
        system.Source?.Add(block, space.Block(task.State, block), system.Boundaries.Time, 0, rate, worker);
        add.Call(
            worker,
            new()
            {
                Sum = space.Block(task.Rate, block),
                Term = rate,
                Weight = 1.0,
            }
        );
    }

    private struct Arguments
    {
        public required Vectors Sum,
            Term;
        public required Number Weight;
    }
}
