namespace Longstep;

/// <summary>
/// The boundaries' closures at the state that an operator was frozen at. A solver that keeps its factors keeps these
/// with them.
/// </summary>
internal sealed class FrozenEnds(Discretization space, int entries)
{
    private readonly double[][] states = Array.ConvertAll(space.Ends, _ => new double[space.Law.Size]);
    private readonly double[][] matrices = Array.ConvertAll(space.Ends, _ => new double[entries]);
    private readonly LinearClosure[] closures = Array.ConvertAll(space.Ends, _ => new LinearClosure(space.Law.Size));
    private double frozenTime;

    public void Freeze(FrozenOperator frozen)
    {
        frozenTime = frozen.Time;
        foreach (BoundaryFace end in space.Ends)
        {
            frozen.ReadEnd(end.Side, states[(int)end.Side], matrices[(int)end.Side]);
        }
    }

    /// <summary>
    /// With a time, the closure has its data at that time; without, none. Valid until the next call for this end.
    /// </summary>
    public LinearClosure At(BoundaryFace end, double? t)
    {
        int side = (int)end.Side;
        LinearClosure closure = closures[side];
        end.Linearize(states[side], matrices[side], t ?? frozenTime, closure);
        if (t is null)
        {
            closure.DropData();
        }
        else
        {
            space.Datum?.Restate(end, closure);
        }

        return closure;
    }
}
