using ArraySafety.Ir;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering;

/// <summary>Lowers all that runs while stable fields get their values: initializers, then a constructor.</summary>
internal static class Constructors
{
    private const int MaxText = 6000;

    public static Procedure[]? OfInitializer(Catalog catalog, ISymbol member, EqualsValueClauseSyntax initializer, CancellationToken cancellation) =>
        Bind(catalog, initializer, member, cancellation) is { } part && Translation.Run(member, [part], cancellation) is { } procedure ? [procedure] : null;

    public static Procedure[]? OfType(Catalog catalog, INamedTypeSymbol type, bool isStatic, CancellationToken cancellation)
    {
        List<Part> initializers = [];
        foreach (var member in type.GetMembers().Where(member => member.IsStatic == isStatic && member is IFieldSymbol { IsConst: false } or IPropertySymbol))
        {
            if (Fields.InitializerOf(member) is not { } initializer || catalog.Fields.Of(member).Construction is not { IsInitializer: false })
                continue;
            if (Bind(catalog, initializer, member, cancellation) is not { } part)
                return null;
            initializers.Add(part);
        }

        List<Procedure> procedures = [];
        foreach (var constructor in isStatic ? type.StaticConstructors : type.InstanceConstructors.Where(constructor => !constructor.IsImplicitlyDeclared))
        {
            List<Part> parts = [.. initializers];
            if (constructor.Declaration() is ConstructorDeclarationSyntax syntax)
            {
                var isChained = syntax.Initializer.IsKind(SyntaxKind.ThisConstructorInitializer);
                if (isChained && !WritesMembers(catalog, type, syntax))
                    continue;
                if (syntax.Span.Length > MaxText || Bind(catalog, syntax, constructor, cancellation) is not { } body)
                    return null;
                parts = isChained ? [body] : [.. parts, body];
            }

            if (parts.Count == 0 || Translation.Run(constructor, parts, cancellation) is not { } procedure)
                return null;
            procedures.Add(procedure);
        }

        return [.. procedures];
    }

    /// <summary>What a primary constructor runs: every initializer of its type.</summary>
    public static Procedure? OfPrimary(Catalog catalog, IMethodSymbol constructor, CancellationToken cancellation)
    {
        var parts = constructor.ContainingType.GetMembers().Where(member => member is IFieldSymbol or IPropertySymbol && !member.IsStatic)
            .Select(member => (member, Initializer: Fields.InitializerOf(member)))
            .Where(pair => pair.Initializer is not null).Select(pair => Bind(catalog, pair.Initializer!, pair.member, cancellation)).ToList();
        return parts.Count == 0 || parts.Contains(null) ? null : Translation.Run(constructor, parts!, cancellation);
    }

    /// <summary>The one assignment of a captured array, for the lambdas that are analyzed apart from it.</summary>
    public static Procedure OfTable(Field variable, int length, SyntaxNode declaration, CancellationToken cancellation)
    {
        var emitter = new Emitter(0, cancellation);
        var array = emitter.Emit(Opcode.Allocate, variable.Shape, [Operand.Of(length)],
            emitter.Site(declaration), new Allocation(StorageKind.Array, variable.Shape.Element));
        emitter.Emit(Opcode.Store, variable.Shape, [emitter.Emit(Opcode.FieldAddress, Shape.Address, [], other: variable), array]);
        var procedure = new Procedure(variable.Name, [], emitter.Entry, emitter.Current, emitter.Registers);
        ControlFlow.Analyze(procedure);
        return procedure;
    }

    private static bool WritesMembers(Catalog catalog, INamedTypeSymbol type, ConstructorDeclarationSyntax constructor) =>
        type.GetMembers().Where(member => member is IFieldSymbol or IPropertySymbol)
            .Concat(type.InstanceConstructors.Where(SymbolFacts.IsPrimaryConstructor).SelectMany(primary => primary.Parameters))
            .Any(member => catalog.Fields.WritesOf(member).Constructors.Contains(constructor));

    private static Part? Bind(Catalog catalog, SyntaxNode syntax, ISymbol owner, CancellationToken cancellation) =>
        Member.Bind(catalog, catalog.ModelOf(syntax), syntax, owner, cancellation) is { } member && member.Graph(cancellation) is { } graph
            ? new Part(member, graph)
            : null;
}
