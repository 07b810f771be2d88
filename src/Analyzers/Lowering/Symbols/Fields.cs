using System.Collections.Concurrent;
using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Gives each field, auto-property and primary constructor parameter its <see cref="Field"/>.</summary>
internal sealed class Fields(Catalog catalog)
{
    private const int MaxCursorFields = 5;

    private readonly ConcurrentDictionary<ISymbol, Field> _fields = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<ISymbol, MemberWrites> _writes = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, Construction> _instances = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, Construction> _statics = new(SymbolEqualityComparer.Default);

    public static EqualsValueClauseSyntax? InitializerOf(ISymbol member) => member.Declaration() switch
    {
        VariableDeclaratorSyntax declarator => declarator.Initializer,
        PropertyDeclarationSyntax property => property.Initializer,
        _ => null,
    };

    public bool IsAutomatic(IPropertySymbol property) =>
        catalog.IsOwn(property) && !property.IsOverridable() && !property.IsExtern && property.Declaration() switch
        {
            PropertyDeclarationSyntax { AccessorList: { } list } declaration =>
                !declaration.Modifiers.Any(SyntaxKind.PartialKeyword) && list.Accessors.All(accessor => accessor is { Body: null, ExpressionBody: null }),
            ParameterSyntax => true,
            _ => false,
        };

