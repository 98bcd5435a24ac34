using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The flux across a face at which the law itself jumps, as between two materials. The state jumps there even at rest,
/// so the waves are found from the jump of the flux (Bale, LeVeque, Mitran and Rossmanith 2002).
/// </summary>
internal static class Transmission
{
    private const int NewtonSteps = 8;

    // Relative to the speeds on both sides: a speed below this is 0.
    private const double Sonic = 1e-6;

    public static Expr[] Flux(Law law, Expr[] left, Expr[] right, Site leftSite, Site rightSite) =>
        law.Size == 1
            ? [OfScalar(law, left[0], right[0], leftSite, rightSite)]
            : OfSystem(law, left, right, leftSite, rightSite);

    /// <summary>
    /// What the face's flux F adds to each side's own must be waves that run into that side: (I + S)(F - f) = 0 on the
    /// left and (I - S)(F - f) = 0 on the right, for the sign S of the Jacobian. The Jacobian over its largest speed
    /// stands in for S, which is exact for sound and damps slower waves less.
    /// </summary>
    private static Expr[] OfSystem(Law law, Expr[] left, Expr[] right, Site leftSite, Site rightSite)
    {
        Expr[] Sign(Expr[] u, Site at)
        {
            Expr speed = law.MaxSpeed(u, at);
            return Blocks.Scale(If(speed > 0, 1 / speed, 0), law.Jacobian(u, at));
        }

        Expr[] leftSign = Sign(left, leftSite),
            rightSign = Sign(right, rightSite);
        Expr[] leftFlux = law.Flux(left, leftSite),
            rightFlux = law.Flux(right, rightSite);
        Expr[] jump = Build(law.Size, c => rightFlux[c] - leftFlux[c]);
        Expr[] signedJump = Blocks.Apply(rightSign, jump);
        Expr[] matrix = Blocks.AddIdentity(Build(leftSign.Length, entry => leftSign[entry] - rightSign[entry]), 2);
        Expr[] leftward = Blocks.Solve(matrix, Build(law.Size, c => jump[c] - signedJump[c]));
        return Build(law.Size, c => leftFlux[c] + leftward[c]);
    }

    /// <summary>
    /// Godunov's flux, as the lesser of demand and supply (Lebacque 1996). For a convex flux it is the greater.
    /// </summary>
    private static Expr OfScalar(Law law, Expr left, Expr right, Site leftSite, Site rightSite)
    {
        ScalarSide before = Describe(law, left, leftSite),
            after = Describe(law, right, rightSite);
        Expr scale = Abs(before.Speed) + Abs(after.Speed);
        Expr HasCapacity(ScalarSide side) => Abs(side.SonicSpeed) <= Sonic * scale & Abs(side.Curvature) > 0;
        Expr Binding(Expr curvature, Expr a, Expr b) => If(curvature > 0, Larger(a, b), Smaller(a, b));
        Expr Passed(ScalarSide from, ScalarSide into) =>
            If(HasCapacity(into), Binding(into.Curvature, from.Flux, into.SonicFlux), from.Flux);

        // Where the waves part, a side that has no sonic state is emptied.
        Expr Capacity(ScalarSide side) => If(HasCapacity(side), side.SonicFlux, side.Flux - side.Speed * side.State);
        Expr curvature = before.Curvature + after.Curvature;
        Expr parting = Binding(curvature, Capacity(before), Capacity(after));
        Expr meeting = Binding(curvature, before.Flux, after.Flux);
        return If(
            before.Speed >= 0,
            If(after.Speed >= 0, Passed(before, after), If(before.Speed > 0, meeting, Passed(after, before))),
            If(after.Speed > 0, parting, Passed(after, before))
        );
    }

    private static ScalarSide Describe(Law law, Expr u, Site at)
    {
        Expr symbol = Symbol();
        Expr[] speed = law.Jacobian([symbol], at);
        Expr[] formulas = [law.Flux([symbol], at)[0], speed[0], Calculus.Derive(speed, symbol)[0]];
        Expr[] own = Calculus.Substitute(formulas, [symbol], [u]),
            sonic = own;
        int steps =
            formulas[2].IsZero ? 0
            : Calculus.DependsOn([formulas[2]], symbol) ? NewtonSteps
            : 1;
        Expr state = u;
        for (int step = 0; step < steps; step++)
        {
            state -= FiniteOrZero(sonic[1] / sonic[2]);
            sonic = Calculus.Substitute(formulas, [symbol], [state]);
        }

        return new ScalarSide(u, own[0], own[1], sonic[0], sonic[1], sonic[2]);
    }

    /// <summary>
    /// One side of the face, and the state near it at which its flux has an extremum, as far as Newton's method finds
    /// one.
    /// </summary>
    private sealed record ScalarSide(
        Expr State,
        Expr Flux,
        Expr Speed,
        Expr SonicFlux,
        Expr SonicSpeed,
        Expr Curvature
    );
}
