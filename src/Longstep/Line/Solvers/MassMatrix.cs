namespace Longstep;

/// <summary>
/// With a cross-section the solvers invert M - h L for its mass matrix M, so a right-hand side is first multiplied by
/// that.
/// </summary>
internal sealed unsafe class MassMatrix(Discretization space, CrossSection section)
{
    private readonly BlockKernel<Arguments> kernel = new(space, "Mass", KernelBuilder.Looped, (k, arguments, block) =>
    {
        NodeLine values = block.State(arguments.Values);
        block
            .Matrix(arguments.Mass)
            .Apply(k, values, (node, weighted) =>
                values[node] = Expr.Build(weighted.Length, c =>
                    Expr.If(block.Geometry.IsReal, weighted[c], values[node, c])
                )
            );
    });

    public static MassMatrix? Of(Discretization space) =>
        space.Section is { } section ? new MassMatrix(space, section) : null;

    public void Multiply(double* values) => kernel.Run(new() { Values = values, Mass = section.Mass });

    private struct Arguments
    {
        public required Vectors Values,
            Mass;
    }
}
