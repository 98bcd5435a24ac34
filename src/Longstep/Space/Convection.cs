namespace Longstep;

/// <summary>The convection term: Riemann fluxes on the faces, and the flux integrated on the law's quadrature points.</summary>
internal sealed unsafe class Convection
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Capturing capturing;
    private readonly FacePass faces;
    private readonly Kernel volume;
    private readonly int d, faceOutputs;

    public Convection(Discretization space, Capturing capturing)
    {
        (this.space, this.capturing, layout, d) = (space, capturing, space.Layout, space.Law.Size);

        // Over a step in the bed, the two elements see different fluxes.
        faceOutputs = space.Bed is null ? d : 2 * d;
        faces = new FacePass(space, "RiemannFlux", d, layout.Nodes, faceOutputs, face =>
            space.Bed?.FaceFluxes(face.Left, face.Right, 0, face.Geometry.Rise) ?? space.Law.FaceFlux(space.Flux, face.Left, face.Right, face.Geometry.X, face.Time));
        volume = BuildVolume();
    }

    public void Evaluate(ReadOnlySpan<double> state, double t, Span<double> result)
    {
        fixed (double* raw = state, rate = result)
        {
            double* u = capturing.View(raw, t);
            FaceFluxes(u, t);
            space.Team.Run(volume, layout.Blocks, u, faces.Results, rate, t, layout.Geometry);
            space.Bed?.AddSlope(u, rate);
            if (capturing.Subcells is { Shares: not null } subcells)
            {
                subcells.Blend(u, faces.Results, t, rate);
            }
        }
    }

    private void FaceFluxes(double* u, double t)
    {
        if (space.Ends is not [var left, var right])
        {
            faces.Run(u, t);
            return;
        }

        var state = new ReadOnlySpan<double>(u, layout.Length);
        faces.Run(u, t, left.Outside(state, t, IsRough(left)), right.Outside(state, t, IsRough(right)));
        foreach (BoundaryFace end in space.Ends)
        {
            for (int item = 0; item < faceOutputs; item++)
            {
                if (end.GivenFlux(item % d) is { } flux)
                {
                    faces.Result(end.Side, item) = flux;
                }
            }
        }
    }

    private bool IsRough(BoundaryFace end) => capturing.Subcells?.Shares?[layout.Index(end.Element, 1, 0)] >= 1;

    private Kernel BuildVolume()
    {
        Law law = space.Law;
        int degree = law.QuadratureDegree(layout.Mesh.Degree);
        int fluxOperations = Calculus.Order(law.Flux(Expr.Symbols(d), Expr.Symbol(), Expr.Symbol())).Count;
        return space.BlockKernel("Convection", (degree + 1) * (layout.Stride + fluxOperations), k =>
        {
            Address state = k.Vectors(), fluxes = k.Vectors(), rates = k.Vectors();
            Expr t = k.Number();
            return (block, geometry) =>
            {
                Address u = state + block * layout.Stride, rate = rates + block * layout.Stride, flux = fluxes + block * faceOutputs;
                Address fractions = k.Table(Array.ConvertAll(Quadrature.Lobatto(degree + 1).Points, x => (x + 1) / 2));
                Expr[] Flux(Position point, Expr[] value) => law.Flux(value, geometry.At(fractions[point]), t);
                var divergence = new WeakDivergence(k, layout, degree);
                void Middle(Position point, Expr[] value) => divergence.SetMiddle(point, Flux(point, value));
                void Pair(Position point, Position mirror, Expr[] low, Expr[] high) => divergence.SetPair(point, mirror, Flux(point, low), Flux(mirror, high));
                if (degree == layout.Mesh.Degree)
                {
                    MirrorMatrix.ForPairs(k, layout.Nodes, (i, mirror) => Pair(i, mirror, u.Read(i * d, d), u.Read(mirror * d, d)), i => Middle(i, u.Read(i * d, d)));
                }
                else
                {
                    Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, layout.Nodes, d, (i, c) => u[i * d + c]);
                    new MirrorMatrix(layout.Element.Interpolation(degree), 1).Apply(k, d, folded, Middle, Pair);
                }

                divergence.SetFaces(flux.Read(faceOutputs - d, d), flux.Read(faceOutputs, d));
                Expr scale = geometry.Scale;
                divergence.Apply((node, c, value) => rate[node * d + c] = scale * value);
            };
        });
    }
}
