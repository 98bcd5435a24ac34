using System.Globalization;
using System.Reflection;

namespace Longstep;

/// <summary>An error as text, so that other processes can throw one of the same kind.</summary>
internal static class Failure
{
    private const char Separator = '\0';

    /// <summary>Tasks, reflection and static constructors wrap what went wrong in them.</summary>
    public static Exception Unwrap(Exception error) =>
        error is AggregateException or TargetInvocationException or TypeInitializationException
        && error.InnerException is { } inner
            ? Unwrap(inner)
            : error;

    public static string Describe(Exception error)
    {
        object?[] parts = Unwrap(error) switch
        {
            InputException input => [nameof(InputException), input.Key, input.File, input.Line, input.Cause],
            OperationCanceledException => [nameof(OperationCanceledException)],
            OutOfMemoryException => [nameof(OutOfMemoryException)],
            Exception disk and (IOException or UnauthorizedAccessException) => [nameof(IOException), disk.Message],
            Exception other => [nameof(Exception), other],
        };
        return string.Join(Separator, parts);
    }

    public static Exception Rebuild(string text, int rank) =>
        text.Split(Separator, 5) switch
        {
            [nameof(InputException), var key, var file, var line, var cause] => new InputException(
                cause,
                key.Length > 0 ? key : null,
                file.Length > 0 ? file : null,
                line.Length > 0 ? int.Parse(line, CultureInfo.InvariantCulture) : null
            ),
            [nameof(OperationCanceledException)] => new OperationCanceledException(),
            [nameof(OutOfMemoryException)] => new InsufficientMemoryException(),
            [nameof(IOException), var message] => new DescribedIOException(message, null),
            var parts => new InvalidOperationException($"Process {rank} has failed: {parts[^1]}"),
        };
}

/// <summary>One whose message is complete, so that no guard around it names a second file.</summary>
internal sealed class DescribedIOException(string message, Exception? cause) : IOException(message, cause);
