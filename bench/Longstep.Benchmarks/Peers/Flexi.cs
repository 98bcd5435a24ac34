using PureHDF;

namespace Longstep.Benchmarks;

/// <summary>Runs FLEXI, and writes and reads its states.</summary>
internal static class Flexi
{
    /// <summary>Of the texts in its files.</summary>
    public const int NameLength = 255;

    private const int Variables = 5;

    public static double StageSeconds(string output) => Child.Printed(output, "CALCULATION TIME PER STAGE/DOF");

    /// <param name="program">The build.</param>
    /// <param name="degree">Its degree.</param>
    /// <param name="mesh">The mesh.</param>
    /// <param name="end">The end time.</param>
    /// <param name="flow">The rest of its input file.</param>
    /// <param name="start">The conserved variables at the nodes, unless that file names an initial state.</param>
    public static (string Output, string Folder) Run(
        string program,
        int degree,
        FlexiMesh mesh,
        double end,
        string flow,
        double[]? start = null
    )
    {
        (string path, string folder) = (Peer.Program(program), Peer.NewFolder());
        mesh.Write(Path.Combine(folder, "mesh.h5"));
        File.WriteAllText(
            Path.Combine(folder, "run.ini"),
            $"""
            ProjectName = run
            MeshFile = mesh.h5
            useCurveds = T
            N = {degree}
            NAnalyze = {degree}
            SplitDG = PI
            IniRefState = 1
            RefState = (/1,0,0,0,1/)
            TEnd = {end}
            Analyze_dt = {end}
            {flow}

            """
        );
        if (start is null)
        {
            return (Child.Run(path, folder, "run.ini"), folder);
        }

        ulong count = (ulong)degree + 1;
        var state = new H5File
        {
            ["DG_Solution"] = new H5Dataset<double[]>(
                start,
                fileDims: [(ulong)mesh.Elements, count, count, count, Variables]
            ),
            Attributes =
            {
                ["NodeType"] = new[] { "GAUSS-LOBATTO".PadRight(NameLength) },
                ["Time"] = new[] { 0.0 },
                ["TIME"] = new int[8],
            },
        };
        state.Write(Path.Combine(folder, "start.h5"), new H5WriteOptions(DefaultStringLength: NameLength));
        return (Child.Run(path, folder, "run.ini", "start.h5"), folder);
    }

    /// <summary>The conserved variables at each node, in the last state of a run.</summary>
    public static double[][] LastState(string folder)
    {
        // FLEXI puts its input before the HDF5 data, where the reader does not look. So that is cut off, and the address
        // of their start is set to 0.
        const int BaseAddress = 24;
        byte[] bytes = File.ReadAllBytes(Directory.GetFiles(folder, "run_State_*.h5").Max(StringComparer.Ordinal)!);
        bytes = bytes[bytes.AsSpan().IndexOf([(byte)0x89, .. "HDF"u8])..];
        Array.Clear(bytes, BaseAddress, sizeof(long));
        using var file = H5File.Open(new MemoryStream(bytes));
        return [.. file.Dataset("DG_Solution").Read<double[]>().Chunk(Variables)];
    }
}
