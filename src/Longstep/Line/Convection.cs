namespace Longstep;

/// <summary>The convection term, with the forces of gravity and of a duct's walls.</summary>
internal sealed unsafe class Convection
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Subcells? subcells;
    private readonly FacePass faces;
    private readonly BlockKernel<VolumeArguments> volume;
    private readonly PressureGradient? pressureFlux;
    private readonly Field? pointAreas;

    // The degree Q of the Lobatto rule that integrates the flux.
    private readonly int degree;

    public Convection(Discretization space, Subcells? subcells)
    {
        (this.space, layout, this.subcells, degree) = (space, space.Layout, subcells, space.QuadratureDegree);
        FaceFluxes fluxes = space.Fluxes;
        faces = new FacePass(space, "RiemannFlux", layout.Variables, layout.Nodes, fluxes.Items, face =>
            fluxes.Across(face, space.Interfaces.IsOnFace(face))
        );
        if (space.Section is { } section)
        {
            double[] points = Quadrature.Lobatto(degree + 1).Points;
            pointAreas = layout.Pack(points.Length, (element, point) => section.At(element, points[point]));
        }

        int fluxOperations = Calculus.Order(space.Law.Flux(Expr.Symbols(layout.Variables), Site.Symbolic())).Count;
        volume = new(space, "Convection", (degree + 1) * (layout.Stride + fluxOperations), RecordVolume);
        pressureFlux = fluxes.SplitsPressure ? new PressureGradient(space) : null;
    }

    /// <summary>Writes the term for a state that the subcells have viewed last.</summary>
    public void Evaluate(double* u, double t, double* rate)
    {
        ComputeFaceFluxes(u, t);
        ImposeGivenFluxes();
        IntegrateFlux(u, t, rate);
        pressureFlux?.Add(u, t, rate);
        subcells?.Blend(u, faces.Results, t, rate);
    }

    /// <summary>The whole flux through an end, toward larger x and for a unit of area, in the last evaluation.</summary>
    public double[] FluxAt(BoundaryFace end)
    {
        int first = end.Side == Side.Left ? space.Fluxes.Items - layout.Variables : 0;
        Expr[] flux = Expr.Build(layout.Variables, c => faces.Result(end.Side, first + c) / end.Point.Area);
        Expr[] pressure = space.Fluxes.SplitsPressure
            ? space.Law.PressureFlux(end.Point.Inner, end.Point.Site)
            : Blocks.Zeros(flux.Length);
        return end.Evaluate(end.TapeOf(Blocks.Add(flux, pressure)));
    }

    private void ComputeFaceFluxes(double* u, double t)
    {
        if (space.Ends is not [var left, var right])
        {
            faces.Run(u, t);
            return;
        }

        var state = new ReadOnlySpan<double>(u, layout.Length);
        faces.Run(u, t, left.OutsideAt(state, t, IsRough(left)), right.OutsideAt(state, t, IsRough(right)));
    }

    private void ImposeGivenFluxes()
    {
        foreach (BoundaryFace end in space.Ends)
        {
            for (int item = 0; end.GivesFlux && item < space.Fluxes.Items; item++)
            {
                if (end.GivenFluxOf(item % layout.Variables) is { } flux)
                {
                    faces.Result(end.Side, item) = flux;
                }
            }
        }
    }

    private void IntegrateFlux(double* u, double t, double* rate) =>
        volume.Run(
            new()
            {
                State = u,
                Faces = faces.Results,
                Areas = pointAreas,
                InverseMass = space.Section?.InverseMass,
                Rate = rate,
                Time = t,
            }
        );

    private bool IsRough(BoundaryFace end) => subcells?.Shares[layout.Index(end.Element, 1, 0)] >= 1;

    private void RecordVolume(KernelBuilder k, VolumeArguments arguments, ElementBlock block)
    {
        int size = layout.Variables;
        NodeLine u = block.State(arguments.State),
            rate = block.State(arguments.Rate);
        NodeLine face = block.Faces(arguments.Faces, space.Fluxes.Items);
        Address fractions = k.Table(Array.ConvertAll(Quadrature.Lobatto(degree + 1).Points, x => (x + 1) / 2));
        Expr[] Flux(Position point, Expr[] value)
        {
            Expr area = pointAreas is null ? 1 : block.Items(arguments.Areas, degree + 1)[point];
            return Blocks.Scale(
                area,
                space.Fluxes.Inside(value, new Site(block.Geometry.At(fractions[point]), k[arguments.Time]))
            );
        }

        var divergence = new WeakDivergence(k, layout, degree);
        void Middle(Position point, Expr[] value) => divergence.SetMiddle(point, Flux(point, value));
        void Pair(Position point, Position mirror, Expr[] low, Expr[] high) =>
            divergence.SetPair(point, mirror, Flux(point, low), Flux(mirror, high));
        if (degree == layout.Mesh.Degree)
        {
            MirrorMatrix.ForPairs(
                k,
                layout.Nodes,
                (node, mirror) => Pair(node, mirror, u[node], u[mirror]),
                node => Middle(node, u[node])
            );
        }
        else
        {
            new MirrorMatrix(layout.Element.Interpolation(degree), 1).Apply(k, size, u.Fold(k), Middle, Pair);
        }

        divergence.SetFaces(face[0][^size..], face[1][..size]);
        Expr scale = block.Geometry.Scale;
        ILineMap? inverseMass = pointAreas is null ? null : block.Matrix(arguments.InverseMass);
        divergence.Apply(inverseMass, (node, c, value) => rate[node, c] = scale * value);
    }

    private struct VolumeArguments
    {
        public required Vectors State,
            Faces,
            Areas,
            InverseMass,
            Rate;
        public required Number Time;
    }
}
