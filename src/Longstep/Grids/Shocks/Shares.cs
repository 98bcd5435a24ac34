using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// How much of each element's rate comes from its subcells. The shares are set from the state at the start of a step
/// and hold through its stages. Beside an element with a shock, faint ripples count too, so the shock never enters one
/// that is not ready for it.
/// </summary>
internal sealed unsafe class Shares
{
    private readonly GridSpace space;
    private readonly GridSensor sensor;
    private readonly OuterFaces outerRoughness,
        outerShares;
    private readonly BlockField values;
    private readonly Marks[] marks;
    private readonly Kernel<Arguments> ramp;
    private readonly BlockSweep<bool> setShares;
    private readonly Action<int, Worker> mark;

    /// <param name="space">The discretization.</param>
    /// <param name="sensor">The sensor.</param>
    /// <param name="width">The decades of energy between a share of 0 and one of 1.</param>
    /// <param name="isNodal">
    /// Whether each node is a subcell. Those are of low order, and would do more harm than ripples.
    /// </param>
    public Shares(GridSpace space, GridSensor sensor, double width, bool isNodal)
    {
        (this.space, this.sensor, int faces) = (space, sensor, space.Cube.Faces);
        Onset = isNodal ? ShockSensor.Onset : ShockSensor.ShockRoughness;
        values = new BlockField(space.Layout, 2 + 2 * faces);
        marks = new Marks[space.Layout.Blocks];
        outerRoughness = space
            .Outer(FaceView.OfElements(space.Dimensions, GridSensor.Items, GridSensor.Shock))
            .From(sensor.Roughness.Values);
        outerShares = space.Outer(FaceView.OfElements(space.Dimensions, values.Stride, 0)).From(values.Values);
        ramp = new(space.Team, "Shares", (k, arguments) =>
        {
            (Expr modal, Expr ripples) = (
                k[arguments.Roughness][GridSensor.Modal],
                k[arguments.Roughness][GridSensor.Ripples]
            );
            Expr heedsRipples = k[arguments.Outer].Read(0, faces).Aggregate(k[arguments.HasNoise], Larger) > 0;

            // Even subcells take all of an element or none. On a blend, the flux of a mean would push sideways against
            // that of the polynomial.
            Expr isRough =
                modal > Onset | (heedsRipples & Blending.Ramp(ripples, ShockSensor.RippleOnset, width) > 0.5);
            k[arguments.Share][0] = isNodal ? Larger(Blending.Ramp(modal, Onset, width), 0) : isRough;
        });
        setShares = new(space, SetShares);
        mark = Mark;
    }

    [Flags]
    private enum Marks : byte
    {
        None = 0,
        Rough = 1,
        Polynomial = 2,
        Near = 4,
    }

    /// <summary>The roughness beyond which an element has a share.</summary>
    public double Onset { get; }

    /// <summary>Whether any share is above 0.</summary>
    public bool IsActive { get; private set; }

    public double* this[int block] => values[block];

    /// <summary>1 where the share is below 1.</summary>
    public double* Polynomials(int block) => values[block] + Lanes.Count;

    /// <summary>By face: the share across it.</summary>
    public double* Outer(int block, int face = 0) => values[block] + (2 + face) * Lanes.Count;

    /// <summary>Above 0 where either side of the face is rough.</summary>
    public double* EitherSide(int block, int face) => Outer(block, space.Cube.Faces + face);

    public double At(int place) => IsActive ? values.Values[GridLayout.Index(place, values.Stride, 0)] : 0;

    public bool HasRough(int block) => IsActive && (marks[block] & Marks.Rough) != 0;

    /// <summary>Whether some element of the block has a share below 1.</summary>
    public bool HasPolynomial(int block) => !IsActive || (marks[block] & Marks.Polynomial) != 0;

    /// <summary>Whether an element of the block or a neighbour of one is rough.</summary>
    public bool IsNearRough(int block) => IsActive && (marks[block] & Marks.Near) != 0;

    /// <summary>From the state that was sensed last.</summary>
    public void Update(bool isRough, bool hasNoise)
    {
        IsActive = isRough;
        if (IsActive)
        {
            setShares.Run(hasNoise, outerRoughness);
            space.Sweep(mark, outerShares);
        }
    }

    /// <summary>Puts the elements in which a mask is above 0 wholly on subcells.</summary>
    public void Widen(BlockField mask)
    {
        for (int place = 0; place < marks.Length * Lanes.Count; place++)
        {
            values.Values[GridLayout.Index(place, values.Stride, 0)] = mask.Values[place] > 0 ? 1 : At(place);
        }

        IsActive = true;
        space.Sweep(mark, outerShares);
    }

    private void SetShares(in bool hasNoise, int block, Worker worker)
    {
        outerRoughness.Collect(block, worker);
        ramp.Call(
            worker,
            new()
            {
                Roughness = sensor.Roughness[block],
                Outer = outerRoughness[worker],
                Share = this[block],
                HasNoise = hasNoise,
            }
        );
    }

    private void Mark(int block, Worker worker)
    {
        outerShares.Collect(block, worker);
        Marks found = Marks.None;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            double own = this[block][lane];
            Polynomials(block)[lane] = own < 1 ? 1 : 0;
            found |= (own > 0 ? Marks.Rough : Marks.None) | (own < 1 ? Marks.Polynomial : Marks.None);
            for (int face = 0; face < space.Cube.Faces; face++)
            {
                double outer = Outer(block, face)[lane] = outerShares[worker, face][lane];
                EitherSide(block, face)[lane] = own + outer;
                found |= own + outer > 0 ? Marks.Near : Marks.None;
            }
        }

        marks[block] = found;
    }

    private struct Arguments
    {
        public required Vectors Roughness,
            Outer,
            Share;
        public required Number HasNoise;
    }
}
