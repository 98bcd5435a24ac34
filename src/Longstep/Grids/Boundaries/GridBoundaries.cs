namespace Longstep;

/// <summary>A node on a boundary at which the source has a pole, and the next one inside, whose source it takes.</summary>
internal readonly record struct Pole(int Place, int Node, int Next);

/// <summary>The boundaries of a grid, and what they do to convection.</summary>
internal sealed unsafe class GridBoundaries
{
    private readonly BoundaryKernel outside,
        given;

    /// <param name="space">The discretization.</param>
    /// <param name="traces">The values on the faces.</param>
    /// <param name="formulas">By boundary; null for a periodic one.</param>
    public GridBoundaries(GridSpace space, Traces traces, BoundaryFormula?[] formulas)
    {
        (Space, Traces, Formulas) = (space, traces, formulas);
        Patches = new BoundaryPatches(space);
        Cuts = new BoundaryCuts(space, Patches, formulas);
        SeriesValues = Array.ConvertAll(formulas, formula => new Field(formula?.Series.Length ?? 0));
        outside = new(this, "Outside", (_, formula, site, faces) =>
            Replace(faces.First, site, site.Evaluate(formula.Outside))
        );
        given = new(this, "GivenFlux", RecordGiven, formula => formula.GivesFlux);
    }

    public GridSpace Space { get; }

    public Traces Traces { get; }

    public BoundaryFormula?[] Formulas { get; }

    public IEnumerable<BoundaryFormula> Open => Formulas.OfType<BoundaryFormula>();

    public BoundaryPatches Patches { get; }

    public BoundaryCuts Cuts { get; }

    /// <summary>By place.</summary>
    public ILookup<int, Pole> Poles =>
        field ??= (Space.Traits is { HasSource: true, DependsOnPlace: true } ? FindPoles() : []).ToLookup(pole =>
            pole.Place
        );

    /// <summary>By boundary: the values of its series at <see cref="Time"/>.</summary>
    public Field[] SeriesValues { get; }

    /// <summary>The time at which the formulas are taken.</summary>
    public double Time
    {
        get;
        set
        {
            for (int index = 0; index < Formulas.Length; index++)
            {
                for (int i = 0; i < SeriesValues[index].Length; i++)
                {
                    SeriesValues[index][i] = Formulas[index]!.Series[i].At(value);
                }
            }

            field = value;
        }
    }

    /// <summary>In a kernel: writes a point's items in the lanes of its boundary.</summary>
    public static void Replace(Address face, BoundarySite site, Expr[] items)
    {
        Position first = site.Point * items.Length;
        face.Write(first, Blocks.Choose(site.IsInside, items, face.Read(first, items.Length)));
    }

    public bool Touch(int block) => !Patches.Of(block).IsEmpty;

    /// <summary>Puts the states outside among a block's traces.</summary>
    public void SetOutside(int block, double* shares, Worker worker) =>
        outside.Run(block, shares, Traces.Outer, null, worker);

    /// <summary>Replaces the fluxes that a rule gives itself.</summary>
    public void ImposeGivenFluxes(int block, double* shares, FaceBuffer fluxes, Worker worker) =>
        given.Run(block, shares, fluxes, null, worker);

    private Pole[] FindPoles()
    {
        (var source, Cube cube) = (new SourceFormula(Space.Law, Space.Traits), Space.Cube);
        return
        [
            .. from patch in Patches.All
            from place in Patches.Places(patch)
            let x = Space.Grid.InnerNodes(Space.Layout.ElementAt(place)).Chunk(cube.Dimensions).ToArray()
            from point in Enumerable.Range(0, cube.FacePoints)
            let pole = new Pole(place, cube.FaceNode(patch.Face, point), cube.FaceNode(patch.Face, point, layer: 1))
            where source.HasPole(x[pole.Node], x[pole.Next])
            select pole,
        ];
    }

    private void RecordGiven(
        KernelBuilder k,
        BoundaryFormula formula,
        BoundarySite site,
        (Address Fluxes, Address) faces
    )
    {
        Expr[] wanted = site.Mean(Array.ConvertAll(formula.GivenFlux, flux => flux ?? 0));
        Expr[] riemann = faces.Fluxes.Read(site.Point * Space.Size, Space.Size);
        Replace(
            faces.Fluxes,
            site,
            Expr.Build(Space.Size, c =>
                formula.GivenFlux[c] is null ? riemann[c] : site.Sense * site.Length * wanted[c]
            )
        );
    }
}
