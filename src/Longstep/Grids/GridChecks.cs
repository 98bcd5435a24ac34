namespace Longstep;

/// <summary>Refuses a problem on a grid that cannot have a right answer, or that does not fit in memory.</summary>
internal static class GridChecks
{
    // Relative to a face's size: how far its partner may be from a shifted copy of it.
    private const double MostMisfit = 1e-6;

    private const int HyperbolicitySamples = 50;

    /// <summary>Estimates a process's memory from above, before any of it is allocated.</summary>
    public static void Memory(Problem problem)
    {
        // Counted from the fields of the operators, the integrator, the subcells and a snapshot, in states and in
        // numbers for each element.
        const double FixedBytes = 5e7,
            States = 6,
            SubcellStates = 2,
            ElementNumbers = 60,
            PartitionBytes = 120;
        (Grid grid, Cube cube, int size) = (problem.Grid, problem.Grid.Cube, problem.Law.Size);
        var traits = new LawTraits(problem.Law);
        bool captures = problem.ShockCapturing.Method == ShockMethod.Auto;
        double faceStates = (double)cube.Faces / cube.Count;
        double states =
            States + (captures ? SubcellStates + faceStates : 0) + (traits.HasDiffusion ? 2 + faceStates : 0);
        TimeSettings time = problem.Time;
        bool isImplicit =
            time.Residual is not null || !(time.IsExplicit || time.Method is Method.Auto or Method.ImexLines);
        states += isImplicit ? ImplicitNumbers(cube, size) / size : 0;
        double metrics =
            cube.Dimensions
            + 1
            + (grid.Shape.Axes is null ? cube.Dimensions * cube.Dimensions + 2 : 0)
            + (problem.Law.AreaAt is null ? 0 : cube.Dimensions + 3);
        ProcessGroup processes = problem.Processes ?? ProcessGroup.Alone;
        double elements = grid.Elements / processes.Count + Lanes.Count;
        double bytes =
            FixedBytes
            + sizeof(double)
                * elements
                * (cube.Nodes * (states * size + (captures ? 2 : 1) * metrics) + ElementNumbers);
        bytes = processes.OnThisMachine * Math.Max(bytes, grid.Shape.Axes is null ? PartitionBytes * grid.Elements : 0);
        double largest =
            elements * cube.Nodes * Math.Max(size * Math.Max(faceStates, 1), grid.Shape.Axes is null ? 2 * metrics : 0);
        MemoryLimit.Require(bytes, largest, "fewer elements, a lower degree or more machines");
    }

    /// <summary>For each node: the factors of all directions, the basis of GMRES, and the fields of SDC.</summary>
    public static double ImplicitNumbers(Cube cube, int size)
    {
        const int Fields = 2 * GridKrylov.Restart + 30;
        double factors = Math.Pow(LineElimination.Order(cube.Count, isClosed: true) * size, 2) / cube.Count;
        return cube.Dimensions * (factors + LineNode.Items(cube.Dimensions)) + Fields * size;
    }

    /// <summary>
    /// Whether every process has room for so many more numbers at each node, with half of its memory to spare.
    /// </summary>
    public static bool HasRoom(GridSpace space, double numbers)
    {
        double bytes = sizeof(double) * numbers * space.Layout.Count * space.Cube.Nodes * space.Processes.OnThisMachine;
        Span<double> part = [bytes / MemoryLimit.Available];
        space.Processes.Max(part);
        return part[0] <= 0.5;
    }

    /// <summary>Refuses the settings that only the paper's operators have.</summary>
    public static void Settings(Problem problem)
    {
        TimeSettings time = problem.Time;
        InputException.Require(
            problem.ShockCapturing.Method != ShockMethod.PerssonPeraire,
            "shock_capturing.method",
            $"persson-peraire works in one dimension only, on the line's operators; choose auto or none."
        );
        InputException.Require(
            problem.Solver != LinearSolver.Pcg || time.IsExplicit,
            "time.solver",
            $"pcg works in one dimension only, on the line's operators; choose direct or fgmres."
        );
        InputException.Require(
            problem.Operator != ImplicitOperator.Newton
                || time.Method is Method.SdcSi or Method.Auto or Method.ImexLines
                || time.IsExplicit,
            "time.operator",
            $"newton needs time.method = \"sdc-si\"; choose that, or another operator."
        );
    }

