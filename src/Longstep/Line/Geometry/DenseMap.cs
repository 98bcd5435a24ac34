namespace Longstep;

/// <summary>A map whose matrix, stored row by row, differs from element to element.</summary>
internal sealed class DenseMap(Address matrix, int rows) : ILineMap
{
    public void Apply(KernelBuilder k, NodeLine input, Action<Position, Expr[]> point) =>
        k.Sized(KernelBuilder.Looped, () =>
        {
            var copy = NodeLine.Scratch(k, input.Count, input.Items);
            k.For(0, input.Count, column => copy[column] = input[column]);
            k.For(0, rows, row => point(row, k.Fold(0, input.Count, Blocks.Zeros(input.Items), (column, sums) =>
                    {
                        Expr entry = matrix[row * input.Count + column];
                        return Expr.Build(sums.Length, item => sums[item] + entry * copy[column, item]);
                    })));
        });
}

/// <summary>The map that changes nothing.</summary>
internal sealed class IdentityMap : ILineMap
{
    public void Apply(KernelBuilder k, NodeLine input, Action<Position, Expr[]> point) =>
        k.For(0, input.Count, i => point(i, input[i]));
}
