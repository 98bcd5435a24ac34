namespace Longstep;

/// <summary>
/// The Riemann flux on the faces of a block, toward their high sides and times the lengths of their normals. Both
/// elements of a face compute it. That costs less than a pass over memory, and no thread or process waits for
/// another's.
/// </summary>
internal sealed unsafe class FaceTerm
{
    private readonly GridSpace space;
    private readonly Traces traces;
    private readonly Kernel<Arguments>[] kernels;

    public FaceTerm(GridSpace space, Traces traces)
    {
        (this.space, this.traces) = (space, traces);
        Fluxes = space.NewFaceBuffer(space.Size);

        // On a curved grid the directions differ only in their data, and the compiler finds the kernels equal.
        kernels = space.ByDirection<Arguments>("FaceFlux", Record);
    }

    public FaceBuffer Fluxes { get; }

    /// <param name="block">The block, whose traces are collected.</param>
    /// <param name="t">The time.</param>
    /// <param name="shocks">By face: how far it lies within a strong shock. Null if none does.</param>
    /// <param name="worker">The thread.</param>
    public void Evaluate(int block, double t, double* shocks, Worker worker)
    {
        for (int face = 0; face < space.Cube.Faces; face++)
        {
            FaceArguments sides = traces.Of(block, face, t, worker);
            kernels[face / 2]
                .Call(
                    worker,
                    new()
                    {
                        Sides = face % 2 == 0 ? sides.Reversed : sides,
                        Fluxes = Fluxes[worker, face],
                        Shock = shocks is null ? space.NoLanes : shocks + face * Lanes.Count,
                    }
                );
        }
    }

    private void Record(KernelBuilder k, Arguments arguments, int direction)
    {
        (GridFluxes fluxes, NodeBlock result) = (space.Fluxes, space.Nodes(k, arguments.Fluxes));
        BlockMetric metric = space.Metrics.In(k, arguments.Sides.Metric);
        void ForPoints(Action<Position, FaceSide, FaceSide, Expr> work) => k.Loop(0, space.Cube.FacePoints, point =>
            {
                (FaceSide left, FaceSide right, Expr length) = arguments.Sides.At(k, space, metric, direction, point);
                work(point, left, right, length);
            });

        ForPoints(
            (point, left, right, length) =>
            {
                (Expr[] onLeft, Expr[] onRight) = fluxes.Across(left, right, shock: 0);
                result[point] = Blocks.Scale(length, Blocks.Choose(k[arguments.Sides.Outward] > 0, onLeft, onRight));
                if (fluxes.MayMeetInterfaces)
                {
                    Expr isInterface = k.Pin(fluxes.IsInterface(left, right));
                    k.IfAny(isInterface, () =>
                        result[point] = Blocks.Choose(
                            isInterface,
                            Blocks.Scale(length, fluxes.Transmitted(left, right)),
                            result[point]
                        )
                    );
                }
            }
        );
        Expr shock = fluxes.MayFormCarbuncles && !fluxes.DifferBySide ? k[arguments.Shock][0] : 0;
        k.IfAny(shock > 0, () => ForPoints(
                (point, left, right, length) =>
                {
                    result[point] = fluxes.TowardHll(result[point], shock, length, left.State, right.State, left.Site);
                }
            ));
    }

    private struct Arguments
    {
        /// <summary>With the left side as the inner one.</summary>
        public required FaceArguments Sides;
        public required Vectors Fluxes,
            Shock;
    }
}
