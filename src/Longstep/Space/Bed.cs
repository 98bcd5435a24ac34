using static Longstep.Expr;

namespace Longstep;

/// <summary>The bed under shallow water, treated so that a lake at rest stays at rest.</summary>
internal sealed unsafe class Bed
{
    private readonly Discretization space;
    private readonly ShallowWater water;
    private readonly Layout layout;
    private readonly Kernel slope;

    public Bed(Discretization space, ShallowWater water)
    {
        (this.space, this.water, layout) = (space, water, space.Layout);
        Heights = layout.Pack(layout.Nodes, (e, i) =>
        {
            double height = InitialState.Sample(layout, e, i, x => [water.Bed!(x)])[0];
            InputException.Require(double.IsFinite(height), "equation.bed", $"the bed is {height} at x = {layout.X(e, i)}; it must be a finite number.");
            return height;
        });
        slope = BuildSlope();
    }

    public Field Heights { get; }

    public double Height(int element, int node) => Heights[layout.Index(element, layout.Nodes, node)];

    /// <summary>Replaces the gradient of the pressure g h²/2 by g h ∂(h + b)/∂x.</summary>
    public void AddSlope(double* u, double* rate) => space.Team.Run(slope, layout.Blocks, u, Heights, rate, layout.Geometry);

    /// <summary>The hydrostatic reconstruction of Audusse et al. (2004): the flux that the left side sees, then the one the right sees.</summary>
    public Expr[] FaceFluxes(Expr[] left, Expr[] right, Expr leftBed, Expr rightBed)
    {
        Expr top = Larger(leftBed, rightBed);
        Expr[] Above(Expr[] u, Expr bed) => water.ToConserved([Larger(u[0] - (top - bed), 0), ShallowWater.Velocity(u)]);
        Expr[] fromLeft = Above(left, leftBed), fromRight = Above(right, rightBed), flux = water.FaceFlux(space.Flux, fromLeft, fromRight, 0, 0);
        return [flux[0], flux[1] + (water.Pressure(left[0]) - water.Pressure(fromLeft[0])), flux[0], flux[1] + (water.Pressure(right[0]) - water.Pressure(fromRight[0]))];
    }

    /// <summary>The bed, with dry land cut down to the nearest water at the start, so that a lake's surface goes on level beyond its shores.</summary>
    public Field Origin()
    {
        int count = layout.Mesh.NodeCount, n = layout.Nodes;
        double Depth(int node) => space.Initial[layout.StateIndex(node / n, node % n, 0)];
        double[] heights = new double[count], cut = new double[count];
        int[] distances = new int[count];
        for (int node = 0; node < count; node++)
        {
            (cut[node], heights[node], distances[node]) = (Height(node / n, node % n), Height(node / n, node % n), int.MaxValue);
        }

        foreach (int direction in new[] { 1, -1 })
        {
            for (int node = direction > 0 ? 0 : count - 1, wet = -1; node >= 0 && node < count; node += direction)
            {
                wet = Depth(node) > 0 ? node : wet;
                if (wet >= 0 && Math.Abs(node - wet) < distances[node])
                {
                    (distances[node], cut[node]) = (Math.Abs(node - wet), Math.Min(heights[node], heights[wet] + Depth(wet)));
                }
            }
        }

        // Measured from the lowest point, so that a high altitude costs the depth no digits.
        double lowest = cut.Min();
        return layout.Pack(layout.Stride, (e, item) => item % 2 == 0 ? lowest - cut[e * n + item / 2] : 0);
    }

    private Kernel BuildSlope() => space.BlockKernel("BedSlope", layout.Nodes * layout.Nodes, k =>
    {
        Address state = k.Vectors(), heights = k.Vectors(), rates = k.Vectors();
        return (block, geometry) =>
        {
            Address u = state + block * layout.Stride, rate = rates + block * layout.Stride, bed = heights + block * layout.Nodes;
            Func<int, int, Expr> parts = MirrorMatrix.FoldVariables(k, layout.Nodes, 2, (i, c) => c == 0 ? water.Pressure(u[2 * i]) : u[2 * i] + (bed[i] - bed[0]));
            new MirrorMatrix(layout.Element.Derivative, -1).Apply(k, 2, parts, (i, slopes) =>
                rate[i * 2 + 1] += geometry.Scale * (slopes[0] - water.Gravity * u[i * 2] * slopes[1]));
        };
    });
}
