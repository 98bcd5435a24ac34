namespace Longstep;

/// <summary>
/// An element's part of the matrix of I - h L, weighted by the reference element's weights. It couples the element's
/// nodes, 0 to P, and the two that face them, -1 and P + 1. Each entry is a fixed combination of the node matrices and
/// the two face penalties.
/// </summary>
internal sealed class ElementMatrix
{
    // The places of the frozen operator's fields in Coefficients. The column terms follow, with two each.
    private const int MatricesPlace = 0,
        PenaltiesPlace = 1,
        ReactionsPlace = 2,
        MassPlace = 3,
        SharesPlace = 4,
        FirstTermPlace = 5;

    private readonly FrozenOperator frozen;
    private readonly ReferenceElement element;
    private readonly List<ColumnTerm> columnTerms;
    private readonly bool hasSection;
    private readonly int[] nodes;
    private readonly double penaltyPart;
    private readonly int count,
        entries;

    /// <param name="space">The discretization.</param>
    /// <param name="frozen">The coefficients.</param>
    /// <param name="nodes">The nodes that the rows and columns stand for.</param>
    /// <param name="penaltyPart">How much of each face's penalty is this element's.</param>
    public ElementMatrix(Discretization space, FrozenOperator frozen, int[] nodes, double penaltyPart)
    {
        (this.frozen, this.nodes, this.penaltyPart) = (frozen, nodes, penaltyPart);
        (element, count, entries) = (space.Layout.Element, space.Layout.Nodes, frozen.Entries);
        hasSection = space.Section is not null;
        columnTerms = frozen.Transport?.Terms ?? [];
        Coefficients = Field.OfAddresses([
            frozen.Matrices,
            frozen.Penalties,
            frozen.Reactions,
            space.Section?.Mass,
            frozen.Transport?.Shares,
            .. columnTerms.SelectMany(term => new[] { term.Values, term.ByElement }),
        ]);
    }

    public int OperationsPerEntry => count;

    /// <summary>The fields of the frozen operator, as one argument.</summary>
    public Field Coefficients { get; }

    /// <summary>The node matrices, then the two penalties.</summary>
    private int Terms => count + 2;

    /// <summary>Short loops over a block's entries are written out only for a scalar.</summary>
    private int BlockLoop => entries == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped;

    /// <summary>In a kernel: the matrix of a block, from <see cref="Coefficients"/> and h.</summary>
    public BlockRows Rows(KernelBuilder k, ElementBlock block, Address fields, Expr h)
    {
        int size = frozen.BlockSize;
        Expr faceFactor = k.Pin(h * block.Geometry.Scale);
        Tile scaled = ScaledCoefficients(k, block, fields, faceFactor);
        Address identity = k.Table(entries, entry => entry % (size + 1) == 0 ? 1 : 0);
        Address? diagonals = frozen.Reactions is null ? null : Diagonals(k, block, fields, h, identity);
        Address masses = hasSection
            ? ByElement(k, block, fields.Follow(MassPlace), (row, column) =>
                IsOwn(row) && IsOwn(column) ? element.Weights[row] : 0
            )
            : Table(k, (row, column) => row == column && IsOwn(row) ? element.Weights[row] : 0);
        Address columns = ColumnBlocks(k, block, fields, faceFactor);
        Address[] patterns =
        [
            .. columnTerms.Select(
                (term, i) =>
                    term.ByElement is null
                        ? Table(k, term.Pattern)
                        : ByElement(k, block, fields.Follow(FirstTermPlace + 2 * i + 1), term.Pattern)
            ),
        ];
        double[][] byEntry =
        [
            .. Enumerable
                .Range(0, nodes.Length * nodes.Length)
                .Select(entry => Combination(nodes[entry / nodes.Length], nodes[entry % nodes.Length])),
        ];
        Address combinations = k.Table(byEntry.Length * Terms, i => byEntry[i / Terms][i % Terms]);
        return (row, column, firstRow, rows) =>
        {
            Position entry = row * nodes.Length + column,
                first = firstRow * size;
            Expr mass = masses[entry];
            Expr[] sums = Expr.Build(rows * size, i =>
                mass * (diagonals is null ? identity[first + i] : diagonals[column * entries + first + i])
            );
            for (int term = 0; term < patterns.Length; term++)
            {
                Expr multiple = patterns[term][entry];
                Address own = columns + (column * patterns.Length + term) * entries + first;
                sums = k.Pin(Expr.Build(sums.Length, i => sums[i] + multiple * own[i]));
            }

            k.Sized(size == 1 ? KernelBuilder.Unrolled : 12 * Terms * sums.Length, () =>
                sums = k.Fold(0, Terms, sums, (term, partial) =>
                {
                    Expr multiple = combinations[entry * Terms + term];
                    return Expr.Build(partial.Length, i => partial[i] + multiple * scaled[term * entries + first + i]);
                })
            );
            return sums;
        };
    }

