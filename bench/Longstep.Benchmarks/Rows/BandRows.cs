namespace Longstep.Benchmarks;

/// <summary>Our direct solver against OpenBLAS, on the same matrix.</summary>
internal static class BandRows
{
    public static void FactorAndSolve(Report report)
    {
        using var simulation = new Simulation(
            Problems.Example("sod-paper") with
            {
                Operator = ImplicitOperator.Jacobian,
            },
            threads: 1
        );
        simulation.AdvanceTo(0.1);
        Field earlier = Field.Of(simulation.State.Span);
        simulation.Step();
        var stage = new Stage(simulation, simulation.Statistics.LastStep / 4);

        // Another state and step come in between, so that nothing of a factorization can be kept.
        double Ours()
        {
            stage.Solver.Factor(earlier.Span, 0.1, stage.Step / 2, stage.Step / 2);
            return Timing.Of(() =>
            {
                stage.Factor();
                stage.SolveOurs();
                stage.SolveOurs();
            });
        }

        double Theirs()
        {
            stage.Band.Assemble();
            return Timing.Of(() =>
            {
                stage.Band.Factor();
                stage.SolveTheirs();
                stage.SolveTheirs();
            });
        }

        stage.AddRow(
            report,
            "Assemble, factor and solve twice: Sod's matrix",
            "dgbtrf and two dgbtrs",
            3,
            Timing.Best(1.5, Settled(Ours), Settled(Theirs))
        );

        // Each side gets the caches to itself for a while.
        static Func<double> Settled(Func<double> side) => () => Enumerable.Range(0, 10).Min(_ => side());
    }

    public static void Solve(Report report)
    {
        // With periodic ends the matrix would not be banded.
        using var simulation = new Simulation(
            Problems.Example(
                "wave-packet-viscous",
                "boundary.left=exact",
                "boundary.right=exact",
                "time.operator=jacobian"
            ),
            threads: 1
        );
        var stage = new Stage(simulation, 0.005);
        stage.Factor();
        stage.Band.Assemble();
        stage.Band.Factor();
        stage.AddRow(
            report,
            "One solve, scalar, 64 elements of degree 15",
            "dgbtrs",
            10,
            Timing.Best(1, Timing.Batch(200, stage.SolveOurs), Timing.Batch(50, stage.SolveTheirs))
        );
    }

    /// <summary>
    /// The system (I - h L) x = b at a simulation's state, with a random x that both sides must find.
    /// </summary>
    private sealed class Stage
    {
        private readonly Simulation simulation;
        private readonly int[] places;
        private readonly double[] expected;
        private readonly Field ourB,
            theirB,
            ourX,
            theirX;

        public unsafe Stage(Simulation simulation, double step)
        {
            DgSystem system = simulation.System;
            (this.simulation, Step, places, Solver) = (simulation, step, simulation.Places(), system.CreateSolver());

            // This brings the artificial viscosity up to date. The matrix then comes from the matrix-free operator,
            // column by column.
            Factor();
            var frozen = new FrozenOperator(system.Space, simulation.Problem.Operator!.Value, system.Capturing, null);
            var matrixFree = new KrylovSpace(system.Space, frozen, system.Ranges);
            frozen.Freeze(simulation.State.Pointer, simulation.Time, step, step);
            matrixFree.Factor(step);
            (ourB, ourX) = (new Field(system.Length), new Field(system.Length));
            double[] Times(Func<int, double> x)
            {
                for (int i = 0; i < places.Length; i++)
                {
                    ourX[places[i]] = x(i);
                }

                matrixFree.Apply(ourX, ourB);
                return Array.ConvertAll(places, place => ourB[place]);
            }

            Band = new BandMatrix([.. Enumerable.Range(0, places.Length).Select(j => Times(i => i == j ? 1 : 0))]);
            var random = new Random(1);
            expected = Array.ConvertAll(places, _ => random.NextDouble());
            (theirB, theirX) = (Field.Of(Times(i => expected[i])), new Field(places.Length));
        }

        public double Step { get; }

        public IImplicitSolver Solver { get; }

        public BandMatrix Band { get; }

        public void Factor() => Solver.Factor(simulation.State.Span, simulation.Time, Step, Step);

        public void SolveOurs()
        {
            ourB.Span.CopyTo(ourX.Span);
            Solver.SolveHomogeneous(ourX.Span);
        }

        public void SolveTheirs()
        {
            theirB.Span.CopyTo(theirX.Span);
            Band.Solve(theirX);
        }

        public void AddRow(Report report, string work, string against, double target, double[] seconds)
        {
            double Error(Func<int, double> x, string solver) =>
                WrongAnswerException.Check(
                    Math.Sqrt(expected.Select((value, i) => Math.Pow(x(i) - value, 2)).Average()),
                    1e-9,
                    solver
                );
            var ours = new Measure(seconds[0], Error(i => ourX[places[i]], "our solver"), $"{places.Length} unknowns");
            report.Add(
                new Row(
                    work,
                    $"OpenBLAS {against}",
                    target,
                    ours,
                    new(
                        seconds[1],
                        Error(i => theirX[i], "OpenBLAS"),
                        $"{Band.Lower} diagonals below, {Band.Upper} above"
                    )
                )
            );
        }
    }
}
