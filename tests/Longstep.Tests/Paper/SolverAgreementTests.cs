namespace Longstep.Tests;

public class SolverAgreementTests
{
    // The first steps of each example, at its own step length. Conjugate gradients need a symmetric operator, which for
    // a gas is the scalar one.
    public static TheoryData<string, LinearSolver, ImplicitOperator> Cases =>
        [
            .. from example in (string[])
                [
                    "wave-packet",
                    "wave-packet-viscous",
                    "burgers-wave-packet",
                    "burgers-front",
                    "burgers-front-coarse",
                    "acoustic-wave",
                    "sod-paper",
                    "shu-osher",
                ]
            from solver in Enum.GetValues<LinearSolver>()
            where solver != LinearSolver.Direct
            select (
                example,
                solver,
                solver == LinearSolver.Pcg ? ImplicitOperator.SpectralRadius : ImplicitOperator.Jacobian
            ),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void AnIterativeSolverAgreesWithTheDirectOne(string example, LinearSolver solver, ImplicitOperator matrix)
    {
        Problem problem = Case.Load(example).Problem;
        problem = problem with
        {
            Operator = matrix,
            Time = problem.Time with { Steps = 2, End = 2 * problem.Time.End / problem.Time.Steps!.Value },
        };
        Solution direct = problem.Solve(cancellation: TestContext.Current.CancellationToken);
        Solution iterative = (problem with { Solver = solver }).Solve(
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.Equal(0, direct.Statistics.LinearIterations);
        Assert.True(iterative.Statistics.LinearIterations > 0);
        foreach (string variable in problem.Law.Variables)
        {
            double size = direct[variable].Max(Math.Abs);
            Assert.InRange(direct[variable].Zip(iterative[variable], (a, b) => Math.Abs(a - b)).Max(), 0, 1e-8 * size);
        }
    }
}
