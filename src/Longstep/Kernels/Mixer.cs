namespace Longstep;

/// <summary>Linear combinations of fields of one length, in a single pass. A result may be one of the terms.</summary>
internal sealed unsafe class Mixer(Team team, int length)
{
    private const int MostFields = 36,
        MostWeightsInRegisters = 12;

    private static readonly Kernel<Arguments>?[] Kernels = new Kernel<Arguments>?[MostFields * MostFields];

    private readonly int vectors = Lanes.Cover(length);

    public void Copy(Field result, Field a) => Mix([result], [a], [1]);

    /// <summary>result = a + beta b.</summary>
    public void Add(Field result, Field a, double beta, Field b) => Mix([result], [a, b], [1, beta]);

    /// <summary>Each result is the sum of the terms, weighted by its row of <paramref name="weights"/>.</summary>
    public void Mix(ReadOnlySpan<Field> results, ReadOnlySpan<Field> terms, ReadOnlySpan<double> weights)
    {
        double** fields = stackalloc double*[results.Length + terms.Length];
        for (int i = 0; i < results.Length; i++)
        {
            fields[i] = results[i].Pointer;
        }

        for (int i = 0; i < terms.Length; i++)
        {
            fields[results.Length + i] = terms[i].Pointer;
        }

        Kernel<Arguments> kernel = Kernels[results.Length * MostFields + terms.Length] ??= Build(
            results.Length,
            terms.Length
        );
        fixed (double* matrix = weights[..(results.Length * terms.Length)])
        {
            kernel.Run(team, vectors, new() { Fields = (double*)fields, Weights = matrix });
        }
    }

    private Kernel<Arguments> Build(int resultCount, int termCount) => new(team, "Mix", (k, arguments) =>
        {
            Address weights = k[arguments.Weights];
            Address[] fields =
            [
                .. Enumerable.Range(0, resultCount + termCount).Select(i => k[arguments.Fields].Follow(i)),
            ];
            Expr[]? inRegisters =
                resultCount * termCount <= MostWeightsInRegisters ? weights.Read(0, resultCount * termCount) : null;
            k.ForRange(i =>
            {
                Expr[] sums = k.Fold(0, termCount, Expr.Build(resultCount, _ => 0), (j, partial) =>
                {
                    Expr term = fields[resultCount + j.Constant][i];
                    return Expr.Build(resultCount, r =>
                        partial[r] + term * (inRegisters?[r * termCount + j.Constant] ?? weights[j + r * termCount])
                    );
                });
                for (int r = 0; r < resultCount; r++)
                {
                    fields[r][i] = sums[r];
                }
            });
        });

    private struct Arguments
    {
        /// <summary>The addresses of the results and then of the terms, and the weights row by row.</summary>
        public required Numbers Fields,
            Weights;
    }
}
