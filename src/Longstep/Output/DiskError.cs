namespace Longstep;

/// <summary>One message for the ways in which a write can fail.</summary>
internal static class DiskError
{
    // .NET reports a limit on the size of files (EFBIG) as an argument out of range.
    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" };

    public static IOException Writing(string path, Exception error)
    {
        string cause = error is ArgumentException ? "the file is larger than the system allows" : error.Message.Split(" : '")[0].TrimEnd('.');
        return new IOException($"{path}: cannot write ({cause}).", error);
    }
}
