using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>A matrix in LAPACK's band storage, as narrow as its entries allow, solved by OpenBLAS.</summary>
internal sealed unsafe partial class BandMatrix
{
    private const string OpenBlas = "libopenblas.so.0";

    private readonly Field entries,
        factors;
    private readonly int[] pivots;
    private readonly int order,
        rows;

    public BandMatrix(double[][] columns)
    {
        order = columns.Length;
        Lower = columns.Select((column, j) => Array.FindLastIndex(column, entry => entry != 0) - j).Max();
        Upper = columns.Select((column, j) => j - Array.FindIndex(column, entry => entry != 0)).Max();
        rows = 2 * Lower + Upper + 1;
        (entries, factors, pivots) = (new Field(rows * order), new Field(rows * order), new int[order]);
        for (int j = 0; j < order; j++)
        {
            for (int i = Math.Max(0, j - Upper); i <= Math.Min(order - 1, j + Lower); i++)
            {
                entries[j * rows + Lower + Upper + i - j] = columns[j][i];
            }
        }
    }

    public static string Library =>
        $"{string.Join(' ', Marshal.PtrToStringUTF8(Configuration())!.Split(' ')[..2])} with its {Marshal.PtrToStringUTF8(CoreName())} kernels";

    public int Lower { get; }

    public int Upper { get; }

    /// <summary>Restores the entries, which <see cref="Factor"/> overwrites.</summary>
    public void Assemble() => entries.Span.CopyTo(factors.Span);

    public void Factor()
    {
        Dgbtrf(order, order, Lower, Upper, factors.Pointer, rows, pivots, out int status);
        if (status != 0)
        {
            throw new WrongAnswerException($"dgbtrf ended with the code {status}");
        }
    }

    public void Solve(Field b) =>
        Dgbtrs((byte)'N', order, Lower, Upper, 1, factors.Pointer, rows, pivots, b.Pointer, order, out _, 1);

    [LibraryImport(OpenBlas, EntryPoint = "dgbtrf_")]
    private static partial void Dgbtrf(
        in int m,
        in int n,
        in int lower,
        in int upper,
        double* band,
        in int rows,
        Span<int> pivots,
        out int status
    );

    [LibraryImport(OpenBlas, EntryPoint = "dgbtrs_")]
    private static partial void Dgbtrs(
        in byte transpose,
        in int n,
        in int lower,
        in int upper,
        in int count,
        double* band,
        in int rows,
        Span<int> pivots,
        double* b,
        in int length,
        out int status,
        nint letters
    );

    [LibraryImport(OpenBlas, EntryPoint = "openblas_get_corename")]
    private static partial nint CoreName();

    [LibraryImport(OpenBlas, EntryPoint = "openblas_get_config")]
    private static partial nint Configuration();
}
