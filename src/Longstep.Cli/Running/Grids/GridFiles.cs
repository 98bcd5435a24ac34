namespace Longstep.Cli;

/// <summary>The files that follow from the stored state of a run in two or three dimensions.</summary>
internal static class GridFiles
{
    public const int MostCsvNodes = 2_000_000;

    private const string Integrals = "integrals.csv",
        Forces = "forces.csv",
        AverageCsv = "average.csv",
        AverageVtu = "average.vtu";

    public static bool FitsCsv(Longstep.Grid grid) => grid.NodeCount <= MostCsvNodes;

    /// <summary>What a run of this case may replace, besides the files that every run has.</summary>
    public static IEnumerable<string> Names(OutputFolder folder, Case source) =>
        [
            .. source.GridProblem!.Integrals.Count > 0 ? [Integrals] : Array.Empty<string>(),
            .. source.Forces.Count > 0 ? [Forces, .. SurfaceNames(source)] : Array.Empty<string>(),
            .. source.AverageFrom is not null ? [AverageCsv, AverageVtu] : Array.Empty<string>(),
            // The start and the end are snapshots too.
            .. VtkSeries.Names(VtkStem(true), source.OutputTimes.Count + 2),
            .. VtkSeries.Names(VtkStem(false), source.OutputTimes.Count + 2),
        ];

    public static void Write(RunFiles files, GridSummary summary, bool draws)
    {
        bool isDone = summary.Status == RunStatus.Done;
        WriteState(files, RunFolder.Csv(isDone), summary.Solution);
        files.WriteProbes(summary);
        if (isDone)
        {
            WriteHistory(files, Integrals, ResultLayout.StepIntegrals);
            WriteHistory(files, Forces, ResultLayout.StepForces);
            WriteSurfaces(files, summary.Run);
            if (summary.Run.Simulation.Average() is { } average)
            {
                WriteState(files, AverageCsv, average);
                files.WriteShared(AverageVtu, file => VtuFile.Of(average).Write(file));
            }
        }

        files.WriteVtk(VtkStem(isDone), summary.Solution.Part, summary.Law);
        if (draws)
        {
            SharedPixels.Draw(summary.Solution, summary.Run.View, () =>
                files.Draw(isDone, () => GridPicture.Png(summary), () => GridReport.Page(summary, files.Stored))
            );
        }
    }

    private static string VtkStem(bool isDone) => Path.GetFileNameWithoutExtension(RunFolder.Csv(isDone));

    private static void WriteState(RunFiles files, string name, GridSolution solution)
    {
        (Longstep.Grid grid, Law law) = (solution.Problem.Grid, solution.Problem.Law);
        if (FitsCsv(grid))
        {
            double[][] columns = [.. GridSolution.CoordinatesOf(solution.Grid), .. solution.Values];
            columns = Array.ConvertAll(columns, own => solution.Part.Slabs.FromOwners(own, grid.Cube.Nodes));
            files.WriteSharedCsv(name, csv =>
            {
                if (solution.Part.Processes.IsFirst)
                {
                    csv.Row([.. Law.AxisNames[..grid.Dimensions], .. law.Variables]);
                }

                csv.Columns(columns);
            });
        }
    }

    private static void WriteHistory(RunFiles files, string name, string table)
    {
        if (files.Stored.File.Has(table))
        {
            files.WriteCsv(name, csv => HistoryTable.Write(csv, files.Stored, table));
        }
    }

    private static void WriteSurfaces(RunFiles files, RecordedGrid run)
    {
        foreach ((string boundary, string name) in run.Source.Forces.Zip(SurfaceNames(run.Source)))
        {
            (string[] columns, double[][] rows) = run.Simulation.Measures.Surface(boundary);
            files.WriteCsv(name, csv =>
            {
                csv.Row(columns);
                Array.ForEach(rows, row => csv.Numbers(row));
            });
        }
    }

    /// <summary>
    /// A mesh file may give a boundary any name, and some systems tell no letter case in that of a file.
    /// </summary>
    private static IEnumerable<string> SurfaceNames(Case source)
    {
        const int MostLetters = 60;
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (string boundary in source.Forces)
        {
            string plain = string.Concat(
                boundary
                    .Take(MostLetters)
                    .Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_')
            );
            string name = plain;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = $"{plain}-{copy}";
            }

            yield return $"surface-{name}.csv";
        }
    }
}
