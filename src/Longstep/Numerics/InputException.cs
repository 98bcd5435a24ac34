namespace Longstep;

/// <summary>
/// The problem cannot be run as stated. The message names the cause and the fix, and the file and line where they are
/// known.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string cause, string? key = null, string? file = null, int? line = null)
        : base(
            file is null ? cause
            : line is null ? $"{file}: {cause}"
            : $"{file}:{line}: {cause}"
        )
    {
        Cause = cause;
        Key = key;
        File = file;
        Line = line;
    }

    /// <summary>What is wrong and how to mend it, without the place.</summary>
    public string Cause { get; }

    /// <summary>The case-file key at fault, such as <c>initial.p</c>.</summary>
    public string? Key { get; }

    /// <summary>The file at fault.</summary>
    public string? File { get; }

    /// <summary>The line at fault, counted from 1.</summary>
    public int? Line { get; }

    internal static void Require(bool condition, string key, FormattableString cause)
    {
        if (!condition)
        {
            throw new InputException(FormattableString.Invariant(cause), key);
        }
    }

    internal static double RequirePositive(double value, string key)
    {
        Require(value > 0 && double.IsFinite(value), key, $"{key} is {value}; it must be a finite number above 0.");
        return value;
    }

    internal static double RequireNonNegative(double value, string key)
    {
        Require(
            value >= 0 && double.IsFinite(value),
            key,
            $"{key} is {value}; it must be a finite number, 0 or above."
        );
        return value;
    }

    internal static int RequireRange(int value, int least, int most, string key)
    {
        Require(value >= least && value <= most, key, $"{key} is {value}; it must be from {least} to {most}.");
        return value;
    }
}
