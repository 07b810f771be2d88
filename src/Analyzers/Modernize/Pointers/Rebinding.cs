using ArraySafety.Modernize.Facts;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Finds the variables that are pointed at one buffer after another, as when two rows trade places.</summary>
internal static class Rebinding
{
    public static HashSet<Pointer> Find(Web web)
    {
        IEnumerable<ExpressionSyntax> Assigned(Pointer pointer) =>
            pointer.Sources.Where(source => !Grouping.IsArgument(pointer, source)).SelectMany(Web.Alternatives).Where(source => !source.IsNull());
        IEnumerable<Pointer> Copied(Pointer pointer) => Assigned(pointer).Select(source => web.Named(web.Root(source))).OfType<Pointer>();
        int Entries(Pointer pointer) => (pointer.IsParameter || pointer.Pin is not null ? 1 : 0) + Assigned(pointer).Count(source => web.OriginAt(web.Root(source)) is not null);

        return [.. web.AllPointers.Where(pointer => pointer is { IsResult: false, IsWalked: false } && Assigned(pointer).Any()
            && Assigned(pointer).All(source => web.Root(source) == source) && Closure.Of([pointer], Copied).Sum(Entries) > 1)];
    }
}
