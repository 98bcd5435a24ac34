using System.Runtime.ExceptionServices;

namespace Longstep;

/// <summary>PureHDF works through reflection, which hides a full disk or a lack of memory in other errors.</summary>
internal static class Hdf5Errors
{
    /// <summary>Makes a call to PureHDF, and lets a failure of the machine out as what it is.</summary>
    public static T Unwrap<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (MachineFailureIn(error.InnerException) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
            throw;
        }
    }

    public static void Unwrap(Action call) =>
        Unwrap(() =>
        {
            call();
            return true;
        });

    private static Exception? MachineFailureIn(Exception? error) =>
        error is null or OutOfMemoryException || DiskError.Is(error) ? error : MachineFailureIn(error.InnerException);
}
