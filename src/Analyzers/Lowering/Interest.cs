using System.Collections.Concurrent;
using System.Collections.Immutable;
using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using ArraySafety.Models;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ArraySafety.Lowering;

/// <summary>Picks the members that can hold a fault, so that the others cost no flow graph.</summary>
internal sealed class Interest(Catalog catalog)
{
    private readonly ConcurrentDictionary<SyntaxNode, HashSet<string>> _names = new();

    /// <summary>Whether the text has an access, or calls something with the name of a library method that makes one.</summary>
    public static bool HasChecks(SyntaxNode code) => code.DescendantNodesAndSelf().Any(IsCheck);

    public static bool IsCheck(SyntaxNode node) => node.Kind() switch
    {
        SyntaxKind.ElementAccessExpression or SyntaxKind.ElementBindingExpression or SyntaxKind.ImplicitElementAccess or SyntaxKind.PointerIndirectionExpression
            or SyntaxKind.PointerMemberAccessExpression or SyntaxKind.PointerType
            or SyntaxKind.AddressOfExpression or SyntaxKind.StackAllocArrayCreationExpression => true,
        SyntaxKind.InvocationExpression => Library.MayCheck(Uses.NameOf(node)),
        SyntaxKind.ObjectCreationExpression => node is ObjectCreationExpressionSyntax { ArgumentList.Arguments.Count: > 0 } creation
            && (creation.Type is PredefinedTypeSyntax || Library.MayCheck(Uses.NameOf(creation.Type))),
        _ => false,
    };

    /// <summary>Whether some access can be a fault, or some call hands a size that the member knows to a method that accesses a buffer.</summary>
    /// <param name="root">The member's code.</param>
    /// <param name="isProof">Whether every access counts, even one that nothing could be evidence against.</param>
    public bool CanFault(IOperation root, bool isProof)
    {
        HashSet<string>? measured = null;
        bool IsSized(IOperation call) => IsMeasured(call.Syntax, measured ??= MeasuredNames(root.Syntax));

        foreach (var operation in root.Descendants())
        {
            if (IsAccess(operation) || (isProof ? IsPointerAccess(operation) : ShowsMemory(operation)))
                return true;
            var (method, arguments) = operation switch
            {
                IInvocationOperation call => (call.TargetMethod, call.Arguments),
                IObjectCreationOperation creation => (creation.Constructor, creation.Arguments),
                _ => default,
            };
            if (method is null || !(catalog.IsOwn(method) || method.IsInSystem()))
                continue;
            if (catalog.Callees.ModelOf(method) is { } model)
            {
                // What it does through pointers alone is a fault only if the member shows their memory.
                if (!isProof && model.OnlyTouches && HasOnlyPointers(arguments))
                    continue;
                if (model.IsUnsafe || (model.HasRanges && (isProof || IsSized(operation))))
                    return true;
            }
            else if (!isProof && !arguments.IsEmpty && catalog.IsOwn(method) && Accesses(method)
                && (method.IsGenericMethod || IsCursor(method) || IsSized(operation) || Mentions(method, "MemoryMarshal")))
            {
                return true;
            }
        }

        return false;
    }

    private static bool HasOnlyPointers(ImmutableArray<IArgumentOperation> arguments) => arguments.Any(argument => argument.Value.Type is IPointerTypeSymbol)
        && arguments.All(argument => argument is { Parameter.RefKind: RefKind.None, Value.Type: not ({ IsReferenceType: true } or { IsRefLikeType: true }) });

    private static bool IsMeasure(SyntaxNode node) => node.Kind() switch
    {
        SyntaxKind.NumericLiteralExpression or SyntaxKind.ArrayInitializerExpression or SyntaxKind.CollectionExpression
            or SyntaxKind.ArrayCreationExpression or SyntaxKind.SizeOfExpression => true,
        SyntaxKind.StringLiteralExpression or SyntaxKind.Utf8StringLiteralExpression => node.Parent is ArgumentSyntax or EqualsValueClauseSyntax,
        SyntaxKind.SimpleMemberAccessExpression => Uses.NameOf(node) is var name
            && (name is "Length" or "Count" or "Empty" or "Parse" or "Split" || name.Contains("Index") || name.StartsWith("Read", StringComparison.Ordinal)),
        _ => false,
    };

    // A reader over a span is moved by calls that take no argument.
    private static bool IsCursor(IMethodSymbol method) => method is { MethodKind: MethodKind.Constructor, ContainingType.IsRefLikeType: true };

    // Without a size, a number or a test of its own, a caller knows nothing that its callee does not.
    private static bool IsMeasured(SyntaxNode call, HashSet<string> measured) =>
        call.DescendantNodes().Any(node => node is IdentifierNameSyntax name ? measured.Contains(name.Identifier.ValueText) : IsMeasure(node));

