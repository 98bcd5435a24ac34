using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The first-order part of the whole Jacobian at a frozen state: how the flux at the nodes, and across the faces, changes with the values there.
/// It is taken at the nodes rather than the quadrature points, which is close enough to precondition.
/// </summary>
internal sealed unsafe class Transport
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Kernel kernel;
    private readonly FacePass faces;
    private readonly int d, entries;

    public Transport(Discretization space)
    {
        (this.space, layout, d, entries, Law law) = (space, space.Layout, space.Law.Size, space.Law.Size * space.Law.Size, space.Law);
        (Nodal, Viscous) = (layout.NewField(layout.Nodes * entries), layout.NewField(layout.Nodes * entries));
        faces = new FacePass(space, "FaceJacobian", d, layout.Nodes, 2 * entries, face => Finite(
        [
            .. Law.JacobianOf((u, x, t) => law.FaceFlux(space.Flux, u, face.Right, x, t), face.Left, face.Geometry.X, face.Time),
            .. Law.JacobianOf((u, x, t) => law.FaceFlux(space.Flux, face.Left, u, x, t), face.Right, face.Geometry.X, face.Time),
        ]));
        kernel = space.BlockKernel("Transport", KernelBuilder.Looped, k =>
        {
            Address state = k.Vectors(), nodal = k.Vectors(), viscous = k.Vectors(), slopes = k.Scratch(layout.Stride);
            Expr t = k.Number();
            return (block, geometry) =>
            {
                Address u = state + block * layout.Stride;
                if (!space.Traits.HasConstantDiffusion)
                {
                    Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, layout.Nodes, d, (i, c) => u[i * d + c]);
                    new MirrorMatrix(layout.Element.Derivative, -1).Apply(k, d, folded, (i, slope) => slopes.Write(i * d, Array.ConvertAll(slope, value => geometry.Scale * value)));
                }

                k.For(0, layout.Nodes, i =>
                {
                    (Expr[] w, Expr[] slope, Expr x) = (u.Read(i * d, d), slopes.Read(i * d, d), geometry.X(i));
                    Expr[] convective = law.Jacobian(w, x, t), diffusive = Finite(Law.JacobianOf((v, _, _) => Blocks.Apply(law.DiffusionMatrix(v, x, t), slope), w, x, t));
                    nodal.Write((block * layout.Nodes + i) * entries, Build(entries, e => convective[e] - diffusive[e]));
                    viscous.Write((block * layout.Nodes + i) * entries, diffusive);
                });
            };
        });
    }

    /// <summary>The derivative of the whole flux at the nodes, with the gradient held fixed.</summary>
    public Field Nodal { get; }

    /// <summary>That of the diffusive flux alone, which each element also adds to the mean on its faces.</summary>
    public Field Viscous { get; }

    /// <summary>As <see cref="FacePass.Results"/>: the derivative of the Riemann flux by the left state, then by the right.</summary>
    public Field Faces => faces.Results;

    public void Freeze(double* w, double t)
    {
        space.Team.Run(kernel, layout.Blocks, w, Nodal, Viscous, t, layout.Geometry);
        faces.Run(w, t);
        Span<double> jacobian = stackalloc double[entries];
        foreach (BoundaryFace end in space.Ends)
        {
            end.FluxJacobian(new ReadOnlySpan<double>(w, layout.Length), t, jacobian);
            (int inner, int outer) = end.Side == Side.Left ? (entries, 0) : (0, entries);
            for (int entry = 0; entry < entries; entry++)
            {
                faces.Result(end.Side, inner + entry) = jacobian[entry];
                faces.Result(end.Side, outer + entry) = 0;
            }
        }
    }

    // A wave speed or a diffusion may have no derivative at some state, and a preconditioner can do without.
    private static Expr[] Finite(Expr[] values) => Array.ConvertAll(values, value => If(Abs(value) < double.PositiveInfinity, value, 0));
}
