namespace Longstep;

/// <summary>A file that a case names: on the disk, or shipped with an example.</summary>
/// <param name="Path">Where it is, or what messages call it.</param>
/// <param name="Shipped">Its content, if it comes with an example.</param>
internal sealed record InputFile(string Path, byte[]? Shipped = null)
{
    /// <summary>Reads the text of a data file into something else.</summary>
    public T Parse<T>(Func<string, T> parse)
    {
        try
        {
            return parse(Shipped is null ? TextFile.Read(Path, Limits.DataBytes) : TextFile.Of(Shipped, Path));
        }
        catch (OutOfMemoryException)
        {
            const string Cause =
                "there is not enough memory to read this file; "
                + "drop some rows or columns, or give the run more memory.";
            throw new InputException(Cause, null, Path);
        }
    }
}
