namespace Longstep;

/// <summary>Finds where a law leaves what the method is made for.</summary>
internal static class LawDoubts
{
    private const int MostNodes = 20_000,
        SearchesPerNode = 4;

    // Relative to the largest diffusivity: one that is negative by less is an undershoot, which counts as 0.
    private const double Undershoot = 0.02;

    // A layer differs from both of its sides by more than this part.
    private const double LayerContrast = 0.1;

    // Relative to an element: places this near are the same. An area jumps if it changes there by the second part.
    private const double Near = 1e-7,
        LeastJump = 1e-4;

    public static string? NegativeDiffusion(BackEnd operators, SpotCheck spots, NodeState state, double t)
    {
        Law law = operators.Problem.Law;
        if (!law.HasArbitraryDiffusion || operators.Traits.HasConstantDiffusion)
        {
            return null;
        }

        Expr[] u = Expr.Symbols(law.Size);
        Site at = Site.Symbolic(law.Dimensions) with { Time = t };
        Expr[] matrix = law.StatedDiffusion(u, at),
            diagonal = Expr.Build(law.Size, c => matrix[c * (law.Size + 1)]);
        bool isDiagonal = matrix.Where((_, entry) => entry % (law.Size + 1) != 0).All(entry => entry.IsZero);

        // The least eigenvalue is at most the mean of all.
        Expr least = isDiagonal ? diagonal.Aggregate(Expr.Smaller) : Blocks.Trace(matrix) / law.Size;
        var tape = new Tape(
            [Expr.FiniteOrZero(least), Expr.FiniteOrZero(diagonal.Aggregate(Expr.Larger))],
            [.. u, .. at.Position]
        );
        int[] elements = spots.WithNodes(MostNodes);

        // By element: the least, its node, and the largest.
        double[][] rows = spots.Rows(elements, i =>
        {
            double[] row = [0, 0, 0];
            for (int node = 0; node < spots.Grid.Cube.Nodes; node++)
            {
                double[] found = tape.Evaluate([.. state(elements[i], node), .. spots.Node(elements[i], node)]);
                row = [Math.Min(found[0], row[0]), found[0] < row[0] ? node : row[1], Math.Max(found[1], row[2])];
            }

            return row;
        });
        (double[] worst, int element) = rows.Zip(elements).MinBy(pair => pair.First[0]);
        return spots.First(-worst[0] > Undershoot * rows.Max(row => row[2]) ? [element] : [], _ =>
            Doubts.Text(
                $"the diffusion is {worst[0]:G4} at {spots.Describe(element, (int)worst[1])}, t = {t:G6}, where the problem is ill-posed; check its sign, or write max(..., 0)."
            )
        );
    }

    public static string? AreaJump(BackEnd operators, SpotCheck spots)
    {
        if (operators.Problem.Law is not { Fluid: not null, AreaAt: { } area })
        {
            return null;
        }

        string? AtFace(int element, int face)
        {
            double[] Place(double reach) => spots.Along(element, face / 2, face % 2 == 0 ? -reach : reach);
            return
                spots.Grid.Shape.Link(element, face).Boundary < 0
                && Math.Abs(area(Place(1 + Near)) / area(Place(1 - Near)) - 1) > LeastJump
                ? $"the area jumps at {Fault.Describe(Place(1))}. The step keeps the flow and the pressure, which suits sound but leaves out the change of ρv²/2; for a fast flow, spread it over a few elements."
                : null;
        }

        int[] elements = spots.WithNodes(MostNodes);
        return spots.First(elements, i => FirstOf(spots.Grid.Cube.Faces, face => AtFace(elements[i], face)));
    }

    /// <summary>A material that lies between two switches of the law's formulas, with fewer than two nodes across it.</summary>
    public static string? ThinLayer(Law law, SpotCheck spots, double[] sizes)
    {
        Expr[] Terms(Expr[] u, Site at) =>
            [.. at.AlongAxes(along => law.Flux(u, along)), .. law.DiffusionMatrix(u, at)];
        var switches = new PlaceSwitches(law, Terms);
        if (!switches.Exist)
        {
            return null;
        }

        Site site = Site.Symbolic(law.Dimensions) with { Time = 0 };
        var material = new Tape(Terms(Expr.Build(law.Size, c => sizes[c] > 0 ? sizes[c] : 1), site), site.Position);
        double[]? OnLine(Func<double, double[]> place)
        {
            double[] nodes = spots.Grid.Element.Nodes,
                cuts = [-1, .. Changes(local => switches.At(place(local)), SearchesPerNode * nodes.Length), 1];
            for (int layer = 0; cuts.Length > 2 && layer + 1 < cuts.Length; layer++)
            {
                (double from, double to) = (cuts[layer], cuts[layer + 1]);
                double middle = (from + to) / 2;
                bool DiffersAt(double local) =>
                    material
                        .Evaluate(place(middle))
                        .Zip(material.Evaluate(place(local)))
                        .Any(pair => Math.Abs(pair.First - pair.Second) > LayerContrast * Math.Abs(pair.First));
                if (
                    nodes.Count(node => node >= from && node <= to) < 2
                    && DiffersAt(middle - (to - from))
                    && DiffersAt(middle + (to - from))
                )
                {
                    return place(middle);
                }
            }

            return null;
        }

        // A line that only grazes a thick body finds no layer when it is moved sideways.
        string? Across(int element, int direction)
        {
            double[]? Found(double sideways) => OnLine(local => spots.Along(element, direction, local, sideways));
            return Found(0) is { } x && Found(-0.5) is not null && Found(0.5) is not null
                ? $"the law has a layer at {Fault.Describe(x)} that holds fewer than two nodes, so the run all but misses it; put the edges of elements on both of its sides."
                : null;
        }

        int[] elements = spots.WithNodes(MostNodes);
        return spots.First(elements, i => FirstOf(law.Dimensions, direction => Across(elements[i], direction)));
    }

    /// <summary>Where some values change inside an element, in ascending order, by bisection of equal stretches.</summary>
    private static IEnumerable<double> Changes(Func<double, double[]> values, int stretches)
    {
        IEnumerable<double> Between(double from, double to) =>
            values(from).SequenceEqual(values(to)) ? []
            : to - from < Near ? [from]
            : [.. Between(from, (from + to) / 2), .. Between((from + to) / 2, to)];
        double Edge(int i) => (1 - Near) * (2.0 * i / stretches - 1);
        return Enumerable.Range(0, stretches).SelectMany(i => Between(Edge(i), Edge(i + 1)));
    }

    private static string? FirstOf(int count, Func<int, string?> find) =>
        Enumerable.Range(0, count).Select(find).FirstOrDefault(found => found is not null);
}
