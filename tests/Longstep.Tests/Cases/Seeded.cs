using CsCheck;

namespace Longstep.Tests;

internal static class Seeded
{
    public static Gen<string> OneOf(params string[] choices) =>
        Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    /// <summary>The same samples on every run. CsCheck's own seed fixes only the first.</summary>
    public static IEnumerable<T> Draw<T>(Gen<T> generator, int count)
    {
        var random = new PCG(1, 20240530);
        return Enumerable.Range(0, count).Select(index => generator.Generate(random, null, out _));
    }
}
