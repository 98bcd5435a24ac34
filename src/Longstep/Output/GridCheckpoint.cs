namespace Longstep;

/// <summary>
/// Keeps the state of a <see cref="GridSimulation"/> in a file, from which any number of processes can go on. All that
/// share the run call these together, and each writes or reads its own part.
/// </summary>
public static class GridCheckpoint
{
    /// <summary>Writes the file. One that is there stays until the new one is whole and on the disk.</summary>
    /// <exception cref="IOException">Some process cannot write.</exception>
    public static void Save(GridSimulation simulation, string path)
    {
        (ProcessGroup processes, string draft) = (simulation.Processes, path + ".draft");
        StoredState.RequireRoom(simulation.Problem.Grid);
        processes.Together(() => DiskError.Guard(path, () =>
            {
                using (
                    FileStream? stream = processes.IsFirst
                        ? new FileStream(draft, FileMode.Create, FileAccess.ReadWrite, FileShare.ReadWrite)
                        : null
                )
                {
                    using var shared = new SharedFile(processes, stream, draft, path);
                    var file = new Hdf5Writer(shared);
                    StoredState.Add(file, simulation);
                    file.Begin();
                    file.Finish();
                    shared.Flush(durable: true);
                    if (stream is null)
                    {
                        return;
                    }

                    DiskSync.File(stream);
                }

                File.Move(draft, path, overwrite: true);
                DiskSync.Folder(Path.GetDirectoryName(Path.GetFullPath(path))!);
            }));
    }

    /// <summary>Goes on from such a file, or from the tool's checkpoint of the same problem.</summary>
    /// <exception cref="InputException">
    /// The file is missing or corrupted, or its state is not one of this problem.
    /// </exception>
    public static GridSimulation Resume(GridProblem problem, string path, int threads = 0)
    {
        ProcessGroup processes = problem.Processes ?? ProcessGroup.World;
        StoredState.RequireRoom(problem.Grid);

        // The first checks the file before the others read it.
        using Hdf5Reader? first = processes.Together(() => processes.IsFirst ? new Hdf5Reader(path) : null);
        using Hdf5Reader? other = processes.Together(() =>
            processes.IsFirst ? null : new Hdf5Reader(path, isChecked: true)
        );
        return new GridSimulation(problem, threads, complete => StoredState.Read(first ?? other!, complete));
    }
}
