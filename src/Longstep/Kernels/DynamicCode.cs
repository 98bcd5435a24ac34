using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>
/// Lets kernels be compiled wherever there is a JIT. A program that is set up for Native AOT, as every single-file app
/// is by default, has dynamic code switched off even while <c>dotnet run</c> runs it on a JIT.
/// </summary>
internal static class DynamicCode
{
    // The runtime's own way past that switch, which System.Linq.Expressions reaches by reflection too.
    // It holds for one thread, until its result is disposed of.
    private const string OverrideName = "ForceAllowDynamicCode";

    private const string Missing =
        "Longstep compiles its kernels while it runs, which Native AOT does not allow. "
        + "Put the line '#:property PublishAot=false' at the top of a single-file app, "
        + "or set <PublishAot>false</PublishAot> in the project file and remove any <DynamicCodeSupport>.";

    private static readonly MethodInfo? Override = RuntimeFeature.IsDynamicCodeSupported
        ? null
        : typeof(AssemblyBuilder).GetMethod(OverrideName, BindingFlags.NonPublic | BindingFlags.Static, []);

    private static readonly bool IsPossible = RuntimeFeature.IsDynamicCodeSupported || CanOverride();

    /// <summary>Throws, with what to set, if this process cannot compile kernels.</summary>
    public static void Require()
    {
        if (!IsPossible)
        {
            throw new PlatformNotSupportedException(Missing);
        }
    }

    /// <summary>Allows dynamic code on this thread until the result is disposed of. Null if it is allowed.</summary>
    public static IDisposable? Allow() => (IDisposable?)Override?.Invoke(null, null);

    // Native AOT has the override too, but no JIT behind it, so only a trial tells.
    private static bool CanOverride()
    {
        try
        {
            using IDisposable? permission = Allow();
            _ = new DynamicMethod(nameof(CanOverride), null, null);
            return true;
        }
        catch (PlatformNotSupportedException)
        {
            return false;
        }
    }
}
