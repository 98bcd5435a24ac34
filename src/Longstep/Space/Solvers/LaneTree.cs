using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The kernels that finish the direct solver on the one span left in each lane. Partner lanes both compute their join, so that
/// in the end every lane holds the whole domain, closes it with the boundaries, and finds its own way back without shuffles.
/// </summary>
internal sealed class LaneTree
{
    private readonly Discretization space;
    private readonly Join join;
    private readonly Elimination closure;
    private readonly int size, entries, d, levels;

    public LaneTree(Discretization space, BlockShape shape)
    {
        (this.space, size, entries, d) = (space, shape.Size, shape.Size * shape.Size, space.Law.Size);
        (join, closure) = (new Join(shape), new Elimination(2, 2, shape));
        levels = space.Layout.LanesUsed > 1 ? int.Log2(space.Layout.LanesUsed - 1) + 1 : 0;
        (Factor, Solve) = (BuildFactor(), BuildSolve());
    }

    public int FactorVectors => levels * join.FactorVectors + d / size * closure.FactorVectors;

    /// <summary>Arguments: the span's matrix, which becomes that of the domain, and the factors.</summary>
    public Kernel Factor { get; }

    /// <summary>Arguments: the span's values, the domain's matrix, the factors, and the boundary data: left outer, right outer, left flux, right flux.</summary>
    public Kernel Solve { get; }

    private Address ClosureFactors(Address factors, int group) => factors + levels * join.FactorVectors + group * closure.FactorVectors;

    /// <summary>Written out for a scalar matrix. The code for blocks is too long to compile three times.</summary>
    private void ForLevels(KernelBuilder k, bool isDescending, Action<Level> body)
    {
        Address roles = k.VectorTable(2 * levels, (item, lane) =>
        {
            int distance = 1 << (item / 2);
            return item % 2 == 0 ? lane & distance : ((lane | distance) & -distance) < space.Layout.LanesUsed ? 1 : 0;
        });
        Address numbers = k.Table(levels, level => level);
        k.Sized(size == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped, () => k.For(0, levels, step =>
        {
            Position level = isDescending ? levels - 1 - step : step;
            Expr number = numbers[level];
            Expr Partner(Expr value, int from) => from == levels - 1 ? k.Exchange(value, 1 << from) : If(number <= from, k.Exchange(value, 1 << from), Partner(value, from + 1));
            body(new Level(level, roles[level * 2] > 0, roles[level * 2 + 1] > 0, value => Partner(value, 0)));
        }));
    }

    /// <summary>
    /// The span's four nodes in terms of the two that are left, the first and the last of the domain: trial values if
    /// <paramref name="isTest"/> is false, else the combination of rows that makes their equations.
    /// </summary>
    private double Restriction(bool isTest, int group, int row, int column)
    {
        (int node, int i) = Math.DivRem(row, size);
        (int unknown, int j) = Math.DivRem(column, size);
        if (node is 1 or 2 || space.IsPeriodic)
        {
            return i == j && unknown == (node + 1) % 2 ? 1 : 0;
        }

        BoundaryRule end = space.Ends[node / 3];
        double outer = isTest ? (i != j ? 0 : end.IsFree[group + i] ? -1 : 1) : end.Reflection[(group + i) * d + group + j];
        return unknown == node / 3 ? outer : 0;
    }

    private Expr Entry(Address span, int row, int column) => span[join.BlockOf(row / size, column / size) + row % size * size + column % size];

    private Expr Combine(bool isTest, int group, int column, Func<int, Expr> value) =>
        Sum(4 * size, row => Restriction(isTest, group, row, column) is not 0 and var weight ? weight * value(row) : 0);

    private Kernel BuildFactor()
    {
        var k = new KernelBuilder();
        Address span = k.Vectors(), factors = k.Vectors();
        ForLevels(k, isDescending: false, level =>
        {
            Tile halves = k.Tile(32 * entries);
            k.For(0, 16 * entries, at => (halves[at], halves[at + 16 * entries]) = level.Halves(span[at]));
            join.Factor(k, factors + level.Index * join.FactorVectors, at => halves[at], at => halves[at + 16 * entries], level.IsReal, span);
        });
        for (int group = 0; group < d / size; group++)
        {
            var tile = new Tile(k, 4 * entries, inRegisters: size == 1);
            for (int e = 0; e < 4 * entries; e++)
            {
                (int row, int column) = (e / (2 * entries) * size + e % entries / size, e / entries % 2 * size + e % size);
                tile[e] = Combine(true, group, row, i => Combine(false, group, column, j => Entry(span, i, j)));
            }

            closure.Factor(k, ClosureFactors(factors, group), 1, Join.RowsOf(tile, 2, size), (_, _, _, _) => { });
        }

        return k.Build("JoinLanes");
    }

    private Kernel BuildSolve()
    {
        var k = new KernelBuilder();
        Address values = k.Vectors(), domain = k.Vectors(), factors = k.Vectors(), data = k.Numbers();
        int face = 2 * size;
        for (int group = 0; group < d / size; group++)
        {
            var span = new SpanValues(values + group, d, size);
            Tile own = new(k, 2 * face, inRegisters: size == 1), shared = new(k, levels * face, inRegisters: size == 1);
            own.Write(0, span.Read());
            ForLevels(k, isDescending: false, level =>
            {
                Expr[] left = own.Read(0, 2 * face), right = new Expr[2 * face];
                for (int i = 0; i < left.Length; i++)
                {
                    (left[i], right[i]) = level.Halves(left[i]);
                }

                (Expr[] middle, Expr[] joined) = join.Forward(k, factors + level.Index * join.FactorVectors, left, right, level.IsReal);
                shared.Write(level.Index * face, middle);
                own.Write(0, joined);
            });
            own.Write(0, Close(k, group, own.Read(0, 2 * face), domain, ClosureFactors(factors, group), data));
            ForLevels(k, isDescending: true, level =>
            {
                Expr[] outer = own.Read(0, 2 * face), middle = join.Backward(k, factors + level.Index * join.FactorVectors, shared.Read(level.Index * face, face), outer, level.IsReal);
                own.Write(0, Build(outer.Length, i => i < face ? If(level.IsRight, middle[i], outer[i]) : If(level.IsRight, outer[i], middle[i - face])));
            });
            span.Write(0, own.Read(0, 2 * face));
        }

        return k.Build("JoinLanesSolve");
    }

    private Expr[] Close(KernelBuilder k, int group, Expr[] rightHandSide, Address domain, Address factors, Address data)
    {
        Expr Given(int start, int side, int i) => space.IsPeriodic ? 0 : data[(start + side) * d + group + i];
        Expr[] outer = Build(4 * size, i => i / size is 0 or 3 && !space.IsPeriodic && space.Ends[i / size / 3].HasOuterData ? Given(0, i / size / 3, i % size) : 0);
        Expr[] residual = Build(4 * size, i => rightHandSide[i] - Sum(4 * size, j => outer[j].IsZero ? 0 : Entry(domain, i, j) * outer[j]));
        Expr[] reduced = Build(2 * size, i => Combine(true, group, i, row => residual[row]) + Given(2, i / size, i % size));
        Expr[] ends = closure.Backward(k, factors, closure.Forward(k, factors, reduced));
        return Build(4 * size, row => outer[row] + Sum(2 * size, column => Restriction(false, group, row, column) * ends[column]));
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
