namespace Longstep;

/// <summary>
/// An element's share of the matrix of I - h L, weighted by the reference element's weights. It couples the element's nodes, 0 to P,
/// and the two that face them, -1 and P + 1. Each entry is a fixed combination of the node matrices and the two face penalties.
/// </summary>
internal sealed class ElementMatrix
{
    private readonly FrozenOperator frozen;
    private readonly int[] nodes;
    private readonly double[] combinations, masses, advections, upwindings, crossings;
    private readonly int n, terms;

    /// <param name="layout">The layout.</param>
    /// <param name="frozen">The coefficients.</param>
    /// <param name="nodes">The nodes that the rows and columns stand for.</param>
    /// <param name="penaltyShare">How much of each face's penalty is this element's.</param>
    public ElementMatrix(Layout layout, FrozenOperator frozen, int[] nodes, double penaltyShare)
    {
        (this.frozen, this.nodes, n, terms) = (frozen, nodes, layout.Nodes, layout.Nodes + 2);
        (double[][] derivative, double[] weights) = (layout.Element.Derivative, layout.Element.Weights);
        bool IsOwn(int node) => node >= 0 && node < n;
        double Slope(int at, int node) => IsOwn(node) ? derivative[at][node] : 0;
        double Jump(int at, int node) => (node == at - 1 ? 1 : 0) - (node == at ? 1 : 0);
        (combinations, masses) = (new double[nodes.Length * nodes.Length * terms], new double[nodes.Length * nodes.Length]);
        (advections, upwindings, crossings) = (new double[masses.Length], new double[masses.Length], new double[masses.Length]);
        Coefficients = Field.OfAddresses(frozen.Matrices, frozen.Penalties, frozen.Reactions, frozen.Transport?.Nodal, frozen.Transport?.Faces, frozen.Transport?.Viscous);
        for (int entry = 0; entry < masses.Length; entry++)
        {
            (int i, int j) = (nodes[entry / nodes.Length], nodes[entry % nodes.Length]);
            Span<double> row = combinations.AsSpan(entry * terms, terms);
            for (int q = 0; q < n; q++)
            {
                row[q] = weights[q] * Slope(q, i) * Slope(q, j);
            }

            row[0] -= (Slope(0, i) * Jump(0, j) + Jump(0, i) * Slope(0, j)) / 2;
            row[n - 1] -= (Slope(n - 1, i) * Jump(n, j) + Jump(n, i) * Slope(n - 1, j)) / 2;
            (row[n], row[n + 1]) = (penaltyShare * Jump(0, i) * Jump(0, j), penaltyShare * Jump(n, i) * Jump(n, j));
            masses[entry] = i == j && IsOwn(i) ? weights[i] : 0;
            advections[entry] = IsOwn(j) ? -weights[j] * Slope(j, i) : 0;
            upwindings[entry] = i == 0 && j <= 0 ? -1 : i == n - 1 && j >= n - 1 ? 1 : 0;
            crossings[entry] = j == 0 ? -Jump(0, i) / 2 : j == n - 1 ? -Jump(n, i) / 2 : 0;
        }
    }

    public int OperationsPerEntry => n;

    /// <summary>The fields of the frozen operator, as one argument.</summary>
    public Field Coefficients { get; }

    /// <summary>Takes <see cref="Coefficients"/> and h as the kernel's next arguments, and gives the matrix of a block.</summary>
    public Func<Position, BlockGeometry, BlockRows> Declare(KernelBuilder k)
    {
        Address fields = k.Numbers(), matrices = fields.Follow(0), penalties = fields.Follow(1), reactions = fields.Follow(2);
        Expr h = k.Number();
        (int size, int entries) = (frozen.BlockSize, frozen.Entries);
        Address combination = k.Table(combinations), mass = k.Table(masses);
        Address identity = k.Table([.. Enumerable.Range(0, entries).Select(i => i % (size + 1) == 0 ? 1.0 : 0)]);
        return (block, geometry) =>
        {
            Expr faceFactor = k.Pin(h * geometry.Scale), nodeFactor = k.Pin(faceFactor * geometry.Scale);
            var scaled = new Tile(k, terms * entries, inRegisters: size == 1 && terms <= Tile.MostInRegisters);
            Address own = matrices + block * (n * entries), faces = penalties + block * entries;
            k.Sized(size == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped, () =>
            {
                k.For(0, n * entries, i => scaled[i] = nodeFactor * own[i]);
                k.For(0, 2 * entries, i => scaled[i + n * entries] = faceFactor * faces[i]);
            });

            // I - h J by row of the matrix; the facing nodes have no mass, so theirs is never used.
            Address? diagonal = frozen.Reactions is null ? null : k.Scratch(nodes.Length * entries);
            for (int row = 0; row < nodes.Length && diagonal is not null; row++)
            {
                Address jacobian = reactions + (block * n + Math.Clamp(nodes[row], 0, n - 1)) * entries, target = diagonal + row * entries;
                k.Sized(size == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped, () => k.For(0, entries, i => target[i] = identity[i] - h * jacobian[i]));
            }

            Address? columns = frozen.Transport is null ? null : TransportByColumn(k, fields, block, faceFactor);
            Address[] tables = columns is null ? [] : [k.Table(advections), k.Table(upwindings), k.Table(crossings)];
            return (i, j, firstRow, rows) =>
            {
                Position entry = i * nodes.Length + j, first = firstRow * size;
                Expr weight = mass[entry];
                Expr[] sums = Expr.Build(rows * size, e => weight * (diagonal is null ? identity[first + e] : diagonal[i * entries + first + e]));
                for (int part = 0; part < tables.Length; part++)
                {
                    (Expr share, Address column) = (tables[part][entry], columns! + (j * 3 + part) * entries + first);
                    sums = k.Pin(Expr.Build(sums.Length, e => sums[e] + share * column[e]));
                }

                k.Sized(size == 1 ? KernelBuilder.Unrolled : 12 * terms * sums.Length, () => sums = k.Fold(0, terms, sums, (term, partial) =>
                {
                    Expr share = combination[entry * terms + term];
                    return Expr.Build(partial.Length, e => partial[e] + share * scaled[term * entries + first + e]);
                }));
                return sums;
            };
        };
    }

    /// <summary>The first-order terms depend only on the column: the flux at its node, the Riemann flux that it enters, and its diffusive flux on a face.</summary>
    private Address TransportByColumn(KernelBuilder k, Address fields, Position block, Expr factor)
    {
        int entries = frozen.Entries;
        Address columns = k.Scratch(nodes.Length * 3 * entries), nodal = fields.Follow(3) + block * (n * entries);
        Address faces = fields.Follow(4) + block * (2 * entries), viscous = fields.Follow(5) + block * (n * entries);
        k.Sized(entries == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped, () => k.For(0, entries, e =>
        {
            for (int column = 0; column < nodes.Length; column++)
            {
                int node = Math.Clamp(nodes[column], 0, n - 1), face = nodes[column] <= 0 ? nodes[column] + 1 : nodes[column] < n ? 2 : 3;
                columns[e + column * 3 * entries] = factor * nodal[e + node * entries];
                columns[e + (column * 3 + 1) * entries] = factor * faces[e + face * entries];
                columns[e + (column * 3 + 2) * entries] = factor * viscous[e + node * entries];
            }
        }));
        return columns;
    }
}
