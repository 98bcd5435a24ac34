using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Longstep.Cli;

/// <summary>Joins the processes that a launcher has started, if any has.</summary>
internal static class Launch
{
    // Long enough for a launcher to end the others once the first has failed.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    // And for it to pass a message on.
    private static readonly TimeSpan Forwarding = TimeSpan.FromSeconds(0.2);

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
            Abort();
            return null;
        }
    }

    // MPICH's launcher lets the others run on, or wait for ever, unless it is told through the pipe that it has given
    // to each process for its PMI protocol.
    private static void Abort()
    {
        if (int.TryParse(Environment.GetEnvironmentVariable("PMI_FD"), out int descriptor))
        {
            try
            {
                Thread.Sleep(Forwarding);
                using var pipe = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, 0);
                pipe.Write(Encoding.ASCII.GetBytes($"cmd=abort exitcode={ExitCode.BadInput}\n"));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The launcher has gone already.
            }
        }
    }
}
