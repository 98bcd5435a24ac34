using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Puts the values that a boundary gives for some variables, primitive or conserved, into the state inside.
/// </summary>
internal sealed class GivenValues
{
    private readonly BoundaryPoint point;
    private readonly Law law;

    // By primitive variable: the condition that sets it. That of a conserved variable sets the primitive one in its
    // place.
    private readonly Given?[] setters;

    public GivenValues(BoundaryPoint point, Demand[] demands)
    {
        (this.point, law) = (point, point.Law);
        setters = new Given?[law.Size];
        IEnumerable<Given> values = demands
            .Where(demand => demand.Kind == ConditionKind.Value)
            .Select(demand => new Given(
                law.PrimitiveIndex(demand.Name),
                law.ConservedIndex(demand.Name),
                demand.Wanted
            ));
        foreach (Given value in values.OrderBy(value => value.Primitive < 0))
        {
            int place = value.Primitive >= 0 ? value.Primitive : value.Conserved;
            setters[setters[place] is null ? place : Array.IndexOf(setters, null)] = value;
        }
    }

    private bool IsWhole => !setters.Contains(null);

    public bool Holds(int variable) => setters[variable] is not null;

    /// <summary>The conserved state on the boundary.</summary>
    public Expr[] State() => With(given => given.Wanted);

    /// <summary>
    /// The state outside: so far beyond <see cref="State"/> that the Riemann problem on the face arrives there.
    /// </summary>
    public Expr[] Outside()
    {
        Expr[] state = State();
        if (IsWhole)
        {
            return state;
        }

        Expr[] primitive = law.ToPrimitive(point.Inner);
        return With(given =>
        {
            Expr inner = given.Primitive >= 0 ? primitive[given.Primitive] : point.Inner[given.Conserved];
            bool isPositive = given.Primitive >= 0 && law.PositiveNames.Contains(law.Variables[given.Primitive]);
            return BoundaryPoint.Overshoot(given.Wanted, inner, Gain(given, state), isPositive);
        });
    }

    /// <summary>
    /// The fluxes that the values fix by themselves, as a discharge does that of the water. Null for the others.
    /// </summary>
    public Expr?[] KnownFluxes()
    {
        var known = new Expr?[law.Size];
        Given[] conserved = [.. setters.OfType<Given>().Where(given => given.Conserved >= 0)];
        Expr[] flux = law.Flux(point.Inner, point.Site);
        for (int c = 0; c < law.Size && !IsWhole; c++)
        {
            Expr[] symbols = [.. conserved.Select(given => point.Inner[given.Conserved])];
            Expr[] others = [point.Inner[c], .. point.Inner.Except(symbols)];
            if (Calculus.DependsOn([flux[c]], symbols) && !Calculus.DependsOn([flux[c]], others))
            {
                known[c] = Calculus.Substitute([flux[c]], symbols, [.. conserved.Select(given => given.Wanted)])[0];
            }
        }

        return known;
    }

    /// <summary>
    /// One over the part of a change in the variable that the entering waves carry, by the two-wave model of HLL.
    /// </summary>
    private Expr Gain(Given given, Expr[] state)
    {
        (Expr least, Expr most) = law.Speeds(state, point.Site);
        Expr leaving = point.Normal > 0 ? most : -least;
        Expr ownSpeed =
            given.Conserved < 0
                ? 0.5 * (least + most)
                : law.Jacobian(state, point.Site)[given.Conserved * (law.Size + 1)];
        Expr entering = leaving - point.Normal * ownSpeed;
        Expr gain = If(2 * entering > most - least, Larger((most - least) / entering, 1), 2);

        // A velocity along the boundary is carried by the flow alone.
        int place = Math.Max(given.Primitive, given.Conserved);
        Expr crossing = law.IsMotion(place) ? Square(point.Site.Normal[place - IFluid.Velocity]) : 1;
        return If(leaving > 0, crossing * gain + (1 - crossing), 1);
    }

    private Expr[] With(Func<Given, Expr> value)
    {
        Expr[] state = [.. law.ToPrimitive(point.Inner)];
        for (int c = 0; c < state.Length; c++)
        {
            state[c] = setters[c] is { Primitive: >= 0 } given ? value(given) : state[c];
        }

        Choke(state);
        for (int c = 0; c < state.Length; c++)
        {
            if (setters[c] is { Primitive: < 0 } given)
            {
                state[c] = SolveFor(c, state, given.Conserved, value(given));
            }
        }

        return law.ToConserved(state);
    }

    // A fluid that entered faster than its waves would need another condition. Without it, the inlet is critical.
    private void Choke(Expr[] state)
    {
        if (law.Fluid is not { } fluid || Array.TrueForAll(setters, setter => setter is null))
        {
            return;
        }

        Given?[] ofMotion = setters[law.Motion];
        Expr[] normal = point.Site.Normal;
        bool givesCrossing = ofMotion.Where((_, axis) => !normal[axis].IsZero).Any(setter => setter is not null);
        if (!givesCrossing)
        {
            (Expr least, Expr most) = law.Speeds(law.ToConserved(state), point.Site);
            Expr outward = Larger(point.Normal * point.Site.Along(state[law.Motion]), 0.5 * (least - most));
            point.WithNormalVelocity(state, point.Normal * outward).CopyTo(state, 0);
        }
        else if (setters[IFluid.Density] is null && ofMotion.All(setter => setter is null or { Primitive: < 0 }))
        {
            Expr flow = point.Site.Along(Array.ConvertAll(ofMotion, setter => setter?.Wanted ?? 0));
            state[IFluid.Density] = Larger(state[IFluid.Density], fluid.LeastDensity(Larger(-point.Normal * flow, 0)));
        }

        // Nothing inside can tell how a fluid that enters moves sideways. An inlet that leaves that open is straight.
        bool isInlet = givesCrossing || setters.Count(setter => setter is not null) > 1;
        Expr crossing = point.Site.Along(state[law.Motion]);
        for (int axis = 0; axis < ofMotion.Length && isInlet && law.Dimensions > 1; axis++)
        {
            int c = IFluid.Velocity + axis;
            state[c] = ofMotion[axis] is null
                ? If(point.Normal * crossing < 0, crossing * normal[axis], state[c])
                : state[c];
        }
    }

    /// <summary>
    /// The primitive variable that gives a conserved one its value. Each conserved variable is linear in it.
    /// </summary>
    private Expr SolveFor(int primitive, Expr[] state, int conserved, Expr wanted)
    {
        Expr[] slopes = Calculus.JacobianAt(law.ToConserved, state);
        Expr slope = slopes[conserved * law.Size + primitive];
        return state[primitive] + If(Equal(slope, 0), 0, (wanted - law.ToConserved(state)[conserved]) / slope);
    }

    /// <summary>A value, with the place of its variable among the primitive and the conserved ones, or -1.</summary>
    private sealed record Given(int Primitive, int Conserved, Expr Wanted);
}
