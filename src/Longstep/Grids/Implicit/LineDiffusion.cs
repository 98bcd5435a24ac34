namespace Longstep;

/// <summary>
/// The matrix of <see cref="ViscousTerm"/> along a line, with its coefficients frozen. An element's slopes depend on
/// its two ghosts, and its half of each face's flux goes to their equations.
/// </summary>
internal sealed unsafe class LineDiffusion
{
    private readonly GridSpace space;
    private readonly GridDiffusion diffusion;
    private readonly SubcellGrid? subcells;
    private readonly int items,
        count,
        size;

    // By node and ghost: the Jacobian of the diffused quantities.
    private readonly ThreadBuffer slopes;
    private readonly Kernel<LineArguments> prepare,
        add;
    private readonly Kernel<LineArguments>?[] ghosts;

    public LineDiffusion(LineMatrix matrix, GridBoundaries boundaries, GridDiffusion diffusion)
    {
        (space, this.diffusion, subcells) = (boundaries.Space, diffusion, matrix.Subcells);
        (count, size, items) = (space.Cube.Count, space.Size, diffusion.Diffused(Expr.Symbols(space.Size)).Length);
        slopes = new ThreadBuffer(space.Team, (count + 2) * items * size);
        prepare = matrix.Build("LineDiffused", RecordPrepare);
        add = matrix.Build("LineDiffusion", RecordAdd);
        ghosts = matrix.ByBoundary("LineGhost", RecordGhost);
    }

    public bool IsPhysical => diffusion.IsPhysical;

    public void Prepare(LineArguments arguments, Worker worker) =>
        prepare.Call(worker, arguments with { Slopes = slopes[worker] });

    /// <summary>Makes a ghost stand for the element's own end node, as a boundary reflects it.</summary>
    public void Reflect(int boundary, LineArguments arguments, Worker worker) =>
        ghosts[boundary]!.Call(worker, arguments with { Slopes = slopes[worker] });

    public void Add(LineArguments arguments, double weight, Worker worker) =>
        add.Call(worker, arguments with { Slopes = slopes[worker], Weight = weight });

    private Address SlopesAt(LineWindow line, Position node) =>
        line.Builder[line.Arguments.Slopes] + node * (items * size);

    private void RecordPrepare(LineWindow line) =>
        line.Builder.Loop(0, count + 2, node =>
            SlopesAt(line, node).Write(0, LineWindow.Jacobian(diffusion.Diffused, line.State(node)))
        );

    private void RecordGhost(LineWindow line, BoundaryFormula formula)
    {
        Func<Expr[], Expr[], Expr[], Expr[]> evaluate = line.OnBoundary(formula);
        Expr[] Image(Expr[] u) =>
            Blocks.Subtract(
                Blocks.Scale(2, diffusion.Diffused(evaluate(formula.Closure.Value, u, u))),
                diffusion.Diffused(u)
            );
        SlopesAt(line, line.Across).Write(0, LineWindow.Jacobian(Image, line.State(line.Own)));
    }

    /// <summary>The flux along the line for a unit slope of each diffused quantity, row by row.</summary>
    private Expr[] Conductance(Expr[] u, Site at) =>
        LineWindow.Jacobian(slope => diffusion.Flux(u, Slopes.Toward(at.Normal, slope), at), Blocks.Zeros(items));

    private void RecordAdd(LineWindow line)
    {
        KernelBuilder k = line.Builder;
        Expr[] pattern = Conductance(
            Expr.Symbols(size),
            Site.Symbolic(space.Dimensions) with
            {
                Normal = Expr.Symbols(space.Dimensions),
            }
        );
        int[] used = [.. Enumerable.Range(0, pattern.Length).Where(entry => !pattern[entry].IsZero)];
        Address conductances = k.Scratch(count * used.Length);
        k.Loop(0, count, i =>
        {
            LineNode node = line.Node(i + 1);
            Expr[] all = Conductance(line.State(i + 1), node.At);
            Expr factor = k.Pin(k[line.Arguments.Weight] * node.Area * node.InverseJacobian);
            conductances.Write(i * used.Length, Array.ConvertAll(used, entry => factor * all[entry]));
        });

        int width = count + 2;
        Address Table(Func<int, int, int, double> coupling) =>
            k.Table(width * width * count, i => coupling(i / count / width, i / count % width, i % count));
        (Address smooth, Address? rough, Expr isRough) = (
            Table(Coupling),
            subcells is null ? null : Table(SubcellCoupling),
            line.IsRough > 0
        );
        k.Loop(0, width, row => k.Loop(0, width, column =>
            {
                Position first = (row * width + column) * count;
                Expr Part(Position i) =>
                    rough is null ? smooth[first + i] : Expr.If(isRough, rough[first + i], smooth[first + i]);
                Expr[] sums = k.Fold(0, count, Blocks.Zeros(used.Length), (i, sum) =>
                    Blocks.AddScaled(sum, Part(i), conductances.Read(i * used.Length, used.Length))
                );
                Expr[] dense = Expr.Build(pattern.Length, entry =>
                    Array.IndexOf(used, entry) is >= 0 and var i ? sums[i] : 0
                );
                Address block = line.Block(row, column),
                    toDiffused = SlopesAt(line, column);
                k.Loop(0, size, c =>
                {
                    Expr[] slope = Expr.Build(items, item => toDiffused[c + item * size]);
                    for (int r = 0; r < size; r++)
                    {
                        if (Blocks.Dot(dense[(r * items)..((r + 1) * items)], slope) is { IsZero: false } change)
                        {
                            block[c + r * size] += change;
                        }
                    }
                });
            }));
    }

    /// <summary>How much of the conductance at one of the element's nodes joins two of its nodes or ghosts.</summary>
    private double Coupling(int row, int column, int node)
    {
        ReferenceElement element = space.Element;
        double lift = 0.5 / element.Weights[0];
        double Jump(int other) =>
            node == 0 && other <= 1 ? 2 * other - 1
            : node == count - 1 && other >= count ? 2 * (other - count) - 1
            : 0;
        double Slope(int other) =>
            lift * Jump(other) + (other >= 1 && other <= count ? element.Derivative[node][other - 1] : 0);
        return element.Weights[node] * Slope(row) * Slope(column)
            + 0.5 * lift * diffusion.Penalty * Jump(row) * Jump(column);
    }

    /// <summary>The same for subcells, each of which gives half of the flux to its two neighbours.</summary>
    private double SubcellCoupling(int row, int column, int cell)
    {
        double Toward(int other)
        {
            int Sign(int unknown) =>
                unknown == cell + 1 ? 1
                : unknown == other + 1 ? -1
                : 0;
            double distance = (subcells!.Widths[cell] + subcells.Widths[Math.Clamp(other, 0, count - 1)]) / 2;
            return 0.5 * Sign(row) * Sign(column) / distance;
        }

        return Toward(cell - 1) + Toward(cell + 1);
    }
}
