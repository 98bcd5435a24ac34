namespace Longstep.Benchmarks;

/// <summary>Long steps on a wall-resolved flow, against the better of FLEXI's explicit and implicit methods.</summary>
internal static class FlexiWallRows
{
    private const int Degree = 3,
        Aspect = 100;

    // Of the mesh's error.
    private const double MostError = 1.1;

    // The fastest of each kind that a search found. The explicit one fails at CFLscale = 1.85.
    private static readonly (string Name, string Lines)[] Methods =
    [
        ("niegemannrk4-14 at CFLscale 1.7", "TimeDiscMethod = niegemannrk4-14\nCFLscale = 1.7\nDFLscale = 1.7"),
        (
            "esdirk2-3 at CFLscale 80",
            """
            TimeDiscMethod = esdirk2-3
            CFLscale = 80
            DFLscale = 1e9
            EpsNewton = 1e-2
            EisenstatWalker = T
            PrecondIter = 1000
            """
        ),
    ];

    public static void Measure(Report report)
    {
        GridProblem problem = LongStepProblems.WallFlow(3, Aspect);
        (Measure ours, double meshError, GridSolution reference) = LongStepRows.LongSteps(problem);
        FlexiMesh mesh = FlexiMesh.Box(LongStepProblems.WallEdges(3, Aspect)) with { HasWalls = true };
        var law = new PointwiseLaw(problem.Law);

        // Both sides number the elements of a box, and their nodes, along x first.
        double[][] nodes =
        [
            .. Enumerable.Range(0, mesh.Elements).SelectMany(element => problem.Grid.InnerNodes(element)).Chunk(3),
        ];
        double[] start = [.. nodes.SelectMany(x => law.ToConserved.Evaluate(problem.Initial(x)))];
        Measure Theirs((string Name, string Lines) method)
        {
            (string output, string folder) = Run(problem, mesh, method.Lines, start);
            double[][] end = Array.ConvertAll(Flexi.LastState(folder), u => law.ToPrimitive.Evaluate(u));
            double error = LongStepRows.Distance(AsSolution(problem, nodes, end), reference);
            return new(
                Child.Printed(output, "FLEXI FINISHED!!") - Child.Printed(output, "INITIALIZATION DONE!"),
                WrongAnswerException.Check(error, MostError * meshError, $"FLEXI's {method.Name}"),
                $"{Child.Printed(output, "#Timesteps")} steps of {method.Name}"
            );
        }

        Measure[] theirs = [.. Methods.Select(Theirs).OrderBy(side => side.Amount)];
        report.Add(
            new Row(
                $"A wall-bounded flow in 3D, elements {Aspect} times as long as thick",
                "FLEXI",
                20,
                ours,
                theirs[0]
            )
        );
        report.Note($"On the wall-bounded flow, FLEXI's {theirs[1].Settings} take {Table.Duration(theirs[1].Amount)}.");
    }

    private static (string Output, string Folder) Run(
        GridProblem problem,
        FlexiMesh mesh,
        string method,
        double[] start
    ) =>
        Flexi.Run(
            "flexi-viscous-3",
            Degree,
            mesh,
            problem.Time.End,
            $"""
            IniExactFunc = 1
            Mu0 = {LongStepProblems.WallViscosity}
            Pr = 0.75
            R = 287.28
            Riemann = Roe
            {method}
            """,
            start
        );

    /// <summary>FLEXI's state as a solution of ours, so that one rule measures both errors.</summary>
    private static GridSolution AsSolution(GridProblem problem, double[][] nodes, double[][] state)
    {
        Dictionary<(double, double, double), double[]> values = nodes
            .Zip(state)
            .ToDictionary(node => (node.First[0], node.First[1], node.First[2]), node => node.Second);
        using var start = new GridSimulation(
            problem with
            {
                Initial = x => values[(x[0], x[1], x[2])],
                ShockCapturing = new() { Method = ShockMethod.None },
            }
        );
        return start.Snapshot();
    }
}
