namespace Longstep.Cli;

internal static class Threshold
{
    /// <summary>
    /// A number of steps that succeeds where one a <paramref name="share"/> lower fails. It walks from the guess by
    /// factors of 1.25 and then bisects, so where success is patchy it finds the edge that is nearest to the guess.
    /// </summary>
    public static int FewestSteps(Func<int, bool> succeeds, int guess, double share)
    {
        (int failing, int working) = (0, int.MaxValue);
        int steps = guess;
        while (working - failing > Math.Max(1, share * working))
        {
            (failing, working) = succeeds(steps) ? (failing, steps) : (steps, working);
            steps =
                working == int.MaxValue ? checked(failing + 1 + failing / 4)
                : failing == 0 ? working * 4 / 5
                : (failing + working) / 2;
        }

        return working;
    }
}
