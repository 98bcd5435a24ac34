using Longstep;

// Traffic at a light that turns green. The flux is all that Longstep needs to know of the law.
var problem = new Problem
{
    Law = new CustomLaw(["rho"], [(u, x, t) => [u[0] * (1 - u[0])]]),
    Grid = Mesh.Uniform(-1, 1, elements: 80, degree: 4),
    InitialAt = x => [x[0] < 0 ? 1 : 0],
    ExactAt = (x, t) => [Math.Clamp((1 - x[0] / t) / 2, 0, 1)],
    Boundaries = new Dictionary<string, Boundary> { ["default"] = Boundary.Outflow },
    Time = new() { End = 0.5 },
};
using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(1));
List<double> densities = [];
Solution solution = problem.Solve(run => densities.Add(run.Sample(0.25)[0]), new Percent(), timeout.Token);
Console.WriteLine(
    $"L1 error {solution.Errors["rho"].L1:g2}; the density at x = 0.25 went from {densities[0]:F2} to {densities[^1]:F2}"
);
return solution.Errors["rho"].L1 < 5e-3 ? 0 : 1;

internal sealed class Percent : IProgress<double>
{
    public void Report(double value) => Console.Error.Write(value < 1 ? $"{value:P0}\r" : "");
}
