using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The kernels that finish the direct solver on the one segment left in each lane. Partner lanes both compute their join,
/// so that in the end every lane holds the whole domain, closes it with the boundaries, and finds its own way back
/// without shuffles.
/// </summary>
internal sealed class LaneTree
{
    private readonly Discretization space;
    private readonly Join join;
    private readonly Elimination closure;
    private readonly Kernel<Arguments> factor;
    private readonly Kernel<SolveArguments> solve;
    private readonly int size,
        entries,
        variables,
        levels;

    public LaneTree(Discretization space, BlockShape shape)
    {
        (this.space, size, entries, variables) = (space, shape.Size, shape.Size * shape.Size, space.Law.Size);

        // A boundary value that follows the state spoils the symmetry, though only here.
        (join, closure) = (new Join(shape), new Elimination(2, 2, shape with { IsSymmetric = false }));
        levels = space.Layout.LanesUsed > 1 ? int.Log2(space.Layout.LanesUsed - 1) + 1 : 0;
        factor = new(space.Team, "JoinLanes", RecordFactor);
        solve = new(space.Team, "JoinLanesSolve", RecordSolve);
    }

    public int FactorVectors => levels * join.FactorVectors + variables / size * closure.FactorVectors;

    public void Factor(Arguments arguments) => factor.RunAlone(space.Team, 0, 1, arguments);

    /// <summary>Replaces the right-hand side of each lane's segment by its solution.</summary>
    public void Solve(Field values, Arguments arguments) =>
        solve.RunAlone(space.Team, 0, 1, new() { Values = values, Factored = arguments });

    private Address ClosureFactors(Address factors, int group) =>
        factors + levels * join.FactorVectors + group * closure.FactorVectors;

    /// <summary>Written out for a scalar matrix. The code for blocks is too long to compile three times.</summary>
    private void ForLevels(KernelBuilder k, bool isDescending, Action<Level> body)
    {
        Address roles = k.VectorTable(2 * levels, (item, lane) =>
        {
            int distance = 1 << (item / 2);
            return item % 2 == 0 ? lane & distance
                : ((lane | distance) & -distance) < space.Layout.LanesUsed ? 1
                : 0;
        });
        Address numbers = k.Table(levels, level => level);
        k.Sized(size == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped, () => k.For(0, levels, step =>
            {
                Position level = isDescending ? levels - 1 - step : step;
                Expr number = numbers[level];
                Expr Partner(Expr value, int from) =>
                    from == levels - 1
                        ? k.Exchange(value, 1 << from)
                        : If(number <= from, k.Exchange(value, 1 << from), Partner(value, from + 1));
                body(new Level(level, roles[level * 2] > 0, roles[level * 2 + 1] > 0, value => Partner(value, 0)));
            }));
    }

    private Expr Entry(Address segment, int row, int column) =>
        segment[join.BlockOf(row / size, column / size) + row % size * size + column % size];

    private void RecordFactor(KernelBuilder k, Arguments arguments)
    {
        Address segment = k[arguments.Domain],
            factors = k[arguments.Factors];
        ForLevels(k, isDescending: false, level =>
        {
            Tile halves = k.Tile(2 * Join.SegmentBlocks * entries);
            k.For(0, Join.SegmentBlocks * entries, at =>
                (halves[at], halves[at + Join.SegmentBlocks * entries]) = level.Halves(segment[at])
            );
            join.Factor(
                k,
                factors + level.Index * join.FactorVectors,
                at => halves[at],
                at => halves[at + Join.SegmentBlocks * entries],
                level.IsReal,
                segment
            );
        });
        for (int group = 0; group < variables / size; group++)
        {
            var ends = new DomainEnds(space, k[arguments.Closures], k[arguments.Step], group, size);
            var tile = new Tile(k, 4 * entries, inRegisters: size == 1);
            for (int e = 0; e < 4 * entries; e++)
            {
                (int row, int column) = (
                    e / (2 * entries) * size + e % entries / size,
                    e / entries % 2 * size + e % size
                );
                tile[e] =
                    ends.Equation(row, i => ends.Column(column, j => Entry(segment, i, j)))
                    + ends.FluxSlope(row, column);
            }

            closure.Factor(k, ClosureFactors(factors, group), 1, Join.RowsOf(tile, 2, size), (_, _, _, _) => { });
        }
    }

