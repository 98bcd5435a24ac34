using FiniteDifferences;
using Longstep;

// A front of Burgers' equation on a grid of our own, stepped by Longstep's integrators.
const double Viscosity = 0.02,
    Spacing = 0.001,
    End = 1;
double[] grid = [.. Enumerable.Range(1, 1999).Select(i => -1 + i * Spacing)];
var system = new ViscousBurgers(grid.Length, Spacing, Viscosity, t => (Exact(-1, t), Exact(1, t)));
bool isAccurate = true;
foreach (
    TimeSettings settings in new TimeSettings[]
    {
        new()
        {
            End = End,
            Steps = 20,
            Nodes = 6,
        },
        new() { End = End, Tolerance = 1e-5 },
    }
)
{
    var stepper = new TimeStepper(system, [.. grid.Select(x => Exact(x, 0))], settings);
    stepper.AdvanceTo(End);
    double error = grid.Zip(stepper.State.ToArray(), (x, u) => Math.Abs(u - Exact(x, End))).Max();
    Console.WriteLine(
        $"{stepper.Statistics.Steps} steps, CFL up to {stepper.Statistics.CflMax:F0}: largest error {error:g2}"
    );
    isAccurate &= error < 1e-3;
}

return isAccurate ? 0 : 1;

static double Exact(double x, double t) => 1 - Math.Tanh((x + 0.5 - t) / (2 * Viscosity));
