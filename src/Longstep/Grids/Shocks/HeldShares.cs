namespace Longstep;

/// <summary>
/// On the way to a steady state, an element beside a shock may go on and off its subcells for ever. So one that has
/// come back to them twice stays there. Those that a shock only passes through are let go.
/// </summary>
internal sealed class HeldShares(GridSpace space, Shares shares)
{
    // On, off, on, off and on.
    private const int MostChanges = 5;

    private readonly BlockField mask = new(space.Layout, 1);

    /// <summary>
    /// How often each element has changed, as its first value. It has the shape of a state, so that a checkpoint can
    /// hold it.
    /// </summary>
    public Field Changes { get; } = space.Layout.NewField(space.Stride);

    /// <summary>Adds the elements that are held to the shares that the sensor has set.</summary>
    public void Apply()
    {
        for (int place = 0; place < mask.Values.Length && shares.IsActive; place++)
        {
            mask.Values[place] = ChangesAt(place) >= MostChanges ? 1 : 0;
        }

        if (shares.IsActive)
        {
            shares.Widen(mask);
        }
    }

    /// <summary>A step begins with the shares as they are.</summary>
    public void Keep()
    {
        for (int place = 0; place < mask.Values.Length; place++)
        {
            ChangesAt(place) += (shares.At(place) > 0) == (ChangesAt(place) % 2 == 0) ? 1 : 0;
        }
    }

    private ref double ChangesAt(int place) => ref Changes[GridLayout.Index(place, space.Stride, 0)];
}
