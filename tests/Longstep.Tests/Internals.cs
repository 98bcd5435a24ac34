namespace Longstep;

/// <summary>The operators behind a simulation, for tests and benchmarks that look at their parts.</summary>
internal static class Internals
{
    extension(Simulation simulation)
    {
        public DgSystem System => ((LineBackEnd)simulation.Run.Operators).System;

        public Field State => simulation.Run.Stepper.StateField;
    }

    extension(GridSimulation simulation)
    {
        public GridBackEnd Operators => (GridBackEnd)simulation.Inner.Run.Operators;
    }
}
