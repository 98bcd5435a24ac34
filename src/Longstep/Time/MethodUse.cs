namespace Longstep;

/// <summary>A method that has taken some of a run's steps, as its summary tells it.</summary>
/// <param name="Method">The method.</param>
/// <param name="Steps">The steps that it took.</param>
/// <param name="Reason">
/// Why it was chosen, as a clause that can follow "since". Null if the case names it.
/// </param>
/// <param name="Details">Its settings in words, such as "5 nodes, newton".</param>
internal sealed record MethodUse(Method Method, long Steps, string? Reason = null, string? Details = null)
{
    public string Name => Details is null ? Names.Of(Method) : $"{Names.Of(Method)} ({Details})";
}
