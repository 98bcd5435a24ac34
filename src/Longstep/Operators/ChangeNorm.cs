using static Longstep.Expr;

namespace Longstep;

/// <summary>By variable: the root mean square of a change, and the largest magnitude in a state.</summary>
internal sealed class ChangeNorm
{
    private readonly Team team;
    private readonly GridPart part;
    private readonly Field? fractions;
    private readonly Kernel<Arguments> kernel;

    // By variable the mean square of the change, then by variable the largest value.
    private readonly Reduction ofElements;
    private readonly double[] overall;

    /// <param name="team">The threads.</param>
    /// <param name="part">The elements.</param>
    /// <param name="size">The number of variables.</param>
    /// <param name="fractions">
    /// Each element's part of the domain, over which the mean is then taken. Without them it is over the element where it
    /// is largest, which does not depend on how the elements are shared out.
    /// </param>
    public ChangeNorm(Team team, GridPart part, int size, Field? fractions = null)
    {
        this.team = team;
        this.part = part;
        this.fractions = fractions;
        ofElements = new Reduction(Lanes.Cover(part.Elements.Length), 2 * size);
        overall = new double[2 * size];
        kernel = new(team, "ChangeNorm", (k, arguments) => k.ForRange(block => Record(k, arguments, block, size)));
    }

    public void Measure(Field change, Field u, Span<double> errors, Span<double> reached)
    {
        var arguments = new Arguments
        {
            Change = change,
            State = u,
            Fractions = fractions,
            Results = ofElements.Target,
        };
        kernel.Run(team, Lanes.Cover(part.Elements.Length), arguments);
        for (int i = 0; i < overall.Length; i++)
        {
            overall[i] = i < errors.Length && fractions is not null ? ofElements.Sum(i) : ofElements.Max(i);
        }

        part.Processes.Max(overall);
        for (int c = 0; c < errors.Length; c++)
        {
            errors[c] = Math.Sqrt(overall[c]);
            reached[c] = overall[errors.Length + c];
        }
    }

    private void Record(KernelBuilder k, Arguments arguments, Position block, int size)
    {
        k.Unrolls = false;
        Cube cube = part.Whole.Cube;
        var change = new NodeBlock(k[arguments.Change] + block * (cube.Nodes * size), cube, size);
        var u = new NodeBlock(k[arguments.State] + block * (cube.Nodes * size), cube, size);
        Address weights = k.Table(cube.Product(Array.ConvertAll(part.Whole.Element.Weights, weight => weight / 2)));
        Expr[] found = k.Fold(0, cube.Nodes, Blocks.Zeros(2 * size), (node, sofar) =>
            [
                .. Blocks.AddScaled(sofar[..size], weights[node], Array.ConvertAll(change[node], Square)),
                .. u[node].Select(Abs).Zip(sofar[size..], Larger),
            ]
        );
        Expr fraction = fractions is null ? 1 : k[arguments.Fractions][block];
        Expr[] results = [.. Blocks.Scale(fraction, found[..size]), .. found[size..]];
        arguments.Results.Store(k, block, Array.ConvertAll(results, result => If(fraction > 0, result, 0)));
    }

    private struct Arguments
    {
        public required Vectors Change,
            State,
            Fractions;
        public required ReductionTarget Results;
    }
}
