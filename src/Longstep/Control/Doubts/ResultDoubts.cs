namespace Longstep;

/// <summary>Finds a result that the mesh does not resolve.</summary>
internal static class ResultDoubts
{
    // Shocks make some elements rough, but not more than this part of them.
    private const double MostRough = 0.4;

    public static string? Unresolved(DgSystem system, Field state)
    {
        (Layout layout, Capturing capturing) = (system.Space.Layout, system.Capturing);
        double[] top = layout.Element.Mode(layout.Mesh.Degree);
        int[] rough = [.. Enumerable.Range(0, layout.Elements).Where(element => IsRough(system, state, element, top))];
        bool expectsJumps =
            capturing.Subcells is not null || (capturing.Viscosity is not null && system.Space.Traits.HasFlux);
        if (rough.Length <= (expectsJumps ? Math.Max(MostRough * layout.Elements, 2) : 0))
        {
            return null;
        }

        double first = layout.Mesh.Position(rough[0], 0);
        string fix = capturing is { Subcells: null, Viscosity: null }
            ? "use more elements, or shock_capturing.method = \"auto\" if it has a jump"
            : "use more elements";
        return Doubts.Text(
            $"the mesh does not resolve the result in {rough.Length} of {layout.Elements} elements, from x = {first:G6}; {fix}."
        );
    }

    // The highest mode says little below degree 3, where the jump to the next element must tell.
    private static bool IsRough(DgSystem system, Field state, int element, double[] topMode)
    {
        Layout layout = system.Space.Layout;
        int degree = layout.Mesh.Degree;
        for (int c = 0; c < layout.Variables; c++)
        {
            double unresolved = 0;
            for (int node = 0; node <= degree && degree > 2; node++)
            {
                unresolved += topMode[node] * state[layout.StateIndex(element, node, c)];
            }

            if (degree <= 2 && element + 1 < layout.Elements && !system.Space.Interfaces.MayExist)
            {
                unresolved =
                    (state[layout.StateIndex(element + 1, 0, c)] - state[layout.StateIndex(element, degree, c)]) / 2;
            }

            if (Math.Abs(unresolved) > ShockSensor.ShockRoughness * system.Ranges.Spreads[c])
            {
                return true;
            }
        }

        return false;
    }
}
