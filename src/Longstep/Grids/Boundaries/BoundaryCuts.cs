namespace Longstep;

/// <summary>
/// The faces within which a boundary's flux is switched, as at the edge of a heater. Each of their points takes the
/// mean Σ part f(X) over the branches in its cell, so the totals gain what the flux gives, wherever its edges lie.
/// </summary>
internal sealed unsafe class BoundaryCuts(GridSpace space, BoundaryPatches patches, BoundaryFormula?[] formulas)
{
    // A corner makes four. Of more, only the largest count.
    private const int MostBranches = 4;

    // A face is integrated as a layer of this thickness in its element.
    private const double Thin = 1e-9;

    // By patch, point, kind of cell (a node's weight, then a subcell) and branch: its part and its place.
    private Field? values;

    private int BranchItems => 1 + space.Dimensions;

    private int Stride => space.Cube.FacePoints * 2 * MostBranches * BranchItems;

    public double* this[BoundaryPatch patch] =>
        values is null ? null : values.Pointer + (long)patch.Number * Stride * Lanes.Count;

    /// <summary>Comes before any kernel runs.</summary>
    public void Find(SubcellGrid? subcells)
    {
        foreach (BoundaryPatch patch in patches.All.Where(patch => formulas[patch.Boundary]!.Switches.Exist))
        {
            values ??= Field.Vectors((long)patches.All.Count * Stride);
            foreach (int place in patches.Places(patch))
            {
                Branch[][] cells = BranchesOn(patch, place, subcells);
                for (int cell = 0; cell < cells.Length && Array.Exists(cells, own => own.Length > 1); cell++)
                {
                    double[] items = [.. cells[cell].Take(MostBranches).SelectMany(one => one.X.Prepend(one.Part))];
                    for (int i = 0; i < items.Length; i++)
                    {
                        this[patch][(cell * MostBranches * BranchItems + i) * Lanes.Count + place % Lanes.Count] =
                            items[i];
                    }
                }
            }
        }
    }

    /// <summary>In a kernel: the mean of a flux over the cell of a point.</summary>
    public Expr[] Mean(
        KernelBuilder k,
        Address stored,
        Position point,
        Expr isRough,
        Expr[] x,
        Func<Expr[], Expr[]> flux
    )
    {
        Expr[] own = k.Pin(flux(x));
        return k.Fold(0, MostBranches, own, (number, sum) =>
        {
            Expr[] Read(int kind) =>
                stored.Read(((point * 2 + kind) * MostBranches + number) * BranchItems, BranchItems);
            Expr[] branch = Blocks.Choose(isRough, Read(1), Read(0));
            return Blocks.Choose(
                branch[0] > 0,
                Blocks.AddScaled(sum, branch[0], Blocks.Subtract(flux(branch[1..]), own)),
                sum
            );
        });
    }

    private Branch[][] BranchesOn(BoundaryPatch patch, int place, SubcellGrid? subcells)
    {
        double[] masses = space.Metrics.Masses(place);
        var quadrature = new ElementQuadrature(space.Grid, space.Layout.ElementAt(place), masses);
        Branch[] In(Interval[] cell)
        {
            cell[patch.Face / 2] = patch.Face % 2 == 0 ? new(-1, Thin - 1) : new(1 - Thin, 1);
            return formulas[patch.Boundary]!.Switches.Branches(quadrature, cell);
        }

        Branch[][] Around(int node)
        {
            Branch[] ofNode = In(quadrature.Weight(node, (i, other) => space.Element.Weights[i] * masses[other]));
            return [ofNode, subcells is { IsNodal: false } ? In(quadrature.Cell(node, subcells.Edges)) : ofNode];
        }

        return
        [
            .. Enumerable
                .Range(0, space.Cube.FacePoints)
                .SelectMany(point => Around(space.Cube.FaceNode(patch.Face, point))),
        ];
    }
}
