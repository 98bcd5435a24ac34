namespace Longstep;

/// <summary>A face in a kernel: what its two elements show of themselves, its geometry, and the time.</summary>
internal sealed record Face(Expr[] Left, Expr[] Right, FaceGeometry Geometry, Expr Time)
{
    /// <summary>Where the law is taken, if it is the same on both sides.</summary>
    public Site Site => new(Geometry.X, Time);

    public Site LeftSite => new(Geometry.LeftX, Time);

    public Site RightSite => new(Geometry.RightX, Time);
}

/// <summary>
/// Evaluates a formula on every face. The source holds a record for each of an element's points; the first and the
/// last are its traces. Faces inside a lane are read in place. Seams and boundaries are gathered into vectors of their
/// own.
/// </summary>
internal sealed unsafe class FacePass
{
    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Kernel<Arguments> kernel;
    private readonly Field seamSource,
        seamResults;
    private readonly Seam[] seams;
    private readonly int record,
        stride,
        outputs,
        lanes = Lanes.Count;

    /// <param name="space">The discretization.</param>
    /// <param name="name">The name of the compiled method.</param>
    /// <param name="record">The items of a point.</param>
    /// <param name="records">The points of an element.</param>
    /// <param name="outputs">The items that the formula gives.</param>
    /// <param name="formula">What to compute on a face.</param>
    public FacePass(Discretization space, string name, int record, int records, int outputs, Func<Face, Expr[]> formula)
    {
        (this.space, layout) = (space, space.Layout);
        (this.record, this.outputs, stride) = (record, outputs, record * records);
        Results = Field.Vectors((layout.Blocks + 1L) * outputs);
        seams = new Seam[space.Faces.SeamFaces.Length];
        for (int seam = 0; seam < seams.Length; seam++)
        {
            seams[seam] = PlaceSeam(space.Faces.SeamFaces[seam], seam);
        }

        seamSource = Field.Vectors(Lanes.Cover(seams.Length) * stride);
        seamResults = Field.Vectors(Lanes.Cover(seams.Length) * outputs);
        kernel = new(space.Team, name, (k, arguments) => k.ForRange(i =>
            {
                FaceGeometry geometry = space.Faces.Read(k[arguments.Geometry] + i * FaceTable.Items);
                Expr[] left = k[arguments.Lefts].Read(i * stride, record);
                Expr[] right = k[arguments.Rights].Read(i * stride, record);
                k[arguments.Results].Write(i * outputs, formula(new Face(left, right, geometry, k[arguments.Time])));
            }));
    }

    /// <summary>Block b finds its left faces at b and its right faces at b + 1.</summary>
    public Field Results { get; }

    /// <summary>Without the records of the outside, a boundary has its inner one on both sides.</summary>
    public void Run(
        double* source,
        double t,
        ReadOnlySpan<double> leftOutside = default,
        ReadOnlySpan<double> rightOutside = default
    )
    {
        double* gathered = seamSource.Pointer,
            computed = seamResults.Pointer,
            results = Results.Pointer;
        int width = lanes,
            lastRecord = (stride - record) * width,
            recordEnd = record * width,
            outputEnd = outputs * width;
        foreach (ref readonly Seam seam in seams.AsSpan())
        {
            for (int i = 0; i < recordEnd; i += width)
            {
                gathered[seam.Gathered + i] = source[seam.LeftTrace + i];
                gathered[seam.Gathered + lastRecord + i] = source[seam.RightTrace + i];
            }
        }

        for (int c = 0; c < leftOutside.Length; c++)
        {
            gathered[c * width] = leftOutside[c];
            gathered[seams[^1].Gathered + lastRecord + c * width] = rightOutside[c];
        }

        kernel.Run(
            space.Team,
            layout.Blocks - 1,
            new()
            {
                Lefts = source + lastRecord,
                Rights = source + stride * width,
                Geometry = space.Faces.ByBlock.Pointer + FaceTable.Items * width,
                Results = results + outputEnd,
                Time = t,
            }
        );
        kernel.RunAlone(
            space.Team,
            0,
            seams.Length > width ? 2 : 1,
            new()
            {
                Lefts = gathered,
                Rights = gathered + lastRecord,
                Geometry = space.Faces.BySeam,
                Results = computed,
                Time = t,
            }
        );
        foreach (ref readonly Seam seam in seams.AsSpan())
        {
            for (int i = 0; i < outputEnd; i += width)
            {
                results[seam.LeftResult + i] = results[seam.RightResult + i] = computed[seam.Computed + i];
            }
        }
    }

    /// <summary>An item of the record next to a boundary.</summary>
    public double Inner(double* source, Side side, int item) =>
        source[(side == Side.Left ? seams[0].RightTrace : seams[^1].LeftTrace) + item * lanes];

    /// <summary>An item of the result on a boundary.</summary>
    public ref double Result(Side side, int item) =>
        ref Results.Pointer[(side == Side.Left ? seams[0].RightResult : seams[^1].LeftResult) + item * lanes];

    private Seam PlaceSeam(int face, int seam)
    {
        (int Element, Side End) left = space.Topology.Trace(face, Side.Left);
        (int Element, Side End) right = space.Topology.Trace(face, Side.Right);
        int TraceIndex((int Element, Side End) at) =>
            layout.Index(at.Element, stride, at.End == Side.Left ? 0 : stride - record);
        int ResultIndex((int Element, Side End) at) =>
            layout.Index(at.Element, outputs, at.End == Side.Left ? 0 : outputs);
        return new Seam(
            TraceIndex(left),
            TraceIndex(right),
            FaceTable.SeamIndex(seam, stride),
            FaceTable.SeamIndex(seam, outputs),
            ResultIndex(left),
            ResultIndex(right)
        );
    }

    private readonly record struct Seam(
        int LeftTrace,
        int RightTrace,
        int Gathered,
        int Computed,
        int LeftResult,
        int RightResult
    );

    private struct Arguments
    {
        public required Vectors Lefts,
            Rights,
            Geometry,
            Results;
        public required Number Time;
    }
}
