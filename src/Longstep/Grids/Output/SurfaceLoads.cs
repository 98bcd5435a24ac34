namespace Longstep;

/// <summary>
/// Reads the fluxes on a boundary as the method itself takes them, so that forces balance the change of momentum
/// exactly.
/// </summary>
internal sealed unsafe class SurfaceLoads(GridSystem system)
{
    private readonly GridSpace space = system.Space;

    private readonly Dictionary<(int Place, int Face), (SurfacePoint Point, double Length)[]> geometry = [];

    /// <summary>For a state whose shares are set. This process's points come element by element.</summary>
    public SurfacePoint[] Of(int boundary, Field state, double t)
    {
        BoundaryPatches patches = system.Boundaries.Patches;
        (BoundaryPatch Patch, int Place)[] faces =
        [
            .. patches
                .All.Where(patch => patch.Boundary == boundary)
                .SelectMany(patch => patches.Places(patch).Select(place => (patch, place)))
                .Where(face => face.place < space.Layout.Count),
        ];
        ILookup<int, int> byBlock = Enumerable.Range(0, faces.Length).ToLookup(i => faces[i].Patch.Block);
        (var convective, var diffusive) = (new double[faces.Length][], new double[faces.Length][]);
        void Read(FaceBuffer fluxes, double[][] results, int block, Worker worker)
        {
            foreach (int i in byBlock[block])
            {
                results[i] = new double[space.Cube.FacePoints * space.Size];
                for (int item = 0; item < results[i].Length; item++)
                {
                    results[i][item] = fluxes[worker, faces[i].Patch.Face][
                        item * Lanes.Count + faces[i].Place % Lanes.Count
                    ];
                }
            }
        }

        system.SweepFaces(
            state,
            t,
            byBlock.Contains,
            (fluxes, block, worker) => Read(fluxes, convective, block, worker),
            (fluxes, block, worker) => Read(fluxes, diffusive, block, worker)
        );
        IEnumerable<int> order = Enumerable
            .Range(0, faces.Length)
            .OrderBy(i => (space.Layout.ElementAt(faces[i].Place), faces[i].Patch.Face));
        return [.. order.SelectMany(i => Points(faces[i].Place, faces[i].Patch.Face, convective[i], diffusive[i]))];
    }

    private IEnumerable<SurfacePoint> Points(int place, int face, double[] convective, double[]? diffusive)
    {
        if (!geometry.TryGetValue((place, face), out (SurfacePoint Point, double Length)[]? points))
        {
            geometry[(place, face)] = points = Geometry(place, face);
        }

        // Until here the convective flux counts toward the high side, and the diffusive one is A ∂u/∂n. Both carry the
        // normal's length.
        return points.Select(
            (point, i) =>
                point.Point with
                {
                    Convective = Array.ConvertAll(convective[(i * space.Size)..((i + 1) * space.Size)], flux =>
                        (2 * (face % 2) - 1) * flux / point.Length
                    ),
                    Diffusive = diffusive is null
                        ? new double[space.Size]
                        : Array.ConvertAll(diffusive[(i * space.Size)..((i + 1) * space.Size)], flux =>
                            -flux / point.Length
                        ),
                }
        );
    }

    /// <summary>The points without their fluxes, each with the length of its normal.</summary>
    private (SurfacePoint, double)[] Geometry(int place, int face)
    {
        (Cube cube, Metrics metrics, int dimensions) = (space.Cube, space.Metrics, space.Dimensions);
        (double[][] nodes, double[][] normals) = (
            [.. space.Grid.Nodes(space.Layout.ElementAt(place)).Chunk(dimensions)],
            [.. metrics.Normals(place, face / 2).Chunk(dimensions)]
        );
        return
        [
            .. cube
                .Face.Product(space.Element.Weights)
                .Select(
                    (weight, point) =>
                    {
                        int node = cube.FaceNode(face, point);
                        double length = Math.Sqrt(normals[node].Sum(part => part * part));
                        double area = metrics.HasArea
                            ? metrics.At(place, metrics.FirstArea + node * metrics.AreaItems)
                            : 1;
                        double[] outward = Array.ConvertAll(normals[node], part =>
                            (2 * (face % 2) - 1) * part / length
                        );
                        return (
                            new SurfacePoint(
                                space.Layout.ElementAt(place),
                                nodes[node],
                                outward,
                                weight * length * area * metrics.At(place, Metrics.Volume),
                                [],
                                []
                            ),
                            length
                        );
                    }
                ),
        ];
    }
}