    /// <summary>The field that a getter merely returns. Going by name spares binding its body.</summary>
    public IFieldSymbol? BehindGetter(IPropertySymbol property)
    {
        if (property is not { GetMethod: { } getter, IsIndexer: false, RefKind: RefKind.None } || getter.IsOverridable())
            return null;
        var returned = catalog.Callees.BodyOf(getter) switch
        {
            ArrowExpressionClauseSyntax arrow => arrow.Expression,
            AccessorDeclarationSyntax accessor =>
                accessor.ExpressionBody?.Expression ?? (accessor.Body?.Statements is [ReturnStatementSyntax only] ? only.Expression : null),
            _ => null,
        };
        return returned is IdentifierNameSyntax or MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax }
            && property.ContainingType.GetMembers(Uses.NameOf(returned)) is [IFieldSymbol { IsConst: false, IsFixedSizeBuffer: false, RefKind: RefKind.None } field]
            && field.IsStatic == property.IsStatic && SymbolEqualityComparer.Default.Equals(field.Type, property.Type)
            && catalog.Shapes.Of(field.Type).Kind != ShapeKind.Struct ? field : null;
    }

    /// <summary>The positions of a small reader or writer over a buffer that are 0 when its constructor starts.</summary>
    public IEnumerable<Field> CursorsOf(INamedTypeSymbol type)
    {
        if (!catalog.IsOwn(type) || type is not { IsGenericType: false, BaseType.SpecialType: SpecialType.System_Object or SpecialType.System_ValueType })
            return [];
        var fields = type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic).ToList();
        var holdsBuffer = fields.Count <= MaxCursorFields && fields.Exists(field => catalog.Shapes.Of(field.Type).IsSequence);
        return fields.Where(field => holdsBuffer && field is { IsReadOnly: false, RefKind: RefKind.None, Type.SpecialType: SpecialType.System_Int32 }
            && field.Declaration() is VariableDeclaratorSyntax { Initializer: null }).Select(Of).Where(field => !field.IsStable);
    }

    public MemberWrites WritesOf(ISymbol member) => _writes.GetOrAdd(member.OriginalDefinition, key => new MemberWrites(catalog, key));

    public Field Of(ISymbol member)
    {
        if (member is IFieldSymbol { ContainingType: { IsTupleType: true } tuple } element)
            member = (tuple.TupleUnderlyingType ?? tuple).GetMembers(Layouts.NameOf(element)).FirstOrDefault() ?? member;
        else if (member is IFieldSymbol { AssociatedSymbol: IPropertySymbol property } && IsAutomatic(property))
            member = property;

        // The offsets in a struct depend on its type arguments, and each instantiation has statics of its own.
        member = member.ContainingType.IsValueType || member.IsStatic ? member : member.OriginalDefinition;
        return _fields.TryGetValue(member, out var field) ? field : _fields.GetOrAdd(member, Create(member));
    }

    private static ITypeSymbol TypeOf(ISymbol member) => member switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        _ => ((IParameterSymbol)member).Type,
    };

    private Field Create(ISymbol member)
    {
        var shape = member is IFieldSymbol { RefKind: not RefKind.None } ? Shape.Address : catalog.Shapes.Of(TypeOf(member));
        var holder = member.IsStatic ? null : catalog.Shapes.Of(member.ContainingType);
        var isMeasured = shape.IsSequence || shape.Kind is ShapeKind.Integer or ShapeKind.Pointer;
        var isStable = IsStable(member);
        var isBuilt = isStable && isMeasured && catalog.IsOwn(member) && member is not IPropertySymbol { SetMethod.IsInitOnly: true }
            && !WritesOf(member).IsWrittenInAccessor
            && (holder?.Kind is null or ShapeKind.Object || shape.Kind == ShapeKind.Array);
        return new Field(member is IFieldSymbol field ? Layouts.NameOf(field) : member.Name, shape)
        {
            Struct = holder?.Kind == ShapeKind.Struct ? holder : null,
            IsStable = isStable && !(catalog.IsOwn(member) && member is not IFieldSymbol { IsReadOnly: true } && WritesOf(member).IsCleared),
            IsHead = holder is { Kind: not (ShapeKind.Object or ShapeKind.Struct) },
            FixedLength = member is IFieldSymbol { IsFixedSizeBuffer: true } buffer ? Math.Max(1, buffer.FixedSize) : 0,
            HasStableElements = isBuilt && shape.IsSequence && !WritesOf(member).AreElementsWritten,
            Construction = isBuilt ? ConstructionOf(member) : null,
            Definition = shape is { Kind: ShapeKind.Integer or ShapeKind.Array or ShapeKind.Text, Rank: <= 1 } && member is not IParameterSymbol
                && catalog.IsOwn(member) ? member.OriginalDefinition : null,
        };
    }

    private bool IsStable(ISymbol member)
    {
        if (member is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null or { IsInitOnly: true } })
            return true;
        var isPrivate = member is IParameterSymbol || ((member as IPropertySymbol)?.SetMethod ?? member).DeclaredAccessibility == Accessibility.Private;

        // A struct is changed through its fields, and an attribute often means that a serializer writes the member.
        if (!isPrivate || !catalog.IsOwn(member) || catalog.Shapes.Of(TypeOf(member)).Kind == ShapeKind.Struct
            || member.GetAttributes().Length > 0 || member.ContainingType.IsValueType)
        {
            return false;
        }

        return !WritesOf(member).IsWrittenLater;
    }

    private Construction? ConstructionOf(ISymbol member)
    {
        var type = member.ContainingType.OriginalDefinition;
        if (!SymbolEqualityComparer.Default.Equals(type, member.ContainingType))
            return null;
        var initializer = InitializerOf(member);
        var usesParameters = !member.IsStatic && initializer?.FirstAncestorOrSelf<TypeDeclarationSyntax>()?.ParameterList is { Parameters.Count: > 0 };
        if (member is not IParameterSymbol && !usesParameters && WritesOf(member).Constructors.Count == 0)
        {
            return initializer is null
                ? null
                : new Construction(member.IsStatic, cancellation => Constructors.OfInitializer(catalog, member, initializer, cancellation))
                {
                    IsInitializer = true,
                    Turn = member.IsStatic ? (catalog.Shapes.Of(type), type.GetMembers().IndexOf(member, 0, SymbolEqualityComparer.Default)) : null,
                };
        }

        return (member.IsStatic ? _statics : _instances)
            .GetOrAdd(type, new Construction(member.IsStatic, cancellation => Constructors.OfType(catalog, type, member.IsStatic, cancellation)));
    }
}
