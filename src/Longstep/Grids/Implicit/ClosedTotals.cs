namespace Longstep;

/// <summary>
/// Keeps the totals that nothing can change, such as the mass in a cavity. An iterative solve would miss them by its
/// tolerance, and no later step could tell.
/// </summary>
internal sealed unsafe class ClosedTotals
{
    // Relative to a variable's size: the noise with which the right-hand side is tried.
    private const double Noise = 1e-5;

    private readonly GridSpace space;
    private readonly GridProducts products;
    private readonly bool[] isClosed;
    private readonly double[] wanted,
        found;
    private readonly Field factors;
    private readonly Kernel<Arguments> shift;

    public ClosedTotals(GridSpace space, GridProducts products)
    {
        (this.space, this.products, isClosed, factors) = (space, products, new bool[space.Size], new Field(space.Size));
        (wanted, found) = (new double[2 * space.Size], new double[2 * space.Size]);
        shift = new(space.Team, "KeepTotals", (k, arguments) => k.ForRange(node =>
            {
                Expr[] values = space.Nodes(k, arguments.Values)[node];
                space.Nodes(k, arguments.Values)[node] = Expr.Build(space.Size, c =>
                    values[c] + k[arguments.Factors][c] * Expr.Abs(values[c])
                );
            }));
    }

    /// <summary>A state with noise, which any leak through a boundary or a source responds to.</summary>
    public void Disturb(Field state, Field result)
    {
        ulong seed = 1;
        for (int i = 0; i < state.Length; i++)
        {
            // Knuth's generator.
            seed = seed * 6364136223846793005 + 1442695040888963407;
            result[i] =
                state[i] + Noise * products.SizeOf(i / Lanes.Count % space.Size) * (seed / (double)ulong.MaxValue);
        }
    }

    /// <summary>Learns from the change that the noise made to the rate.</summary>
    public void Find(Field response, double cflRate)
    {
        products.Means(response, found);
        for (int c = 0; c < space.Size; c++)
        {
            isClosed[c] = Math.Abs(found[c]) <= RoundOff.OfValue * cflRate * products.SizeOf(c);
        }
    }

    /// <summary>
    /// The solution of (I - h J) x = b has the closed totals of b, but for what rounding has put there.
    /// </summary>
    public void Note(Field known, double cfl)
    {
        products.Means(known, wanted);
        for (int c = 0; c < space.Size; c++)
        {
            wanted[c] = Math.Abs(wanted[c]) <= RoundOff.OfValue * cfl * products.SizeOf(c) ? 0 : wanted[c];
        }
    }

    /// <summary>Moves each value in proportion to its magnitude, so what the solve left alone stays so.</summary>
    public void Restore(Field solution)
    {
        products.Means(solution, found);
        for (int c = 0; c < space.Size; c++)
        {
            factors[c] = isClosed[c] && found[space.Size + c] > 0 ? (wanted[c] - found[c]) / found[space.Size + c] : 0;
        }

        shift.Run(space.Team, space.Layout.Blocks * space.Cube.Nodes, new() { Values = solution, Factors = factors });
    }

    private struct Arguments
    {
        public required Vectors Values;
        public required Numbers Factors;
    }
}
