using System.Text;

namespace Longstep;

/// <summary>The names that users type for the members of an enum.</summary>
internal static class Names
{
    /// <summary>
    /// The name in a case file: <c>SpectralRadius</c> is <c>spectral-radius</c>, and <c>Si1_2</c> is <c>si1-2</c>.
    /// </summary>
    public static string Of(Enum value)
    {
        var name = new StringBuilder();
        foreach (char letter in value.ToString())
        {
            if (letter == '_' || (char.IsUpper(letter) && name.Length > 0))
            {
                name.Append('-');
            }

            if (letter != '_')
            {
                name.Append(char.ToLowerInvariant(letter));
            }
        }

        return name.ToString();
    }
}