    /// <summary>A periodic face needs a periodic partner that is a shifted copy of it, with the same cross-section.</summary>
    public static void Periodicity(GridLayout layout, BoundaryRule?[] rules, Func<double[], double>? area)
    {
        (Grid grid, Cube cube) = (layout.Grid, layout.Cube);
        for (int place = 0; place < layout.Count && layout.HasPeriodicFaces; place++)
        {
            int element = layout.ElementAt(place);
            for (int face = 0; face < cube.Faces; face++)
            {
                FaceLink link = grid.Shape.Link(element, face);
                if (link.Boundary < 0 || rules[link.Boundary] is not null)
                {
                    continue;
                }

                string name = grid.Boundaries[link.Boundary],
                    key = "boundary." + name;
                InputException.Require(
                    link.Element >= 0,
                    key,
                    $"{key} is not set, and the mesh does not pair it with another; give it a kind, or set boundary.default."
                );
                int partner = grid.Shape.Link(link.Element, link.Face).Boundary;
                InputException.Require(
                    rules[partner] is null,
                    key,
                    $"{key} is periodic but boundary.{grid.Boundaries[partner]} is not; make both periodic, or neither."
                );
                InputException.Require(
                    area is null || HasOneArea(grid, element, face, link, area),
                    "equation.area",
                    $"equation.area differs between {key} and its periodic partner, and the grid operators need it continuous there; make it periodic."
                );
                if (grid.Shape.Axes is null && !IsShifted(grid, element, face, link))
                {
                    string where = Fault.Describe(grid.Place(element, [0]));
                    throw new InputException(
                        $"{key} is periodic, but near {where} it is no shifted copy of boundary.{grid.Boundaries[partner]}; bend both alike, or give them another kind.",
                        grid.Shape.Key
                    );
                }
            }
        }
    }

    /// <summary>Looks at some nodes of the initial state.</summary>
    public static void Hyperbolicity(GridSpace space, Field state)
    {
        IEnumerable<int> sampled = space.Layout.Part.Elements.Where(element =>
            element % (space.Grid.Elements / HyperbolicitySamples + 1) == 0
        );
        foreach (int place in sampled.Select(space.Layout.PlaceOf))
        {
            double[] x = space.Grid.InnerNodes(space.Layout.ElementAt(place))[..space.Dimensions];
            if (
                space.Law.NotHyperbolic(GridLayout.Read(state, place, space.Stride).AsSpan(0, space.Size), x, 0) is
                { } cause
            )
            {
                throw new InputException($"in the initial state at {Fault.Describe(x)}, {cause}", "initial");
            }
        }
    }

    private static bool HasOneArea(Grid grid, int element, int face, FaceLink link, Func<double[], double> area)
    {
        Cube cube = grid.Cube;
        double[] Areas(int of) => [.. grid.Nodes(of).Chunk(grid.Dimensions).Select(area)];
        (double[] own, double[] other) = (Areas(element), Areas(link.Element));
        double Step(int point) =>
            own[cube.FaceNode(face, point)] - other[cube.FaceNode(link.Face, cube.Turned(point, link.Turn))];
        return !Enumerable.Range(0, cube.FacePoints).Any(point => Math.Abs(Step(point)) > MostMisfit * own.Max());
    }

    private static bool IsShifted(Grid grid, int element, int face, FaceLink link)
    {
        (Cube cube, int dimensions) = (grid.Cube, grid.Dimensions);
        (double[] own, double[] other) = (grid.Nodes(element), grid.Nodes(link.Element));
        (double size, double misfit) = (0, 0);
        for (int i = 0; i < cube.FacePoints * dimensions; i++)
        {
            (int point, int axis) = Math.DivRem(i, dimensions);
            double Own(int at) => own[cube.FaceNode(face, at) * dimensions + axis];
            double Other(int at) => other[cube.FaceNode(link.Face, cube.Turned(at, link.Turn)) * dimensions + axis];
            size = Math.Max(size, Math.Abs(Own(point) - Own(0)));
            misfit = Math.Max(misfit, Math.Abs(Own(point) - Own(0) - (Other(point) - Other(0))));
        }

        return misfit <= MostMisfit * size;
    }
}
