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

    public LaneTree(Discretization space, int size)
    {
        (this.space, this.size, entries, d) = (space, size, size * size, space.Law.Size);
        (join, closure) = (new Join(size), new Elimination(2, 2, size));
        levels = space.Layout.LanesUsed > 1 ? int.Log2(space.Layout.LanesUsed - 1) + 1 : 0;
        (Factor, Solve) = (BuildFactor(), BuildSolve());
    }

    public int FactorVectors => levels * join.FactorVectors + d / size * closure.FactorVectors;

    /// <summary>Arguments: the span's matrix, which becomes that of the domain, and the factors.</summary>
    public Kernel Factor { get; }

    /// <summary>Arguments: the span's values, the domain's matrix, the factors, and the boundary data: left outer, right outer, left flux, right flux.</summary>
    public Kernel Solve { get; }

    private Address ClosureFactors(Address factors, int group) => factors + levels * join.FactorVectors + group * closure.FactorVectors;

    private (Expr IsRight, Expr IsReal) Roles(KernelBuilder k, int level)
    {
        int distance = 1 << level;
        return (k.PerLane(lane => lane & distance) > 0, k.PerLane(lane => ((lane | distance) & -distance) < space.Layout.LanesUsed ? 1 : 0) > 0);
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

    private Expr Entry(Address span, int row, int column) => span[Join.BlockOf(size, row / size, column / size) + row % size * size + column % size];

    private Expr Combine(bool isTest, int group, int column, Func<int, Expr> value) =>
        Sum(4 * size, row => Restriction(isTest, group, row, column) is not 0 and var weight ? weight * value(row) : 0);

    private Kernel BuildFactor()
    {
        var k = new KernelBuilder();
        Address span = k.Vectors(), factors = k.Vectors(), halves = k.Scratch(32 * entries);
        for (int level = 0; level < levels; level++)
        {
            (Expr isRight, Expr isReal) = Roles(k, level);
            Expr Half(Position at, bool left)
            {
                Expr own = span[at], partner = k.Exchange(own, 1 << level);
                return left ? If(isRight, partner, own) : If(isRight, own, partner);
            }

            if (size == 1)
            {
                Expr[] left = Build(16, at => Half(at, true)), right = Build(16, at => Half(at, false));
                join.Factor(k, factors + level * join.FactorVectors, at => left[at.Constant], at => right[at.Constant], isReal, span);
                continue;
            }

            k.Loop(0, 16 * entries, at => (halves[at], halves[at + 16 * entries]) = (Half(at, true), Half(at, false)));
            join.Factor(k, factors + level * join.FactorVectors, at => halves[at], at => halves[at + 16 * entries], isReal, span);
        }

        for (int group = 0; group < d / size; group++)
        {
            var tile = new Tile(k, 4 * entries, inRegisters: size == 1);
            for (int e = 0; e < 4 * entries; e++)
            {
                (int row, int column) = (e / (2 * entries) * size + e % entries / size, e / entries % 2 * size + e % size);
                tile[e] = Combine(true, group, row, i => Combine(false, group, column, j => Entry(span, i, j)));
            }

            closure.Factor(k, ClosureFactors(factors, group), 1, (i, j, firstRow, rows) => tile.Read(((i * 2 + j) * size + firstRow) * size, rows * size), (_, _, _, _) => { });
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
            Expr[] own = span.Read();
            var shared = new Expr[levels][];
            for (int level = 0; level < levels; level++)
            {
                (Expr isRight, Expr isReal) = Roles(k, level);
                Expr[] partner = Array.ConvertAll(own, value => k.Exchange(value, 1 << level)), mine = own;
                Expr[] left = Build(own.Length, i => If(isRight, partner[i], mine[i])), right = Build(own.Length, i => If(isRight, mine[i], partner[i]));
                (shared[level], own) = join.Forward(k, factors + level * join.FactorVectors, left, right, isReal);
            }

            own = Close(k, group, own, domain, ClosureFactors(factors, group), data);
            for (int level = levels - 1; level >= 0; level--)
            {
                (Expr isRight, Expr isReal) = Roles(k, level);
                Expr[] outer = own, middle = join.Backward(k, factors + level * join.FactorVectors, shared[level], outer, isReal);
                own = Build(outer.Length, i => i < face ? If(isRight, middle[i], outer[i]) : If(isRight, outer[i], middle[i - face]));
            }

            span.Write(0, own);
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
}
