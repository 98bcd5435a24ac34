namespace Longstep;

/// <summary>A state on a line with the <see cref="SubcellProfile"/> in its troubled elements.</summary>
internal sealed unsafe class SubcellOutput(
    Discretization space,
    SubcellGeometry geometry,
    SubcellNeighbours neighbours,
    Field sizes
)
{
    private readonly Field shown = new(space.Layout.Length);

    private BlockKernel<Arguments> Kernel => field ??= new(space, "Profile", KernelBuilder.Looped, Record);

    /// <summary>Valid until the next call.</summary>
    public Field Of(Field state, double t, Field shares)
    {
        neighbours.Update(state.Pointer, t);
        state.Span.CopyTo(shown.Span);
        Kernel.Run(
            new()
            {
                State = shown,
                Shares = shares,
                Neighbours = neighbours.Results,
                Cells = geometry.Values,
                Sizes = sizes,
            }
        );
        return shown;
    }

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        Expr share = block.Item(arguments.Shares);
        k.IfAny(share > 0, () =>
        {
            Layout layout = space.Layout;
            Address values = k.Scratch(layout.Stride);
            geometry
                .In(k, block, arguments.Cells)
                .ToMeans.Apply(k, block.State(arguments.State), (cell, mean) =>
                    values.Write(cell * layout.Variables, space.Traits.WithoutRounding(mean))
                );
            Address u = block.Items(arguments.State, layout.Stride);
            new SubcellProfile(k, space.Law, space.Traits, new Cube(layout.Nodes, 1), geometry.Grid).Apply(
                values,
                (face, _) => space.Traits.WithoutRounding(neighbours.Read(block, arguments.Neighbours, face - 1).State),
                u,
                share,
                k[arguments.Sizes]
            );
            k.Loop(0, layout.Stride, i => u[i] = values[i]);
        });
    }

    private struct Arguments
    {
        public required Vectors State,
            Shares,
            Neighbours,
            Cells;
        public required Numbers Sizes;
    }
}
