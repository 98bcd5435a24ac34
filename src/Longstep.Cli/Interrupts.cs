using System.Runtime.InteropServices;

namespace Longstep.Cli;

/// <summary>Turns Ctrl-C and SIGTERM into a request to stop. A later signal ends the process at once.</summary>
internal sealed class Interrupts : IDisposable
{
    // Wrappers such as timeout(1) deliver one signal twice.
    private const int EchoMilliseconds = 1000;

    private readonly CancellationTokenSource source = new();
    private PosixSignalRegistration[]? registrations;
    private long firstSignal;

    /// <summary>Starts to listen. Until then, a signal ends the process as usual.</summary>
    public CancellationToken Listen()
    {
        LazyInitializer.EnsureInitialized(ref registrations, () =>
            [
                PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
                PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
            ]
        );
        return source.Token;
    }

    public void Dispose()
    {
        Array.ForEach(registrations ?? [], registration => registration.Dispose());
        source.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        long now = Environment.TickCount64;
        Interlocked.CompareExchange(ref firstSignal, now, 0);
        context.Cancel = now - firstSignal < EchoMilliseconds;
        source.Cancel();
    }
}
