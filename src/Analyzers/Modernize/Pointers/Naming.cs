using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Names the buffers and indexes. A variable keeps its name, unless the name says that it is a pointer.</summary>
internal sealed class Naming
{
    private readonly Dictionary<Group, string> _buffers = [];
    private readonly Dictionary<Pointer, string> _indexes = [];

    public Naming(Plan plan, Names names)
    {
        foreach (var pointer in plan.Web.Pointers.Values.Where(pointer => !pointer.IsResult).InSourceOrder(pointer => pointer.Declaration))
        {
            var (group, member, stem) = (plan.Groups.Of(pointer), pointer.Declaration.Member(), Stem(pointer.Symbol.Name));
            string[] indexNames = stem is null ? ["pos", "index"] : [stem + "Index"];
            if (plan.FormOf(pointer) == Form.Index)
            {
                var isRenamed = stem != pointer.Symbol.Name && !pointer.IsParameter && !IsInComment(pointer);
                _indexes[pointer] = (isRenamed ? names.Unused(member, indexNames) : null) ?? Spelled(pointer);
            }
            else if (group.Owner == pointer && group.TakesBuffer)
            {
                _indexes[pointer] = Spelled(pointer);
                var isAlone = plan.Groups.All.Count(other => other.TakesBuffer && other.Owner!.Declaration.Parent == pointer.Declaration.Parent) == 1;
                _buffers[group] = names.Fresh(member, isAlone ? ["buffer", (stem ?? "source") + "Buffer"] : [(stem ?? pointer.Symbol.Name) + "Buffer"]);
            }
            else if (group.Owner == pointer)
            {
                var codebase = plan.Web.Codebase;
                _buffers[group] = Spelled(pointer);
                if (pointer.Pin is not null && Pins.NeedsIndex(pointer, codebase))
                    _indexes[pointer] = Pins.KeepsName(pointer, group, codebase) || stem != pointer.Symbol.Name ? names.Fresh(member, indexNames) : Spelled(pointer);
                else if (pointer.IsReassigned && plan.FormOf(pointer) == Form.Buffer)
                    _indexes[pointer] = names.Fresh(member, indexNames);
            }
        }
    }

    public static string Spelled(Pointer pointer) => (SyntaxFacts.GetKeywordKind(pointer.Symbol.Name) == SyntaxKind.None ? "" : "@") + pointer.Symbol.Name;

    public string Buffer(Group group) => _buffers[group];

    /// <summary>Null for a pointer whose offset never changes.</summary>
    public string? Index(Pointer pointer) => _indexes.TryGetValue(pointer.Continues ?? pointer, out var name) ? name : null;

    /// <summary>What <c>pSource</c> and <c>sourcePtr</c> point to; null for <c>p</c> and <c>ptr</c>.</summary>
    private static string? Stem(string name) => name switch
    {
        "p" or "ptr" or "pointer" => null,
        ['p', >= 'A' and <= 'Z', >= 'a' and <= 'z', ..] => char.ToLowerInvariant(name[1]) + name.Substring(2),
        [_, .., 'P', 't', 'r'] => name.Substring(0, name.Length - "Ptr".Length),
        _ => name,
    };

    private static bool IsInComment(Pointer pointer) => pointer.Declaration.Member().DescendantTrivia()
        .Where(trivia => trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia)
        .Any(comment => SyntaxFactory.ParseTokens(comment.ToString().Trim('/')).Any(token => token.Mentions(pointer.Symbol.Name)));
}
