namespace Longstep;

/// <summary>One message for the ways in which a write can fail.</summary>
internal static class DiskError
{
    // .NET reports a limit on the size of files (EFBIG) as an argument out of range.
    public static bool Is(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" };

    /// <summary>Does something to a file, and names the file if that fails.</summary>
    public static void Guard(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (IsUnnamed(error))
        {
            throw Naming(path, error);
        }
    }

    public static bool IsUnnamed(Exception error) => Is(error) && error is not DescribedIOException;

    public static IOException Naming(string path, Exception error)
    {
        string cause =
            error is ArgumentException
                ? "the file is larger than the system allows"
                : error.Message.Split(" : '")[0].TrimEnd('.');
        return new DescribedIOException($"{path}: cannot write ({cause}).", error);
    }
}
