namespace Longstep;

internal enum Side
{
    Left,
    Right,
}

/// <summary>A face in a kernel: what its two elements show of themselves, and what never changes there.</summary>
internal sealed record Face(Expr[] Left, Expr[] Right, Expr X, Expr T, Expr Penalty, Expr LeftBed, Expr RightBed);

/// <summary>
/// Evaluates a formula on every face. The source holds records, one for each of an element's points; the first and the last are its traces.
/// Faces inside a lane are read in place. The seams between lanes, and the boundaries, are gathered into vectors of their own.
/// </summary>
internal sealed unsafe class FacePass
{
    private const int StaticVectors = 4;

    // The paper's c_μ.
    private const double PenaltyConstant = 2;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Team team;
    private readonly Kernel kernel;
    private readonly Field statics, seamStatics, seamSource, seamResults;
    private readonly Seam[] seams;
    private readonly double[] leftState, rightState;
    private readonly int record, stride, outputs, lanes = Lanes.Count;

    public FacePass(Discretization space, string name, int record, int records, int outputs, Func<Face, Expr[]> formula)
    {
        (this.space, layout, team, this.record, this.outputs, stride) = (space, space.Layout, space.Team, record, outputs, record * records);
        (leftState, rightState) = space.IsPeriodic ? ([], []) : (new double[space.Law.Size], new double[space.Law.Size]);
        Results = Field.Vectors((layout.Blocks + 1L) * outputs);
        statics = layout.Pack(StaticVectors, (e, item) => Static(space, e, item));
        seams = new Seam[layout.LanesUsed + (space.IsPeriodic ? 0 : 1)];
        int vectors = Lanes.Cover(seams.Length);
        (seamStatics, seamSource, seamResults) = (Field.Vectors(vectors * StaticVectors), Field.Vectors(vectors * stride), Field.Vectors(vectors * outputs));
        for (int s = 0; s < seams.Length; s++)
        {
            int face = Math.Min(s * layout.Blocks, layout.Elements);
            (int left, int right) = Neighbours(space, face);
            int Place(int vectorsEach) => s / lanes * vectorsEach * lanes + s % lanes;
            seams[s] = new Seam(
                left < 0 ? Trace(right, Side.Left) : Trace(left, Side.Right),
                right < 0 ? Trace(left, Side.Right) : Trace(right, Side.Left),
                Place(stride),
                Place(outputs),
                left < 0 ? ResultIndex(right, Side.Left) : ResultIndex(left, Side.Right),
                right < 0 ? ResultIndex(left, Side.Right) : ResultIndex(right, Side.Left));
            for (int item = 0; item < StaticVectors; item++)
            {
                seamStatics[Place(StaticVectors) + item * lanes] = Static(space, face, item);
            }
        }

        var k = new KernelBuilder();
        Address lefts = k.Vectors(), rights = k.Vectors(), fixedData = k.Vectors(), results = k.Vectors();
        Expr t = k.Number();
        k.ForRange(i =>
        {
            Expr[] data = fixedData.Read(i * StaticVectors, StaticVectors);
            results.Write(i * outputs, formula(new Face(lefts.Read(i * stride, record), rights.Read(i * stride, record), data[0], t, data[1], data[2], data[3])));
        });
        kernel = k.Build(name);
    }

    /// <summary>Block b finds its left faces at b and its right faces at b + 1.</summary>
    public Field Results { get; }

    /// <summary>The interior penalty μ of a face, counted from the left end.</summary>
    public static double Penalty(Discretization space, int face)
    {
        (int left, int right) = Neighbours(space, face);
        Mesh mesh = space.Layout.Mesh;
        return PenaltyConstant * mesh.Degree * (mesh.Degree + 1) / 4 * (1 / mesh.Width(left < 0 ? right : left) + 1 / mesh.Width(right < 0 ? left : right));
    }

    /// <summary>Runs on a state, with <see cref="BoundaryRule.Across"/> beyond the ends.</summary>
    public void RunAcross(double* state, double t)
    {
        foreach (BoundaryRule end in space.Ends)
        {
            end.Across(new ReadOnlySpan<double>(state, layout.Length), t, end.Side == Side.Left ? leftState : rightState);
        }

        Run(state, t, leftState, rightState);
    }

    /// <summary>Runs on a state, with <see cref="BoundaryRule.Outside"/> beyond the ends.</summary>
    public void RunOutside(double* state, double t, Field? shares)
    {
        foreach (BoundaryRule end in space.Ends)
        {
            end.Outside(new ReadOnlySpan<double>(state, layout.Length), t, shares, end.Side == Side.Left ? leftState : rightState);
        }

        Run(state, t, leftState, rightState);
    }

    /// <summary>Without the records of the outside, a boundary has its inner one on both sides.</summary>
    public void Run(double* source, double t, ReadOnlySpan<double> leftOutside = default, ReadOnlySpan<double> rightOutside = default)
    {
        double* gathered = seamSource.Pointer, computed = seamResults.Pointer, results = Results.Pointer;
        int width = lanes, lastRecord = (stride - record) * width, recordEnd = record * width, outputEnd = outputs * width;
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

        team.Run(kernel, layout.Blocks - 1, source + lastRecord, source + stride * width, statics.Pointer + StaticVectors * width, results + outputEnd, t);
        team.RunAlone(kernel, 0, seams.Length > width ? 2 : 1, gathered, gathered + lastRecord, seamStatics, computed, t);
        foreach (ref readonly Seam seam in seams.AsSpan())
        {
            for (int i = 0; i < outputEnd; i += width)
            {
                results[seam.LeftResult + i] = results[seam.RightResult + i] = computed[seam.Computed + i];
            }
        }
    }

    /// <summary>An item of the record next to a boundary.</summary>
    public double Inner(double* source, Side side, int item) => source[(side == Side.Left ? seams[0].RightTrace : seams[^1].LeftTrace) + item * lanes];

    /// <summary>An item of the result on a boundary.</summary>
    public ref double Result(Side side, int item) => ref Results.Pointer[(side == Side.Left ? seams[0].RightResult : seams[^1].LeftResult) + item * lanes];

    // -1 where a boundary leaves none.
    private static (int Left, int Right) Neighbours(Discretization space, int face)
    {
        int count = space.Layout.Elements;
        return space.IsPeriodic ? ((face + count - 1) % count, face % count) : (face - 1, face < count ? face : -1);
    }

    private static double Static(Discretization space, int face, int item)
    {
        (int left, int right) = Neighbours(space, face);
        int last = space.Layout.Nodes - 1;
        return item switch
        {
            0 => space.Layout.Mesh.Edges[face],
            1 => Penalty(space, face),
            _ when space.Bed is null => 0,
            _ => (item == 2 && left >= 0) || right < 0 ? space.Bed.Height(left, last) : space.Bed.Height(right, 0),
        };
    }

    private int Trace(int element, Side side) => layout.Index(element, stride, side == Side.Left ? 0 : stride - record);

    private int ResultIndex(int element, Side side) => layout.Index(element, outputs, side == Side.Left ? 0 : outputs);

    private readonly record struct Seam(int LeftTrace, int RightTrace, int Gathered, int Computed, int LeftResult, int RightResult);
}