    private static HashSet<string> MeasuredNames(SyntaxNode code)
    {
        HashSet<string> names = [];
        foreach (var node in code.DescendantNodes())
        {
            if (node is VariableDeclaratorSyntax { Initializer: { } value } variable && IsMeasured(value, names))
                names.Add(variable.Identifier.ValueText);
            else if (node is SingleVariableDesignationSyntax designation)
                names.Add(designation.Identifier.ValueText);
            else if (node is MemberAccessExpressionSyntax access && Uses.NameOf(access) is "Length" or "Count" or "IsEmpty" or "StartsWith" or "EndsWith")
                names.Add(Uses.NameOf(access.Expression));
            else if (node is IdentifierNameSyntax name
                && (Uses.IsComparison(name.Parent) ? name.Parent is not BinaryExpressionSyntax { Right.RawKind: (int)SyntaxKind.NullLiteralExpression }
                : Uses.IsWritten(name) || name.Parent is IsPatternExpressionSyntax))
                names.Add(name.Identifier.ValueText);
        }

        return names;
    }

    private static bool IsPointerAccess(IOperation operation) =>
        operation is IAddressOfOperation || (operation.Kind == OperationKind.None && operation.ChildOperations.FirstOrDefault()?.Type is IPointerTypeSymbol);

    private bool IsAccess(IOperation operation) => operation switch
    {
        IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation or IInlineArrayAccessOperation => true,
        IPropertyReferenceOperation { Arguments: [{ Value.Type.SpecialType: SpecialType.System_Int32 }, ..] } indexer =>
            catalog.Shapes.Of(indexer.Property.ContainingType).IsIndexable
            || (catalog.IsOwn(indexer.Property) && indexer.Property.GetMethod is { } getter && Accesses(getter)),
        _ => false,
    };

    /// <summary>Pointers from elsewhere can be followed all day and show nothing. A fault needs memory of a known size, or a telling cast or scale.</summary>
    private bool ShowsMemory(IOperation operation) => operation switch
    {
        IAddressOfOperation { Reference: var target } => target is ILocalReferenceOperation or IParameterReferenceOperation
            ? operation.Parent is not IArgumentOperation || catalog.Shapes.Of(target.Type).Kind is not (ShapeKind.Struct or ShapeKind.Pointer)
            : target is IFieldReferenceOperation { Instance: null or ILocalReferenceOperation or IParameterReferenceOperation },
        IFieldReferenceOperation { Type: IPointerTypeSymbol or { SpecialType: SpecialType.System_IntPtr } } field =>
            field.Field.IsFixedSizeBuffer || (field.Field.ContainingType.IsReferenceType && catalog.Fields.Of(field.Field).Construction is not null),
        IVariableDeclaratorOperation { Symbol.IsFixed: true } => true,
        ISizeOfOperation size => size.TypeOperand.SpecialType != SpecialType.System_Byte && IsOffset(size),
        IConversionOperation { Operand.Type: IPointerTypeSymbol from, Type: var to } => to is IPointerTypeSymbol other
            ? from.PointedAtType.IsUnmanagedType != other.PointedAtType.IsUnmanagedType && !operation.IsImplicit
            : catalog.Shapes.Of(to).Bits == 32,
        IInvocationOperation { Type: IPointerTypeSymbol or { SpecialType: SpecialType.System_IntPtr }, TargetMethod: var method } =>
            Mentions(method, "Alloc", "AllocZeroed", "AlignedAlloc", "AllocHGlobal", "AllocCoTaskMem", "AsPointer"),
        IInvocationOperation { Arguments: [{ Value.Type: IPointerTypeSymbol or { SpecialType: SpecialType.System_IntPtr } }], TargetMethod: var method } =>
            Mentions(method, "Free", "FreeHGlobal"),
        IInvocationOperation { Instance: IInstanceReferenceOperation, TargetMethod: var method } =>
            Mentions(method, "Realloc", "ReAllocHGlobal", "Free", "FreeHGlobal"),
        _ => operation.Syntax is StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax,
    };

    private static bool IsOffset(ISizeOfOperation size)
    {
        IOperation offset = size;
        while (offset.Parent is IConversionOperation or IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply })
            offset = offset.Parent;
        return (offset.Parent?.Type as IPointerTypeSymbol ?? offset.Parent?.ChildOperations.First().Type as IPointerTypeSymbol) is { } pointer
            && SymbolEqualityComparer.Default.Equals(pointer.PointedAtType, size.TypeOperand);
    }

    /// <summary>Whether a short helper has one of the names in it.</summary>
    private bool Mentions(IMethodSymbol method, params string[] names) => catalog.Callees.BodyOf(method) is { Span.Length: < 400 } body
        && _names.GetOrAdd(body, static code => [.. code.DescendantNodes().OfType<IdentifierNameSyntax>().Select(name => name.Identifier.ValueText)])
        .Overlaps(names);

    private bool Accesses(IMethodSymbol method)
    {
        var takesBuffer = method.Parameters.Any(parameter =>
            catalog.Shapes.Of(parameter.Type) is { IsIndexable: true, Kind: not ShapeKind.Text });
        var takesPointer = method.Parameters.Any(parameter => parameter.Type is IPointerTypeSymbol);
        return method.IsExtern || method.IsPartialDefinition ? takesBuffer
            : method.MethodKind == MethodKind.LocalFunction || (takesBuffer && IsCursor(method))
            || (!method.IsOverridable() && catalog.Callees.BodyOf(method) is { } body && (takesBuffer || (!takesPointer && catalog.Callees.HasAccesses(body))));
    }
}