    private bool IsOwn(int node) => node >= 0 && node < count;

    private Address Table(KernelBuilder k, Func<int, int, double> entry) =>
        k.Table(nodes.Length * nodes.Length, i => entry(nodes[i / nodes.Length], nodes[i % nodes.Length]));

    /// <summary>The symmetric interior penalty method: how much of each of <see cref="Terms"/> an entry has.</summary>
    private double[] Combination(int row, int column)
    {
        double Slope(int at, int node) => IsOwn(node) ? element.Derivative[at][node] : 0;
        double Jump(int face, int node) => (node == face - 1 ? 1 : 0) - (node == face ? 1 : 0);
        double Consistency(int at, int face) =>
            (Slope(at, row) * Jump(face, column) + Jump(face, row) * Slope(at, column)) / 2;
        double Penalty(int face) => penaltyPart * Jump(face, row) * Jump(face, column);

        double[] multiples =
        [
            .. Enumerable.Range(0, count).Select(at => element.Weights[at] * Slope(at, row) * Slope(at, column)),
            Penalty(0),
            Penalty(count),
        ];
        multiples[0] -= Consistency(0, 0);
        multiples[count - 1] -= Consistency(count - 1, count);
        return multiples;
    }

    private Tile ScaledCoefficients(KernelBuilder k, ElementBlock block, Address fields, Expr faceFactor)
    {
        Expr smoothPart = frozen.Transport?.Shares is null ? 1 : 1 - fields.Follow(SharesPlace)[block.Index];
        Expr nodeFactor = k.Pin(faceFactor * block.Geometry.Scale * smoothPart);
        var scaled = new Tile(k, Terms * entries, inRegisters: entries == 1 && Terms <= Tile.MostInRegisters);
        Address own = fields.Follow(MatricesPlace) + block.Index * (count * entries);
        Address faces = fields.Follow(PenaltiesPlace) + block.Index * entries;
        k.Sized(BlockLoop, () =>
        {
            k.For(0, count * entries, i => scaled[i] = nodeFactor * own[i]);
            k.For(0, 2 * entries, i => scaled[i + count * entries] = faceFactor * faces[i]);
        });
        return scaled;
    }

    /// <summary>I - h J by column. The facing nodes have no mass, so theirs is never used.</summary>
    private Address Diagonals(KernelBuilder k, ElementBlock block, Address fields, Expr h, Address identity)
    {
        Address diagonals = k.Scratch(nodes.Length * entries),
            reactions = fields.Follow(ReactionsPlace);
        for (int column = 0; column < nodes.Length; column++)
        {
            Address jacobian = reactions + (block.Index * count + Math.Clamp(nodes[column], 0, count - 1)) * entries;
            Address target = diagonals + column * entries;
            k.Sized(BlockLoop, () => k.For(0, entries, i => target[i] = identity[i] - h * jacobian[i]));
        }

        return diagonals;
    }

    /// <summary>A pattern times, entry by entry, each element's matrix over its own nodes.</summary>
    private Address ByElement(KernelBuilder k, ElementBlock block, Address matrices, Func<int, int, double> pattern)
    {
        Address products = k.Scratch(nodes.Length * nodes.Length),
            own = matrices + block.Index * (count * count),
            weights = Table(k, pattern);
        int Node(int place) => Math.Clamp(nodes[place], 0, count - 1);
        Address places = k.IntegerTable(nodes.Length * nodes.Length, i =>
            Node(i / nodes.Length) * count + Node(i % nodes.Length)
        );
        k.Loop(0, nodes.Length * nodes.Length, i => products[i] = weights[i] * own[places.Integer(i)]);
        return products;
    }

    /// <summary>The block of each column term, column by column.</summary>
    private Address ColumnBlocks(KernelBuilder k, ElementBlock block, Address fields, Expr factor)
    {
        Address columns = k.Scratch(nodes.Length * columnTerms.Count * entries);
        for (int term = 0; term < columnTerms.Count; term++)
        {
            bool isOnFaces = columnTerms[term].IsOnFaces;
            Address values =
                fields.Follow(FirstTermPlace + 2 * term) + block.Index * ((isOnFaces ? 2 : count) * entries);
            k.Sized(BlockLoop, () => k.For(0, entries, entry =>
                {
                    for (int column = 0; column < nodes.Length; column++)
                    {
                        // The faces' blocks belong to the nodes -1, 0, P and P + 1 in turn.
                        int node = nodes[column],
                            onFaces = node <= 0 ? node + 1
                            : node < count ? 2
                            : 3;
                        int place = isOnFaces ? onFaces : Math.Clamp(node, 0, count - 1);
                        columns[entry + (column * columnTerms.Count + term) * entries] =
                            factor * values[entry + place * entries];
                    }
                }));
        }

        return columns;
    }
}
