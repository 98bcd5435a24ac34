namespace Longstep;

/// <summary>
/// In a kernel: collects a flux at the points of an element and at its two faces, and gives the weak form of -∂f/∂x on
/// [-1, 1] at the nodes.
/// </summary>
internal sealed class WeakDivergence(KernelBuilder k, Layout layout, int quadratureDegree)
{
    private readonly int variables = layout.Variables;

    // Folded as MirrorMatrix wants it, with the faces first and last.
    private readonly Tile fluxes = new(
        k,
        (quadratureDegree + 3) * layout.Variables,
        k.Unrolls && (quadratureDegree + 3) * layout.Variables <= Tile.MostInRegisters
    );

    public void SetMiddle(Position point, Expr[] flux) => fluxes.Write((point + 1) * variables, flux);

    public void SetPair(Position point, Position mirror, Expr[] low, Expr[] high)
    {
        for (int c = 0; c < variables; c++)
        {
            fluxes[(point + 1) * variables + c] = low[c] + high[c];
            fluxes[(mirror + 1) * variables + c] = low[c] - high[c];
        }
    }

    public void SetFaces(Expr[] left, Expr[] right) => SetPair(-1, quadratureDegree + 1, left, right);

    /// <summary>
    /// Hands over the result for each node and variable, after the inverse mass matrix of a cross-section if there is
    /// one.
    /// </summary>
    public void Apply(ILineMap? inverseMass, Action<Position, Position, Expr> result)
    {
        if (inverseMass is null)
        {
            Apply(result);
            return;
        }

        var weighted = NodeLine.Scratch(k, layout.Nodes, variables);
        Apply((node, c, value) => weighted[node, c] = value);
        inverseMass.Apply(k, weighted, (node, values) =>
        {
            for (int c = 0; c < variables; c++)
            {
                result(node, c, values[c]);
            }
        });
    }

    private void Apply(Action<Position, Position, Expr> result)
    {
        var matrix = new MirrorMatrix(layout.Element.Divergence(quadratureDegree), -1);
        k.For(0, variables, c =>
        {
            Expr[] flux = Expr.Build(matrix.Columns, j => fluxes[c + j * variables]);
            matrix.Apply(k, 1, (_, j) => flux[j], (i, rate) => result(i, c, rate[0]));
        });
    }
}
