using System.Runtime.InteropServices;

namespace Longstep.Cli;

/// <summary>Whether the native library behind the plots runs on this machine.</summary>
internal static class Drawing
{
    public static bool IsAvailable { get; } =
        NativeLibrary.TryLoad("libSkiaSharp", typeof(Drawing).Assembly, null, out _);

    public static string Missing =>
        $"pictures cannot be drawn, as this package has no drawing library for {RuntimeInformation.RuntimeIdentifier}. Pack and install the tool on this machine to get one.";
}
