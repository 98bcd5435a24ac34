using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>Waits until data have reached the disk, and fails if they have not.</summary>
internal static partial class DiskSync
{
    private const int ReadOnly = 0;

    // The values of errno that mean no loss. Linux and macOS share all but the last.
    private const int Interrupted = 4;
    private const int NotPermitted = 13;
    private const int CannotBeSynced = 22;
    private static readonly int NotSupported = OperatingSystem.IsLinux() ? 95 : 45;

    public static void File(FileStream file)
    {
        // On Unix, .NET's own Flush(true) drops the error of fsync.
        if (!OperatingSystem.IsWindows())
        {
            file.Flush();
            Sync((int)file.SafeFileHandle.DangerousGetHandle());
            GC.KeepAlive(file);
        }

        // On macOS it also empties the drive's cache, which fsync does not.
        if (!OperatingSystem.IsLinux())
        {
            file.Flush(flushToDisk: true);
        }
    }

    /// <summary>Makes new names in a folder survive a loss of power. Windows has no such call.</summary>
    public static void Folder(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        int folder = Open(path, ReadOnly);
        if (folder < 0)
        {
            ThrowIfLost(Marshal.GetLastPInvokeError());
            return;
        }

        try
        {
            Sync(folder);
        }
        finally
        {
            _ = Close(folder);
        }
    }

    private static void Sync(int descriptor)
    {
        while (FSync(descriptor) != 0)
        {
            int error = Marshal.GetLastPInvokeError();
            if (error != Interrupted)
            {
                ThrowIfLost(error);
                return;
            }
        }
    }

    // Some network and shared folders cannot be synced at all, which is no reason to refuse them.
    private static void ThrowIfLost(int error)
    {
        if (error is not (NotPermitted or CannotBeSynced) && error != NotSupported)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FSync(int descriptor);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);
}
