namespace Longstep;

/// <summary>Elements that follow each other through opposite faces. Each point of those faces starts a line.</summary>
/// <param name="Links">The elements.</param>
/// <param name="IsClosed">Whether the last leads back to the first, each line to itself.</param>
/// <param name="Fades">
/// Whether the operator fades to 0 in an end element that is not on a boundary, so that it conserves. Otherwise it is
/// cut off there.
/// </param>
internal sealed record Chain(ChainLink[] Links, bool IsClosed, bool Fades);

/// <summary>The chains of this process's elements along which something is implicit.</summary>
internal sealed class Chains(GridSpace space)
{
    private readonly GridLayout layout = space.Layout;

    /// <summary>Through the thin elements. None has an element that lies along an axis of symmetry.</summary>
    public Chain[] Stiff =>
        field ??= [.. layout.Chains.SelectMany(UsableParts).Select(links => Close(links, fades: true))];

    /// <summary>
    /// A set of chains for each dimension, which together take every direction of every element once. The first set has
    /// the thinnest directions.
    /// </summary>
    public Chain[][] Passes => field ??= FindPasses();

    /// <summary>Whether no line of <see cref="Passes"/> stops short of a boundary.</summary>
    public bool AreWhole =>
        Passes.All(pass => pass.All(chain => chain.IsClosed || (EndOf(chain, 0) >= 0 && EndOf(chain, 1) >= 0)));

    /// <summary>The boundary at the start (0) or the end (1) of a chain, or -1.</summary>
    public int EndOf(Chain chain, int side)
    {
        ChainLink inward = side == 0 ? chain.Links[0] : chain.Links[^1].Reversed;
        return layout.Across(layout.PlaceOf(inward.Element), inward.Entry).Boundary;
    }

    /// <summary>The links in which the operator is whole.</summary>
    public IEnumerable<ChainLink> Implicit(Chain chain) =>
        chain.Links.Where(
            (_, i) => !(i == 0 && FadesAt(chain, 0)) && !(i == chain.Links.Length - 1 && FadesAt(chain, 1))
        );

    public bool FadesAt(Chain chain, int side) => chain is { Fades: true, IsClosed: false } && EndOf(chain, side) < 0;

    /// <summary>The number that the next link gives to a point of a link's faces.</summary>
    public int PointAfter(ChainLink link, int point) =>
        space.Cube.Turned(point, space.Grid.Shape.Link(link.Element, link.Entry ^ 1).Turn);

    private ChainLink? Next(ChainLink link) =>
        StiffLines.Next(space.Grid.Shape, layout.IsPeriodic, link) is { } next && layout.PlaceOf(next.Element) >= 0
            ? next
            : null;

    private Chain Close(ChainLink[] links, bool fades)
    {
        bool Returns(int point) => links.Aggregate(point, (sofar, link) => PointAfter(link, sofar)) == point;
        return new(
            links,
            Next(links[^1]) == links[0] && Enumerable.Range(0, space.Cube.FacePoints).All(Returns),
            fades
        );
    }

    private IEnumerable<ChainLink[]> UsableParts(ChainLink[] links)
    {
        for (int first = 0; first < links.Length; first++)
        {
            ChainLink[] part = [.. links.Skip(first).TakeWhile(link => !FollowsAxis(link))];
            first += part.Length;
            if (part.Length > 0)
            {
                yield return part;
            }
        }
    }

    // A node on the axis follows the nodes beside it, which are then on other lines.
    private bool FollowsAxis(ChainLink link) =>
        space.Metrics.HasArea
        && space
            .Metrics.At(
                layout.PlaceOf(link.Element),
                space.Metrics.FirstArea + 1,
                space.Cube.Nodes,
                space.Metrics.AreaItems
            )
            .Any(face => face > 0 && ((int)face - 1) / 2 != link.Direction);

    private Chain[][] FindPasses()
    {
        double[][] fineness =
        [
            .. Enumerable
                .Range(0, layout.Count)
                .Select(place => StiffLines.Fineness(space.Grid, layout.ElementAt(place))),
        ];
        if (space.Grid.Shape.Counts is not null)
        {
            // One order for a whole lattice keeps its lines whole.
            double[] finest =
            [
                .. Enumerable
                    .Range(0, space.Dimensions)
                    .Select(d => fineness.Select(own => own[d]).DefaultIfEmpty().Max()),
            ];
            space.Processes.Max(finest);
            fineness = Array.ConvertAll(fineness, _ => (double[])[.. finest]);
        }

        return [.. Enumerable.Range(0, space.Dimensions).Select(_ => FindPass(fineness))];
    }

    /// <summary>Takes one direction of each element, and marks it by a fineness of 0.</summary>
    private Chain[] FindPass(double[][] fineness)
    {
        var isTaken = new bool[layout.Count];
        bool Take(ChainLink link)
        {
            int place = layout.PlaceOf(link.Element);
            if (isTaken[place] || fineness[place][link.Direction] == 0)
            {
                return false;
            }

            (isTaken[place], fineness[place][link.Direction]) = (true, 0);
            return true;
        }

        List<ChainLink> Follow(ChainLink link)
        {
            List<ChainLink> found = [];
            while (Next(link) is { } next && Take(next))
            {
                found.Add(link = next);
            }

            return found;
        }

        List<Chain> chains = [];
        foreach (int place in Enumerable.Range(0, layout.Count).OrderByDescending(place => fineness[place].Max()))
        {
            var seed = new ChainLink(
                layout.ElementAt(place),
                2 * Array.IndexOf(fineness[place], fineness[place].Max())
            );
            if (Take(seed))
            {
                (List<ChainLink> ahead, List<ChainLink> behind) = (Follow(seed), Follow(seed.Reversed));
                chains.Add(Close([.. behind.Select(link => link.Reversed).Reverse(), seed, .. ahead], fades: false));
            }
        }

        return [.. chains];
    }
}
