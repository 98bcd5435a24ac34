namespace Longstep;

/// <summary>
/// The direct solver's <see cref="Elimination"/>, from one end of a bundle to the other. An element's front is its
/// nodes and its ghosts. Its last node and the ghost after it are left for the next one. A ring also keeps the two
/// nodes of its first face in every front, as a border, until it closes.
/// </summary>
internal sealed unsafe class LineElimination
{
    private const int FaceNodes = 2;

    private readonly int count,
        size,
        border;
    private readonly Elimination element,
        closing;
    private readonly ThreadBuffer rests,
        borders;
    private readonly Kernel<FactorArguments> factor,
        factorClosing;
    private readonly Kernel<WeighArguments> weigh;
    private readonly Kernel<SolveArguments> solve;

    /// <param name="space">The discretization.</param>
    /// <param name="isClosed">Whether the lines are rings.</param>
    /// <param name="order">The blocks in a row of the fronts that it is given.</param>
    public LineElimination(GridSpace space, bool isClosed, int order)
    {
        (count, size, border) = (space.Cube.Count, space.Size, isClosed ? FaceNodes : 0);
        var shape = new BlockShape(size, IsSymmetric: false);
        (element, closing) = (
            new Elimination(count + Left, count, shape),
            new Elimination(FaceNodes, FaceNodes, shape)
        );
        (rests, borders) = (
            new ThreadBuffer(space.Team, Left * Left * size * size),
            new ThreadBuffer(space.Team, FaceNodes * size)
        );
        factor = new(space.Team, "FactorLine", (k, arguments) => RecordFactor(k, arguments, element, order));
        factorClosing = new(space.Team, "FactorLineEnd", (k, arguments) => RecordFactor(k, arguments, closing, Left));
        weigh = new(space.Team, "WeighLine", (k, arguments) =>
            k.ForRange(node =>
                k[arguments.Lines]
                    .Write(
                        node * size,
                        Blocks.Scale(k[arguments.Weights][node], k[arguments.Lines].Read(node * size, size))
                    )
            )
        );
        solve = new(space.Team, "SolveLine", RecordSolve);
    }

    /// <summary>The unknowns that an element leaves.</summary>
    private int Left => FaceNodes + border;

    public static int Order(int count, bool isClosed) => count + FaceNodes * (isClosed ? 2 : 1);

    public long FactorVectors(int elements) => (long)elements * element.FactorVectors + closing.FactorVectors;

    /// <summary>Takes in the matrix of the next element. After the last, the factors are complete.</summary>
    public void Factor(Front front, int number, int elements, double* factors, Worker worker)
    {
        var rest = new Front(rests[worker], Left, size);
        int InFront(int unknown) => unknown < FaceNodes ? unknown : count + unknown;
        for (int i = 0; i < Left * Left && number > 0; i++)
        {
            Front.Add(rest[i / Left, i % Left], front[InFront(i / Left), InFront(i % Left)]);
        }

        for (int node = 0; node < border && number == 0; node++)
        {
            front.Merge(node, InFront(FaceNodes + node));
        }

        double* own = factors + (long)number * element.FactorVectors * Lanes.Count;
        factor.Call(
            worker,
            new()
            {
                Matrix = front.Values,
                Factors = own,
                Rest = rest.Values,
            }
        );
        if (number == elements - 1)
        {
            for (int node = 0; node < border; node++)
            {
                rest.Merge(FaceNodes + node, node);
            }

            factorClosing.Call(
                worker,
                new()
                {
                    Matrix = rest.Values,
                    Factors = own + element.FactorVectors * Lanes.Count,
                    Rest = default,
                }
            );
        }
    }

    /// <summary>Multiplies each node and ghost by its weight.</summary>
    public void Weigh(double* lines, double* weights, int elements, Worker worker) =>
        weigh.Call(worker, new() { Lines = lines, Weights = weights }, 0, elements * count + FaceNodes);

    /// <summary>Replaces the right-hand sides by the solutions.</summary>
    public void Solve(double* lines, int elements, double* factors, Worker worker) =>
        solve.Call(
            worker,
            new()
            {
                Lines = lines,
                Border = borders[worker],
                Factors = factors,
                Elements = elements,
            }
        );

    private void RecordFactor(KernelBuilder k, FactorArguments arguments, Elimination elimination, int order) =>
        elimination.Factor(
            k,
            k[arguments.Factors],
            1,
            (row, column, firstRow, rows) =>
                k[arguments.Matrix].Read((row * order + column) * (size * size) + firstRow * size, rows * size),
            (row, column, entry, value) => k[arguments.Rest][(row * Left + column) * (size * size) + entry] = value
        );

    private void RecordSolve(KernelBuilder k, SolveArguments arguments)
    {
        (Address lines, Address kept, Position elements) = (
            k[arguments.Lines],
            k[arguments.Border],
            k[arguments.Elements]
        );
        if (border > 0)
        {
            kept.Write(0, lines.Read(0, FaceNodes * size));
            lines.Write(0, Blocks.Zeros(FaceNodes * size));
        }

        void Sweep(Position number, Func<KernelBuilder, Address, Expr[], Expr[]> substitute)
        {
            (Address window, int own) = (lines + number * (count * size), (count + FaceNodes) * size);
            Expr[] values = substitute(
                k,
                k[arguments.Factors] + number * element.FactorVectors,
                [.. window.Read(0, own), .. kept.Read(0, border * size)]
            );
            window.Write(0, values[..own]);
            kept.Write(0, values[own..]);
        }

        k.Loop(0, elements, number => Sweep(number, element.Forward));
        (Address last, Address factors) = (
            lines + elements * (count * size),
            k[arguments.Factors] + elements * element.FactorVectors
        );
        Expr[] known = last.Read(0, FaceNodes * size);
        Expr[] solved = closing.Backward(
            k,
            factors,
            closing.Forward(k, factors, border > 0 ? Blocks.Add(known, kept.Read(0, known.Length)) : known)
        );
        last.Write(0, solved);
        kept.Write(0, solved);
        k.Loop(0, elements, step => Sweep(elements - 1 - step, element.Backward));
        if (border > 0)
        {
            lines.Write(0, kept.Read(0, FaceNodes * size));
        }
    }

    private struct FactorArguments
    {
        public required Vectors Matrix,
            Factors,
            Rest;
    }

    private struct WeighArguments
    {
        public required Vectors Lines,
            Weights;
    }

    private struct SolveArguments
    {
        public required Vectors Lines,
            Border,
            Factors;
        public required Integer Elements;
    }
}
