namespace Longstep;

/// <summary>Finds a result that the mesh does not resolve.</summary>
internal sealed class ResultDoubts(BackEnd operators, SpotCheck spots, NodeState state, double[] shares)
{
    private const int MostNodes = 20_000;

    // Along each direction, shocks make some elements rough, but not more than this part of them, or than two.
    private const double MostRough = 0.4;

    // The growth of a reaction in the time that a wave takes to cross a subcell, from which on its front is in doubt.
    private const double MostGrowth = 0.5;

    private const int StatesAcrossJump = 8;

    public string? Unresolved()
    {
        Grid grid = spots.Grid;
        int[] sample = spots.WithNodes(MostNodes);

        // A fluid's smallest vortices are rough on any mesh, and only the sensor can tell them from shocks.
        int[] elements = operators is { Problem.Law.Fluid: not null, Guard.HasSubcells: true }
            ? spots.Where(sample, element => shares[spots.Own(element)] > 0)
            : sample;
        Field spreads = operators.Guard.Ranges.Spreads;
        bool captures = operators.Problem.ShockCapturing.Method != ShockMethod.None,
            expectsJumps = operators.Guard.HasSubcells || (captures && operators.Traits.HasFlux);
        for (int direction = 0; direction < grid.Dimensions; direction++)
        {
            double[][] missing = Missing(elements, direction);
            int[] rough =
            [
                .. elements.Where(
                    (_, i) => missing[i].Where((size, c) => size > ShockSensor.ShockRoughness * spreads[c]).Any()
                ),
            ];

            // With n elements along the direction, a single jump lies in 1/n of all, and a corner in far fewer.
            double n = grid.Shape.Counts?[direction] ?? Math.Pow(grid.Elements, 1.0 / grid.Dimensions);
            if (rough.Length > (expectsJumps ? Math.Max(MostRough * n, 2) : 0.5) * sample.Length / n)
            {
                long count = (long)rough.Length * grid.Elements / sample.Length;
                string about = sample.Length < grid.Elements ? "about " : "",
                    fix = captures ? "" : ", or shock_capturing.method = \"auto\" if it has a jump";
                return spots.First(rough, i =>
                    $"the mesh does not resolve the result in {about}{count} of {grid.Elements} elements, from {Fault.Describe(grid.Shape.Middle(rough[i]))}; use more elements{fix}."
                );
            }
        }

        return null;
    }

    /// <summary>
    /// A reaction that ignites within a captured jump faster than a wave crosses a subcell. The states inside the jump
    /// are not physical, so the front then moves at a speed of the mesh's making (LeVeque and Yee 1990).
    /// </summary>
    public string? UnresolvedReaction(double t)
    {
        if (
            operators.Traits is not { HasReaction: true, HasFlux: true, RunsDry: false }
            || operators.Guard is not { HasSubcells: true, FollowsFronts: false }
        )
        {
            return null;
        }

        Cube cube = spots.Grid.Cube;
        int[] elements = spots.Where(spots.WithNodes(MostNodes), element => shares[spots.Own(element)] >= 1);
        double[] weights = cube.Product(Array.ConvertAll(spots.Grid.Element.Weights, weight => weight / 2));
        double[] Mean(int element) => SpotCheck.Sum(cube.Nodes, node => weights[node], node => state(element, node));
        string? found = null;
        for (int direction = 0; direction < cube.Dimensions && found is null && elements.Length > 0; direction++)
        {
            Tape growth = Growth(t);
            double[][] before = spots.RowsAcross(elements, 2 * direction, (element, _) => Mean(element)),
                after = spots.RowsAcross(elements, 2 * direction + 1, (element, _) => Mean(element));
            found = spots.First(elements, i =>
            {
                double[] x = spots.Grid.Shape.Middle(elements[i]),
                    from = before[i].Length > 0 ? before[i] : Mean(elements[i]),
                    to = after[i].Length > 0 ? after[i] : Mean(elements[i]);
                Field spreads = operators.Guard.Ranges.Spreads;
                bool jumps = from.Where((value, c) => Math.Abs(to[c] - value) > ShockSensor.Onset * spreads[c]).Any();
                double fastest = Enumerable
                    .Range(0, StatesAcrossJump + 1)
                    .Max(j =>
                        growth.Value([.. from.Zip(to, (a, b) => double.Lerp(a, b, (double)j / StatesAcrossJump)), .. x])
                    );
                return jumps && fastest * spots.Width(elements[i], direction) / cube.Count > MostGrowth
                    ? Doubts.Text(
                        $"the reaction in the jump at {Fault.Describe(x)} has a length of {1 / fastest:G2}, which the mesh does not resolve, so the front may move at a wrong speed; refine until it settles."
                    )
                    : null;
            });
        }

        return found;
    }

    /// <summary>
    /// By element and variable: the root mean square of the highest modes of its lines along a direction. Below degree
    /// 3 those say little, and half of the mean jump to the next element must tell, unless materials may meet there.
    /// </summary>
    private double[][] Missing(int[] elements, int direction)
    {
        (Cube cube, int face) = (spots.Grid.Cube, 2 * direction + 1);
        double[] OverLines(Func<int, double[]> term) =>
            SpotCheck.Sum(cube.FacePoints, _ => 1.0 / cube.FacePoints, term);
        if (spots.Grid.Degree <= 2 && !operators.Traits.FluxJumpsInSpace)
        {
            double[] Trace(int element, int side) => OverLines(line => state(element, cube.FaceNode(side, line)));
            double[][] across = spots.RowsAcross(elements, face, Trace);
            return spots.Rows(elements, i =>
                [.. across[i].Zip(Trace(elements[i], face), (a, b) => Math.Abs(a - b) / 2)]
            );
        }

        double[] top = spots.Grid.Element.Mode(spots.Grid.Degree);
        double[] Squares(int element, int line) =>
            Array.ConvertAll(
                SpotCheck.Sum(cube.Count, j => top[j], j => state(element, cube.FaceNode(face, line, j))),
                mode => mode * mode
            );
        return spots.Rows(elements, i =>
            spots.Grid.Degree <= 2 ? [] : Array.ConvertAll(OverLines(line => Squares(elements[i], line)), Math.Sqrt)
        );
    }

    /// <summary>
    /// One over the way that the fastest wave goes while the source grows by a factor of e. Behind a switch, a decay
    /// ignites too.
    /// </summary>
    private Tape Growth(double t)
    {
        Law law = operators.Problem.Law;
        Expr[] u = Expr.Symbols(law.Size);
        Site at = Site.Symbolic(law.Dimensions) with { Time = t };
        Expr[] jacobian = new SourceFormula(law, operators.Traits).Jacobian(u, at);
        Expr rate = operators.Traits.HasSwitchingSource
            ? Expr.Sqrt(Blocks.SquareTrace(jacobian))
            : Expr.Build(law.Size, c => jacobian[c * (law.Size + 1)]).Aggregate(Expr.Larger);
        Expr speed = at.AlongAxes(along => [law.MaxSpeed(u, along)]).Aggregate(Expr.Larger);
        return new Tape([Expr.FiniteOrZero(rate / speed)], [.. u, .. at.Position]);
    }
}
