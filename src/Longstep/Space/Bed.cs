using static Longstep.Expr;

namespace Longstep;

/// <summary>The bed under shallow water, treated so that a lake at rest stays at rest, shores included.</summary>
internal sealed unsafe class Bed
{
    private readonly Discretization space;
    private readonly ShallowWater water;
    private readonly Layout layout;
    private readonly Field heights;
    private readonly Kernel lower, slope, shift;

    public Bed(Discretization space, ShallowWater water)
    {
        (this.space, this.water, layout) = (space, water, space.Layout);
        heights = layout.Pack(layout.Nodes, (e, i) =>
        {
            double height = InitialState.Sample(layout, e, i, x => [water.Bed!(x)])[0];
            InputException.Require(double.IsFinite(height), "equation.bed", $"the bed is {height} at x = {layout.X(e, i)}; it must be a finite number.");
            return height;
        });
        (lower, slope, shift) = (BuildLower(), BuildSlope(), BuildShift());
    }

    public double Height(int element, int node) => heights[layout.Index(element, layout.Nodes, node)];

    /// <summary>
    /// Writes the bed as the water of a state feels it: dry nodes above the element's water count as level with it,
    /// so that the surface h + b is flat in a lake at rest (Vater, Beisiegel and Behrens 2015).
    /// </summary>
    public void Felt(double* u, Field felt) => space.Team.Run(lower, layout.Blocks, u, heights, felt, layout.Geometry);

    /// <summary>Turns the depth into the surface (sign 1), on which diffusion acts, or back (sign -1).</summary>
    public void Shift(double* u, Field felt, double sign) => space.Team.Run(shift, layout.Blocks, u, felt, sign, layout.Geometry);

    /// <summary>Replaces the gradient of the pressure g h²/2 by g h ∂(h + b)/∂x.</summary>
    public void AddSlope(double* u, Field felt, double* rate) => space.Team.Run(slope, layout.Blocks, u, felt, rate, layout.Geometry);

    /// <summary>The hydrostatic reconstruction of Audusse et al. (2004): the flux that the left element sees, then the one the right sees.</summary>
    public Expr[] FaceFluxes(NumericalFlux kind, Face face)
    {
        Expr top = Max(face.LeftBed, face.RightBed);
        Expr[] Above(Expr[] u, Expr bed)
        {
            Expr depth = Max(u[0] - (top - bed), 0);
            return [depth, depth * ShallowWater.Velocity(u)];
        }

        Expr[] left = Above(face.Left, face.LeftBed), right = Above(face.Right, face.RightBed), flux = water.FaceFlux(kind, left, right, face.X, face.T);
        return [flux[0], flux[1] + (water.Pressure(face.Left[0]) - water.Pressure(left[0])), flux[0], flux[1] + (water.Pressure(face.Right[0]) - water.Pressure(right[0]))];
    }

    private Kernel BuildLower() => space.BlockKernel("BedFelt", 0, k =>
    {
        Address u = k.Vectors(), bed = k.Vectors(), felt = k.Vectors();
        return (block, _) =>
        {
            Expr[] h = Build(layout.Nodes, i => u[block * layout.Stride + 2 * i]), b = bed.Read(block * layout.Nodes, layout.Nodes);
            Expr film = 1e-9 * h.Aggregate(Max);
            Expr surface = Build(layout.Nodes, i => If(h[i] > film, h[i] + b[i], double.MinValue)).Aggregate(Max);
            felt.Write(block * layout.Nodes, Build(layout.Nodes, i => If(film > 0, Min(b[i], surface), b[i])));
        };
    });

    private Kernel BuildShift() => space.BlockKernel("BedShift", 0, k =>
    {
        Address u = k.Vectors(), felt = k.Vectors();
        Expr sign = k.Number();
        return (block, geometry) => k.For(0, layout.Nodes, i => u[block * layout.Stride + i * 2] += If(geometry.IsReal, sign, 0) * felt[block * layout.Nodes + i]);
    });

    private Kernel BuildSlope() => space.BlockKernel("BedSlope", layout.Nodes * layout.Nodes, k =>
    {
        Address state = k.Vectors(), felt = k.Vectors(), rates = k.Vectors();
        return (block, geometry) =>
        {
            Address u = state + block * layout.Stride, rate = rates + block * layout.Stride;
            Func<int, int, Expr> parts = MirrorMatrix.FoldVariables(k, layout.Nodes, 2, (i, c) => c == 0 ? water.Pressure(u[2 * i]) : u[2 * i] + felt[block * layout.Nodes + i]);
            new MirrorMatrix(layout.Element.Derivative, -1).Apply(k, 2, parts, (i, slopes) =>
                rate[i * 2 + 1] += geometry.Scale * (slopes[0] - water.Gravity * u[i * 2] * slopes[1]));
        };
    });
}