    private void RecordSolve(KernelBuilder k, SolveArguments arguments)
    {
        Address values = k[arguments.Values],
            domain = k[arguments.Factored.Domain],
            factors = k[arguments.Factored.Factors];
        int face = 2 * size;
        for (int group = 0; group < variables / size; group++)
        {
            var segment = new SegmentValues(values + group, variables, size);
            Tile own = new(k, 2 * face, inRegisters: size == 1),
                middles = new(k, levels * face, inRegisters: size == 1);
            own.Write(0, segment.Read());
            ForLevels(k, isDescending: false, level =>
            {
                Expr[] left = own.Read(0, 2 * face),
                    right = new Expr[2 * face];
                for (int i = 0; i < left.Length; i++)
                {
                    (left[i], right[i]) = level.Halves(left[i]);
                }

                (Expr[] middle, Expr[] joined) = join.Forward(
                    k,
                    factors + level.Index * join.FactorVectors,
                    left,
                    right,
                    level.IsReal
                );
                middles.Write(level.Index * face, middle);
                own.Write(0, joined);
            });
            var ends = new DomainEnds(space, k[arguments.Factored.Closures], k[arguments.Factored.Step], group, size);
            own.Write(0, Close(k, ends, own.Read(0, 2 * face), domain, ClosureFactors(factors, group)));
            ForLevels(k, isDescending: true, level =>
            {
                Expr[] outer = own.Read(0, 2 * face),
                    middle = join.Backward(
                        k,
                        factors + level.Index * join.FactorVectors,
                        middles.Read(level.Index * face, face),
                        outer,
                        level.IsReal
                    );
                own.Write(
                    0,
                    Build(outer.Length, i =>
                        i < face
                            ? If(level.IsRight, middle[i], outer[i])
                            : If(level.IsRight, outer[i], middle[i - face])
                    )
                );
            });
            segment.Write(0, own.Read(0, 2 * face));
        }
    }

    private Expr[] Close(KernelBuilder k, DomainEnds ends, Expr[] rightHandSide, Address domain, Address factors)
    {
        Expr[] outer = Build(4 * size, ends.OuterData);
        Expr[] residual = Build(4 * size, i =>
            rightHandSide[i] - Sum(4 * size, j => outer[j].IsZero ? 0 : Entry(domain, i, j) * outer[j])
        );
        Expr[] reduced = Build(2 * size, i => ends.Equation(i, row => residual[row]) + ends.FluxData(i));
        Expr[] solved = closure.Backward(k, factors, closure.Forward(k, factors, reduced));
        return Build(4 * size, row => outer[row] + ends.Value(row, solved));
    }

    internal struct Arguments
    {
        /// <summary>The matrix of each lane's segment, which factoring turns into that of the whole domain.</summary>
        public required Vectors Domain;

        public required Vectors Factors;

        /// <summary><see cref="LinearClosure.Values"/> at the left end, then at the right.</summary>
        public required Numbers Closures;

        public required Number Step;
    }

    private struct SolveArguments
    {
        public required Vectors Values;
        public required Arguments Factored;
    }

    /// <summary>One level of joins, as each lane sees it.</summary>
    private sealed record Level(Position Index, Expr IsRight, Expr IsReal, Func<Expr, Expr> Partner)
    {
        public (Expr Left, Expr Right) Halves(Expr own)
        {
            Expr partner = Partner(own);
            return (If(IsRight, partner, own), If(IsRight, own, partner));
        }
    }
}
