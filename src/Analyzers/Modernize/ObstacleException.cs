using System.Diagnostics.CodeAnalysis;

namespace ArraySafety.Modernize;

/// <summary>Abandons a rewrite that cannot be shown to compile and to keep behaviour. It never leaves the <see cref="Planner"/>.</summary>
internal sealed class ObstacleException(string reason) : Exception(reason)
{
    public static void Require([DoesNotReturnIf(false)] bool condition, string otherwise)
    {
        if (!condition)
            throw new ObstacleException(otherwise);
    }
}
