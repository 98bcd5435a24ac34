namespace Longstep;

/// <summary>
/// A state from which the method's own diffusion measures, so that it leaves a balance alone: over a bed, it acts on
/// the surface and not on the depth.
/// </summary>
internal sealed unsafe class Datum
{
    private readonly Discretization space;
    private readonly Field origin;
    private readonly BlockKernel<Arguments> shift;

    public Datum(Discretization space, Field origin)
    {
        (this.space, this.origin) = (space, origin);
        shift = new(space, "Shift", KernelBuilder.Unrolled, (k, arguments, block) =>
        {
            Address u = block.Items(arguments.State, space.Layout.Stride);
            Address from = block.Items(arguments.Origin, space.Layout.Stride);
            Expr sign = Expr.If(block.Geometry.IsReal, k[arguments.Sign], 0);
            k.For(0, space.Layout.Stride, item => u[item] += sign * from[item]);
        });
    }

    public void Subtract(double* u) =>
        shift.Run(
            new()
            {
                State = u,
                Origin = origin,
                Sign = -1.0,
            }
        );

    public void Add(double* u) =>
        shift.Run(
            new()
            {
                State = u,
                Origin = origin,
                Sign = 1.0,
            }
        );

    public void ReadEnd(BoundaryFace end, Span<double> values) =>
        space.Layout.ReadNode(origin.Span, end.Element, end.Node, values);

    /// <summary>Turns a closure for the state into one for its difference from the datum.</summary>
    public void Restate(BoundaryFace end, LinearClosure closure)
    {
        Span<double> values = stackalloc double[space.Law.Size];
        ReadEnd(end, values);
        closure.MeasureFrom(values);
    }

    private struct Arguments
    {
        public required Vectors State,
            Origin;
        public required Number Sign;
    }
}
