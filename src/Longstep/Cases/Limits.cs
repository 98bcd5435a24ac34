namespace Longstep;

/// <summary>The limits on input, far above real use. docs/case-files.md lists them.</summary>
internal static class Limits
{
    public const int CaseBytes = 1 << 20;
    public const int DataBytes = 128 << 20;
    public const int DataLineLength = 20_000;

    /// <summary>What a data file may have above its first row of numbers.</summary>
    public const int PreambleLines = 1000;
    public const int PreambleLength = 100_000;
    public const int FormulaLength = 10_000;
    public const int FormulaNesting = 100;

    /// <summary>The formulas of one section together, with the constants that they use.</summary>
    public const int SectionLength = 50_000;
    public const int Keys = 2000;
    public const int ValueNesting = 8;
    public const int OutputTimes = 100_000;
    public const int Probes = 1000;
    public const int Integrals = 100;
}
