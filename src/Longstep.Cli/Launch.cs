namespace Longstep.Cli;

/// <summary>Joins the processes that a launcher has started, if any has.</summary>
internal static class Launch
{
    // Long enough for a launcher to end the others once the first has failed.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    /// <summary>Null, after a message, if they cannot be joined.</summary>
    public static ProcessGroup? Join(Interrupts interrupts)
    {
        if (Launcher.Find(Environment.GetEnvironmentVariable) is not { } launcher)
        {
            return ProcessGroup.Alone;
        }

        // Open MPI passes its pipe off as a terminal, and the codes meant for one would end up in the job's log.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        try
        {
            return ProcessGroup.World;
        }
        catch (InputException error)
        {
            // Without MPI they cannot agree on who speaks. Mostly all have the same trouble, but one machine alone may.
            if (launcher.Rank > 0)
            {
                Thread.Sleep(Grace);
            }

            Terminal.ForConsole(interrupts, ProcessGroup.Alone).Fail(error.Message);
            return null;
        }
    }
}
