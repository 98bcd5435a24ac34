namespace Longstep;

/// <summary>
/// What would limit a step if some of the right-hand side were implicit. <see cref="GridInspection"/> finds it.
/// </summary>
internal sealed unsafe class GridStiffness
{
    /// <summary>
    /// The items of <see cref="Rates"/>, each the CFL number of a step of length 1: without an element's stiffest
    /// direction; the same only where a stiff line runs; and without diffusion.
    /// </summary>
    public const int Second = 0,
        BesideLines = 1,
        Convective = 2;

    /// <summary>
    /// One more item: 1 where a shock could stand still. For a fluid, that is where it is about as fast as sound.
    /// </summary>
    public const int HoldsShocks = 3,
        Count = 4;

    public GridStiffness(GridSpace space)
    {
        (Chains, GridLayout layout) = (new Chains(space), space.Layout);
        Rates = new BlockField(layout, Count);
        Directions = new BlockField(layout, space.Dimensions + 1);
        Dictionary<int, int> onLines = Chains
            .Stiff.SelectMany(Chains.Implicit)
            .ToDictionary(link => link.Element, link => link.Direction);
        layout.Pack(Directions.Values, space.Team.Threads, place =>
        {
            int element = layout.ElementAt(place);
            double[] fineness = StiffLines.Fineness(space.Grid, element);
            int stiffest = onLines.GetValueOrDefault(element, Array.IndexOf(fineness, fineness.Max()));
            return
            [
                .. fineness.Select((_, direction) => direction == stiffest ? 0.0 : 1),
                onLines.ContainsKey(element) ? 1 : 0,
            ];
        });
        Span<double> elements = [Chains.Stiff.Sum(chain => chain.Links.Length)];
        space.Processes.Sum(elements);
        PartOnLines = elements[0] / space.Grid.Elements;
    }

    public Chains Chains { get; }

    /// <summary>The part of all elements that stiff lines run through.</summary>
    public double PartOnLines { get; }

    /// <summary>
    /// By element: 0 for its stiffest direction and 1 for the others, and then 1 if a stiff line runs that way.
    /// </summary>
    public BlockField Directions { get; }

    public BlockField Rates { get; }

    /// <summary>The largest of each item, in the state that was inspected last.</summary>
    public double[] Largest { get; } = new double[Count];
}
