using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// In a kernel: reduces the four nodes of the whole domain's segment to the two that are its own, the first and the last.
/// The other two lie outside, and follow from the boundaries or from periodicity. Rows run node by node through one
/// group of variables.
/// </summary>
/// <param name="space">The discretization.</param>
/// <param name="closures"><see cref="LinearClosure.Values"/> at the left end, then at the right.</param>
/// <param name="step">The h of I - h L.</param>
/// <param name="group">The group's first variable.</param>
/// <param name="size">Its number of variables.</param>
internal sealed class DomainEnds(Discretization space, Address closures, Expr step, int group, int size)
{
    private readonly int variables = space.Law.Size;

    // In the order of LinearClosure.Values.
    private enum Part
    {
        Reflection,
        Passed,
        FluxSlope,
        Data,
    }

    /// <summary>The equation of an unknown, as a combination of the segment's rows.</summary>
    public Expr Equation(int unknown, Func<int, Expr> row) => Combine(i => TestWeight(i, unknown), row);

    /// <summary>The column of an unknown, as a combination of the segment's columns.</summary>
    public Expr Column(int unknown, Func<int, Expr> column) => Combine(j => TrialWeight(j, unknown), column);

    /// <summary>A row's value, but for <see cref="OuterData"/>.</summary>
    public Expr Value(int row, Expr[] unknowns) =>
        Sum(unknowns.Length, unknown => TrialWeight(row, unknown) * unknowns[unknown]);

    /// <summary>The part of a row's value that does not depend on the unknowns.</summary>
    public Expr OuterData(int row) => IsOutside(row) ? Read(row / size / 3, Part.Data, 0, row % size) : 0;

    /// <summary>What a given flux that follows the state adds to the matrix.</summary>
    public Expr FluxSlope(int unknown, int other) =>
        space.IsPeriodic || unknown / size != other / size
            ? 0
            : -Inflow(unknown) * Read(unknown / size, Part.FluxSlope, group + unknown % size, other % size);

    /// <summary>What a given flux adds to the right-hand side.</summary>
    public Expr FluxData(int unknown) =>
        space.IsPeriodic ? 0 : Inflow(unknown) * Read(unknown / size, Part.Data, 1, unknown % size);

    private Expr Inflow(int unknown) => space.Ends[unknown / size].Point.Normal * step;

    private bool IsOutside(int row) => !space.IsPeriodic && row / size is 0 or 3;

    private Expr Combine(Func<int, Expr> weight, Func<int, Expr> value) =>
        Sum(4 * size, i => weight(i) is { IsZero: false } factor ? factor * value(i) : 0);

    private Expr TrialWeight(int row, int unknown) =>
        !IsOutside(row) ? SameNode(row, unknown)
        : row / size / 3 == unknown / size ? Read(unknown / size, Part.Reflection, group + row % size, unknown % size)
        : 0;

    // The row of a node outside holds minus the inner half of the face's flux. Adding it leaves none, and subtracting
    // it all.
    private Expr TestWeight(int row, int unknown) =>
        !IsOutside(row) ? SameNode(row, unknown)
        : row / size / 3 == unknown / size
            ? (row % size == unknown % size ? 1 : 0)
                - 2 * Read(unknown / size, Part.Passed, group + unknown % size, row % size)
        : 0;

    private int SameNode(int row, int unknown) =>
        row % size == unknown % size && unknown / size == (row / size + 1) % 2 ? 1 : 0;

    // What the formulas leave constant is compiled in, so that zeros drop out.
    private Expr Read(int side, Part part, int row, int column)
    {
        int entry = ((int)part * variables + row) * variables + group + column;
        Expr formula = space.Ends[side].LinearFormulas[entry];
        bool isKnown = part != Part.Data && formula.IsConstant;
        return isKnown ? formula : closures[side * LinearClosure.Length(variables) + entry];
    }
}
