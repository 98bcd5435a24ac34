namespace Longstep.Cli;

/// <summary>Another program holds a file open, and does not let it be replaced or deleted.</summary>
internal sealed class FileBusyException(Exception cause) : IOException("another program has it open", cause);

/// <summary>
/// Replaces and deletes files that a reader may have open. On Unix a reader is never in the way. Windows renames over
/// no open file; it swaps or deletes one if the reader allows that, as Longstep's does and h5py does not.
/// </summary>
internal class BusyFiles
{
    // A virus scanner or an indexer lets go within this time.
    private const int Attempts = 20;
    private const int PauseMilliseconds = 50;

    private const int SharingViolation = unchecked((int)0x80070020);
    private const int CannotRemoveReplaced = unchecked((int)0x80070497);

    protected virtual bool ReadersBlock => OperatingSystem.IsWindows();

    /// <exception cref="FileBusyException">Both files are as they were.</exception>
    public void Replace(string source, string target) =>
        Insist(() =>
        {
            try
            {
                Rename(source, target);
            }
            catch (Exception error) when (IsBusy(error) && File.Exists(target))
            {
                Swap(source, target);
            }
        });

    /// <exception cref="FileBusyException">The file is still there.</exception>
    public void Delete(string path) => Insist(() => Remove(path));

    // The system's calls. Tests put Windows's behaviour in their place.
    protected virtual void Rename(string source, string target) => File.Move(source, target, overwrite: true);

    protected virtual void Swap(string source, string target) => File.Replace(source, target, null);

    protected virtual void Remove(string path) => File.Delete(path);

    protected virtual void Pause() => Thread.Sleep(PauseMilliseconds);

    private void Insist(Action change)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (IsBusy(error))
            {
                if (attempt == Attempts)
                {
                    throw new FileBusyException(error);
                }

                Pause();
            }
        }
    }

    private bool IsBusy(Exception error) =>
        ReadersBlock
        && error is UnauthorizedAccessException or IOException { HResult: SharingViolation or CannotRemoveReplaced };
}
