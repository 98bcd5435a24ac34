namespace Longstep;

/// <summary>
/// Counts what the implicit solves on a grid cost, in right-hand sides. The weights are a model, fitted to one machine,
/// so that no choice depends on a clock.
/// </summary>
internal sealed class ImplicitWork(GridSpace space) : SolverCounts
{
    // In nanoseconds for a node: a variable, direction and node of its line in the right-hand side; a variable that is
    // gathered and scattered; and a factor that is read from memory.
    private const double RateTime = 0.15,
        GatherTime = 1.2,
        FactorTime = 0.25;

    // Against the right-hand side without diffusion; and for each node of an element's line, against a solve.
    private const double Viscous = 1.7,
        Factorization = 1;

    private double spent;

    /// <summary>A solve along one direction of every element.</summary>
    public double SolveCost => (GatherTime * space.Size + FactorTime * FactorsPerNode) / RateCost;

    public double FactorCost => Factorization * space.Cube.Count * SolveCost;

    /// <summary>A pass over one field.</summary>
    public double FieldCost => FactorTime * space.Size / RateCost;

    public double FactorsPerNode =>
        Math.Pow(LineElimination.Order(space.Cube.Count, false) * space.Size, 2) / space.Cube.Count;

    private double RateCost =>
        RateTime * space.Size * space.Dimensions * (space.Cube.Count + 4) * (space.Traits.HasDiffusion ? Viscous : 1);

    public void Spend(double cost) => spent += cost;

    /// <summary>What has been spent since the last call.</summary>
    public double Take()
    {
        double taken = spent;
        spent = 0;
        return taken;
    }

    /// <param name="directions">How many, on average over the elements.</param>
    public void Factored(double directions)
    {
        Factorizations++;
        spent += directions * FactorCost;
    }

    public void Solved(double directions)
    {
        Solves++;
        spent += directions * SolveCost;
    }
}
