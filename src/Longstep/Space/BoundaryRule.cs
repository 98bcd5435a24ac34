namespace Longstep;

/// <summary>
/// One end of a domain that is not periodic. Convection sees an outer state. Diffusion sees the outer value
/// <see cref="Reflection"/> u + data; each variable's flux is either free or given.
/// </summary>
internal sealed class BoundaryRule
{
    private readonly Boundary boundary;
    private readonly Layout layout;
    private readonly Tape toConserved;
    private readonly double[] values, primitives;
    private readonly double[]? mirrorSigns;
    private readonly double bedAtEnd, bedAboveEnd;
    private readonly int d, element, node;
    private double valuesTime = double.NaN;

    public BoundaryRule(Discretization space, Boundary boundary, Side side, Field initial)
    {
        (this.boundary, Side, layout, d, toConserved) = (boundary, side, space.Layout, space.Law.Size, space.Pointwise.ToConserved);
        (element, node) = side == Side.Left ? (0, 0) : (layout.Elements - 1, layout.Nodes - 1);
        (values, primitives, Reflection, IsFree) = (new double[d], new double[d], new double[d * d], new bool[d]);
        layout.ReadNode(initial.Span, element, node, values);
        Validate(space.Law);
        for (int c = 0; c < d; c++)
        {
            Reflection[c * d + c] = HasOuterData ? -1 : boundary.Kind == BoundaryKind.Wall ? space.Law.MirrorSigns![c] : 1;
            IsFree[c] = Reflection[c * d + c] < 0;
        }

        if (boundary.Temperature is { } temperature && space.Law is NavierStokes gas)
        {
            // At rest at the wall's temperature, the energy is proportional to the density.
            (Reflection[6], Reflection[8], IsFree[2]) = (2 * gas.GasConstant / (gas.Gamma - 1) * temperature, -1, true);
        }

        mirrorSigns = space.Law.MirrorSigns;
        for (int i = 0; i < layout.Nodes && space.Bed is { } bed; i++)
        {
            bedAtEnd = bed.Level(element, node);
            bedAboveEnd += layout.Element.Weights[i] / 2 * (bed.Level(element, i) - bedAtEnd);
        }
    }

    public Side Side { get; }

    /// <summary>The matrix that takes the inner value to the outer one, row by row.</summary>
    public double[] Reflection { get; }

    /// <summary>By variable: whether the diffusive flux follows from the solution.</summary>
    public bool[] IsFree { get; }

    public bool CouplesVariables => boundary.Temperature is not null;

    public bool GivesFlux => boundary.Kind == BoundaryKind.Flux;

    public bool IsForced => boundary.Values.Length > 0 || CouplesVariables;

    public bool HasOuterData => boundary.Kind is BoundaryKind.Fixed or BoundaryKind.Data;

    private string Key => Side == Side.Left ? "boundary.left" : "boundary.right";

    /// <summary>The data at a time: a conserved state, a flux or a gradient.</summary>
    public ReadOnlySpan<double> Values(double t)
    {
        if (boundary.Values.Length > 0 && t != valuesTime)
        {
            for (int c = 0; c < d; c++)
            {
                values[c] = primitives[c] = boundary.Values[c](t);
            }

            if (boundary.Kind == BoundaryKind.Data)
            {
                toConserved.Evaluate(primitives, values);
            }

            valuesTime = t;
        }

        return values;
    }

    /// <summary>The state that convection sees outside.</summary>
    public void Outside(ReadOnlySpan<double> state, double t, Field? shares, Span<double> outside)
    {
        // Subcells are stable with their own trace outside, which reflects less of a shock.
        if (boundary.Kind != BoundaryKind.Outflow || shares?[layout.Index(element, 1, 0)] >= 1)
        {
            Across(state, t, outside);
            return;
        }

        // The element's mean sends nothing in. Its trace would not either, but lets incoming waves grow without bound.
        layout.ReadMean(state, element, outside);
        outside[0] = bedAboveEnd == 0 ? outside[0] : outside[0] > 0 ? Math.Max(0, outside[0] + bedAboveEnd) : 0;
    }

    /// <summary>The state just across the boundary: the data, the mirror image, or the same as inside.</summary>
    public void Across(ReadOnlySpan<double> state, double t, Span<double> outside)
    {
        if (HasOuterData)
        {
            Values(t).CopyTo(outside);
            return;
        }

        layout.ReadNode(state, element, node, outside);
        for (int c = 0; c < d && boundary.Kind == BoundaryKind.Wall; c++)
        {
            outside[c] *= mirrorSigns![c];
        }
    }

    /// <summary>How a variable in <see cref="Outside"/> changes with the same one at the end node.</summary>
    public double OuterSlope(int variable) => HasOuterData || boundary.Kind == BoundaryKind.Outflow ? 0 : boundary.Kind == BoundaryKind.Wall ? mirrorSigns![variable] : 1;

    /// <summary>What diffusion is given: the data in the outer value, and the fluxes that are not free, for the diffusion matrix (or scalar) at the end node.</summary>
    public void DiffusionData(double t, ReadOnlySpan<double> matrix, Span<double> outerData, Span<double> flux)
    {
        ReadOnlySpan<double> given = Values(t);
        for (int c = 0; c < d; c++)
        {
            outerData[c] = HasOuterData ? 2 * (given[c] + (c == 0 ? bedAtEnd : 0)) : 0;
            flux[c] = boundary.Kind == BoundaryKind.Gradient ? Blocks.RowTimes(matrix, c, given) : 0;
        }
    }

    private void Validate(Law law)
    {
        bool takesValues = boundary.Kind is BoundaryKind.Data or BoundaryKind.Flux or BoundaryKind.Gradient;
        string names = string.Join(", ", boundary.Kind == BoundaryKind.Data ? law.Variables : law.ConservedVariables);
        InputException.Require(!takesValues || boundary.Values.Length == d, Key, $"{Key} has {boundary.Values.Length} values; give one for each of {names}.");
        InputException.Require(boundary.Kind != BoundaryKind.Wall || law.MirrorSigns is not null, Key, $"{Key} is a wall, but this law has no mirror symmetry; prescribe a flux of 0, or name the variables that change sign in equation.reflected.");
        if (boundary.Temperature is { } temperature)
        {
            InputException.Require(law is NavierStokes, Key, $"{Key} has a temperature, which needs heat conduction; use navier-stokes, or a plain wall.");
            InputException.RequirePositive(temperature, Key + ".temperature");
        }

        foreach (double value in Values(0))
        {
            InputException.Require(double.IsFinite(value), Key, $"{Key} is not a finite number at t = 0; check its formula.");
        }
    }
}
