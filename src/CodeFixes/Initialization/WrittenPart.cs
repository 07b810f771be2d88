using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>The end of a buffer that was written, where the code itself has a name for its boundary.</summary>
/// <param name="Write">The call or the element that wrote it.</param>
/// <param name="Boundary">Where it ends or, for a suffix, starts.</param>
internal sealed record WrittenPart(ExpressionSyntax Write, string Boundary)
{
    public bool IsSuffix { get; init; }

    /// <summary>Whether a copy wrote it, which is as often padded as it is sliced.</summary>
    public bool IsCopy { get; init; }

    /// <summary>The variable that the code keeps the boundary in.</summary>
    public ISymbol? Variable { get; init; }

    /// <summary>The edit that keeps a count which the code throws away.</summary>
    public TextChange[] Naming { get; init; } = [];

    public static WrittenPart? Of(Scene scene, FreshBuffer buffer) => scene.Finding.Related?.Node() switch
    {
        InvocationExpressionSyntax call when scene.Holds(call) => OfCall(scene, buffer, call),
        ElementAccessExpressionSyntax { ArgumentList.Arguments: [var index] } element when buffer.Mentions.Contains(element.Expression) => OfCursor(scene, element, index.Expression),
        _ => null,
    };

    private static WrittenPart? OfCursor(Scene scene, ExpressionSyntax element, ExpressionSyntax index) => index switch
    {
        PostfixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.PostIncrementExpression, Operand: IdentifierNameSyntax cursor } =>
            new(element, cursor.ToString()) { Variable = scene.SymbolOf(cursor) },
        PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.PreDecrementExpression, Operand: IdentifierNameSyntax cursor } =>
            new(element, cursor.ToString()) { Variable = scene.SymbolOf(cursor), IsSuffix = true },
        _ => null,
    };

    private static WrittenPart? OfCall(Scene scene, FreshBuffer buffer, InvocationExpressionSyntax call)
    {
        var arguments = call.ArgumentList.Arguments;
        var position = arguments.IndexOf(argument => buffer.Mentions.Contains(argument.Expression));
        if (position < 0 || scene.SymbolOf(call) is not IMethodSymbol method)
            return null;
        var offset = buffer.Type is IArrayTypeSymbol ? arguments.ElementAtOrDefault(position + 1) : null;
        if (offset is { RefKindKeyword.RawKind: 0 } && scene.TypeOf(offset.Expression)?.SpecialType == SpecialType.System_Int32 && scene.ConstantOf(offset.Expression) != 0)
            return null;

        if (method.Name is "CopyTo" or "TryCopyTo")
        {
            return position == 0 && call.Expression is MemberAccessExpressionSyntax { Expression: var source } && scene.IsSteady(source)
                ? new(call, $"{source}.{(scene.TypeOf(source)?.GetMembers("Count").IsEmpty == false ? "Count" : "Length")}") { IsCopy = true }
                : null;
        }

        var name = Locals.FreeName(call, method.Name.StartsWith("Read", StringComparison.Ordinal) ? "read" : "written");
        var count = arguments.LastOrDefault(argument => argument.RefKindKeyword.IsKind(SyntaxKind.OutKeyword))?.Expression;
        return (count ?? (method.ReturnType.SpecialType == SpecialType.System_Int32 ? Uses.Outermost(call).Parent : null)) switch
        {
            DeclarationExpressionSyntax { Designation: SingleVariableDesignationSyntax variable } => Named(call, scene.Model.GetDeclaredSymbol(variable, scene.Cancellation)),
            DeclarationExpressionSyntax discard => new(call, name) { Naming = [Edits.Replace(discard.Designation, name)] },
            IdentifierNameSyntax discard when scene.SymbolOf(discard) is IDiscardSymbol => new(call, name) { Naming = [Edits.Replace(discard, $"var {name}")] },
            IdentifierNameSyntax variable => Named(call, scene.SymbolOf(variable)),
            EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax variable } => Named(call, scene.Model.GetDeclaredSymbol(variable, scene.Cancellation)),
            AssignmentExpressionSyntax { RawKind: (int)SyntaxKind.SimpleAssignmentExpression, Left: IdentifierNameSyntax variable } => Named(call, scene.SymbolOf(variable)),
            ExpressionStatementSyntax => new(call, name) { Naming = [Edits.Insert(call.SpanStart, $"var {name} = ")] },
            _ => null,
        };
    }

    private static WrittenPart? Named(ExpressionSyntax call, ISymbol? variable) => variable is ILocalSymbol or IParameterSymbol ? new(call, variable.Name) { Variable = variable } : null;
}
