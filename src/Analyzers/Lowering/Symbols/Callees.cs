using System.Collections.Concurrent;
using ArraySafety.Ir;
using ArraySafety.Models;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Gives each method its <see cref="Callee"/>, and keeps the bodies that calls have been followed into.</summary>
internal sealed class Callees(Catalog catalog)
{
    private const int LpArray = 42;
    private const int SharedText = 400;
    private static readonly string[] MemoryRoutines = ["memset", "memcpy", "memmove", "memcmp", "CopyMemory", "MoveMemory", "ZeroMemory", "FillMemory"];
    private static readonly string[] Validating = ["Check", "Valid", "Ensure", "Verify",
        "Require", "Guard", "Throw", "Assert", "Must", "Demand", "Expect", "Against"];

    private readonly ConcurrentDictionary<IMethodSymbol, Callee> _callees = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, Model?> _models = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<SyntaxNode, bool> _accessing = new();
    private readonly ConcurrentDictionary<SyntaxNode, Procedure?> _bodies = new();

    public static bool IsAssertion(string name) => name.StartsWith("Assert", StringComparison.Ordinal) || name is "Assume" or "Requires" or "DebugAssert";

    /// <summary>The syntax that holds a method's code, if it has some that runs when it is called.</summary>
    public SyntaxNode? BodyOf(IMethodSymbol method)
    {
        method = method.OriginalDefinition;
        if (!catalog.IsOwn(method) || method.IsAsync || method.IsExtern || ExtensionBlocks.IsStaticTwin(method))
            return null;
        var syntax = (method.PartialImplementationPart ?? method).Declaration();
        return syntax is ArrowExpressionClauseSyntax or BaseMethodDeclarationSyntax { Body: not null }
            or BaseMethodDeclarationSyntax { ExpressionBody: not null }
            or AccessorDeclarationSyntax { Body: not null } or AccessorDeclarationSyntax { ExpressionBody: not null } ? syntax : null;
    }

    /// <summary>Lowers a member that is analyzed for its own sake, sharing the work with the calls that are followed into it.</summary>
    public Procedure? Lower(Member member, SyntaxNode syntax, CancellationToken cancellation) =>
        _bodies.TryGetValue(syntax, out var body) && body is not null ? body
        : syntax.Span.Length <= SharedText && !member.Usage.IsIterator && !member.Usage.HasNested ? _bodies.GetOrAdd(syntax, member.Lower(cancellation))
        : member.Lower(cancellation);

    public Callee Of(IMethodSymbol method)
    {
        if (_callees.TryGetValue(method, out var callee))
            return callee;

        if (catalog.IsOwn(method) && !method.ContainingType.IsGenericType
            && method.Declaration() is TypeDeclarationSyntax { ParameterList: { } list } and not RecordDeclarationSyntax and not { BaseList.Types: [PrimaryConstructorBaseTypeSyntax, ..] })
        {
            return _callees.GetOrAdd(method,
                Create(method, list, cancellation => _bodies.GetOrAdd(list, _ => Constructors.OfPrimary(catalog, method, cancellation))));
        }

        // The fields of 'Pair<T>' and of 'Pair<int>' lie at different offsets, so a write to one would not reach the other.
        var isOpaque = method.IsOverridable()
            || (method is { IsStatic: false, IsReadOnly: false, ContainingType: { IsValueType: true, IsGenericType: true, IsReadOnly: false } });
        var syntax = isOpaque ? null : BodyOf(method);
        return _callees.GetOrAdd(method,
            Create(method, syntax, syntax is null ? null : cancellation => Lower(method.OriginalDefinition, syntax, cancellation)));
    }

    public bool HasAccesses(SyntaxNode body) => _accessing.GetOrAdd(body, Interest.HasChecks);

    public Model? ModelOf(IMethodSymbol method) => _models.TryGetValue(method, out var model) ? model : _models.GetOrAdd(method, FindModel(method));

    public Callee Create(IMethodSymbol method, SyntaxNode? syntax, Func<CancellationToken, Procedure?>? body)
    {
        var isSystem = method.IsInSystem() && method.MethodKind is not (MethodKind.LocalFunction or MethodKind.DelegateInvoke);
        var model = ModelOf(method);
        var kind = body is not null ? CalleeKind.Source
            : !isSystem || catalog.IsOwn(method) || method.ContainingType.Name is "Task" or "Thread" or "Monitor" or "Delegate" ? CalleeKind.External
            : method.IsOverridable() || method.Parameters.Any(parameter => parameter.Type.TypeKind == TypeKind.Delegate) ? CalleeKind.FrameworkCallback
            : CalleeKind.Framework;
        var owner = catalog.Shapes.Of(method.ContainingType);
        var isFactory = method.MethodKind == MethodKind.Constructor && (model is not null || owner.Kind is not (ShapeKind.Object or ShapeKind.Struct));
        var hasReceiver = HasReceiver(method) && !isFactory;
        var result = isFactory ? owner : catalog.Shapes.Of(model is not null
            && method.ReturnType is INamedTypeSymbol { Name: "Task" or "ValueTask", TypeArguments: [var awaited] } ? awaited : method.ReturnType);
        var generics = TypeParametersOf(method).ToList();
        var returnsRef = method.RefKind != RefKind.None;
        return new Callee(method.Name, kind, ParametersOf(method, hasReceiver), result)
        {
            Owner = owner,
            IsBroken = syntax is not null && catalog.IsHalfTyped(syntax),
            HasReceiver = hasReceiver,
            ReturnsRef = returnsRef,
            NeverReturns = NeverReturns(method, body is not null),
            MayValidate = model is null && !IsAssertion(method.Name)
                && (method.ReturnsVoid || !isSystem)
                && Array.Exists(Validating, word => method.Name.Contains(word) || method.ContainingType?.Name.Contains(word) == true),
            TypeParameters = [.. generics.Select(pair => catalog.Shapes.Of(pair.Parameter.OriginalDefinition))],
            TypeArguments = [.. generics.Select(pair => catalog.Shapes.Of(pair.Argument))],
            Model = model,
            Body = body,
            HasAccesses = () => syntax is not null && HasAccesses(syntax),
            TextLength = syntax switch
            {
                _ when IsTable(syntax) => 0,
                BaseMethodDeclarationSyntax declaration => ((SyntaxNode?)declaration.Body ?? declaration.ExpressionBody)!.Span.Length,
                _ => syntax?.Span.Length ?? 0,
            },
            Memo = method is { MethodKind: MethodKind.PropertyGet, Parameters.Length: 0 } && !returnsRef && result.Kind != ShapeKind.Struct
                ? new Field(method.Name, result) { IsGuess = true }
                : null,
        };
    }

    public Parameter[] ParametersOf(IMethodSymbol method, bool hasReceiver)
    {
        var parameters = method.Parameters.Select(parameter => new Parameter(catalog.Shapes.Of(parameter.Type), PassingOf(parameter.RefKind))
        {
            Guarantee = GuaranteeOf(method, parameter),
            Reach = method.IsExtern || method.IsPartialDefinition ? ReachOf(method, parameter) : null,
        });
        return hasReceiver ? [Receiver(method.ContainingType, method.IsReadOnly), .. parameters] : [.. parameters];
    }

    public Parameter Receiver(INamedTypeSymbol type, bool isReadOnly)
    {
        if (ExtensionBlocks.ReceiverOf(type) is { } declared)
            return new Parameter(catalog.Shapes.Of(declared.Type), PassingOf(declared.RefKind));
        var shape = catalog.Shapes.Of(type);
        return new Parameter(shape, shape.Kind != ShapeKind.Struct ? Passing.Value : isReadOnly ? Passing.In : Passing.Ref);
    }

    /// <summary>A nested function takes the receiver of the member around it.</summary>
    public static bool HasReceiver(ISymbol symbol) => symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction or MethodKind.AnonymousFunction }
        ? !symbol.IsStatic && HasReceiver(symbol.ContainingSymbol)
        : !symbol.IsStatic && symbol.ContainingType is not null;

    /// <summary>Whether a getter only gives constant data, which lowers to one instruction however long it is.</summary>
    private static bool IsTable(SyntaxNode? syntax) => syntax is ArrowExpressionClauseSyntax
    {
        Expression: ArrayCreationExpressionSyntax or ImplicitArrayCreationExpressionSyntax or CollectionExpressionSyntax or LiteralExpressionSyntax,
    };

    private static Passing PassingOf(RefKind kind) =>
        kind switch { RefKind.None => Passing.Value, RefKind.Ref => Passing.Ref, RefKind.Out => Passing.Out, _ => Passing.In };

    private static bool NeverReturns(IMethodSymbol method, bool hasBody)
    {
        // Decoding the attributes of every method of .NET would cost more than the few that have this one are worth.
        if (((method.ReturnsVoid && (!method.IsInSystem() || method.Locations is [{ IsInSource: true }, ..])) || method.Name.Contains("Throw"))
            && method.Attribute("DoesNotReturnAttribute") is not null)
        {
            return true;
        }

        if ((method.ContainingType?.Name, method.Name) is ("Environment", "Exit" or "FailFast") or ("Debug" or "Assert", "Fail"))
            return true;
        var name = method.Name;
        return !hasBody && method.ReturnsVoid && name.StartsWith("Throw", StringComparison.Ordinal)
            && name.EndsWith("Exception", StringComparison.Ordinal) && !name.Contains("If");
    }

    private static bool? GuaranteeOf(IMethodSymbol method, IParameterSymbol parameter)
    {
        if (parameter.Type.SpecialType != SpecialType.System_Boolean || parameter.RefKind != RefKind.None)
            return null;
        if (parameter.Attribute("DoesNotReturnIfAttribute")?.First() is bool stops)
            return !stops;
        return parameter.Ordinal == 0 && method.ReturnsVoid && (IsAssertion(method.Name)
            || (method.ContainingType.Name, method.Name) is ("Assert", "True" or "IsTrue")) && !method.Name.Contains("False") ? true : null;
    }

    private static (int, int)? ReachOf(IMethodSymbol method, IParameterSymbol parameter)
    {
        if (parameter.RefKind != RefKind.None)
            return null;
        if (parameter.Attribute("MarshalAsAttribute") is { } marshal && SymbolFacts.AsInteger(marshal.First()) == LpArray)
        {
            long? index = SymbolFacts.AsInteger(marshal.Named("SizeParamIndex")), constant = SymbolFacts.AsInteger(marshal.Named("SizeConst"));
            return (index ?? constant) is null || index >= method.Parameters.Length ? null : ((int)(index ?? -1), (int)(constant ?? 0));
        }

        if (parameter.Type is IPointerTypeSymbol { PointedAtType.SpecialType: SpecialType.System_Void or SpecialType.System_Byte }
            or { SpecialType: SpecialType.System_IntPtr } && parameter.Ordinal < method.Parameters.Length - 1
            && (method.GetDllImportData()?.EntryPointName ?? method.Name) is var name
            && Array.Exists(MemoryRoutines, routine => name == routine || name == "Rtl" + routine))
        {
            return name.Contains("Fill") ? (parameter.Ordinal == 0 ? (1, 0) : null) : parameter.Ordinal == 0 || name != "memset"
                ? (method.Parameters.Length - 1, 0)
                : null;
        }

        if (parameter.Attribute("MarshalUsingAttribute") is not { } counted)
            return null;
        if (counted.Named("ConstantElementCount") is int count)
            return (-1, count);
        return method.Parameters.FirstOrDefault(other => other.Name == counted.Named("CountElementName") as string) is { RefKind: RefKind.None } length
            ? (length.Ordinal, 0)
            : null;
    }

    private static IEnumerable<(ITypeParameterSymbol Parameter, ITypeSymbol Argument)> TypeParametersOf(IMethodSymbol method)
    {
        for (var i = 0; i < method.Arity; i++)
            yield return (method.TypeParameters[i], method.TypeArguments[i]);
        for (var type = method.ContainingType; type is not null; type = type.ContainingType)
        {
            for (var i = 0; i < type.Arity; i++)
                yield return (type.TypeParameters[i], type.TypeArguments[i]);
        }
    }

    private Model? FindModel(IMethodSymbol method)
    {
        if (method.MethodKind is MethodKind.LocalFunction or MethodKind.DelegateInvoke)
            return null;
        if (method.IsInSystem() && Library.Covers(method.ContainingType.Name)
            && Library.Find(method.ContainingType.Name, method.Name, Signatures.Of(method, catalog.Shapes))?.Model is { } model)
        {
            return model.NeedsTypeArgument && !TypeParametersOf(method).Any() ? null : model;
        }

        // An override keeps the contract of a stream, a reader or an encoding. It need not spread its hash codes.
        return method.OverriddenMethod is { ContainingType.SpecialType: SpecialType.None } overridden && (method.IsOverridable() || BodyOf(method) is null)
            ? ModelOf(overridden)
            : null;
    }

    private Procedure? Lower(IMethodSymbol method, SyntaxNode syntax, CancellationToken cancellation)
    {
        if (_bodies.TryGetValue(syntax, out var body))
            return body;
        var member = Member.Bind(catalog, catalog.ModelOf(syntax), syntax, method.PartialImplementationPart ?? method, cancellation);
        return _bodies.GetOrAdd(syntax, member is { Usage.IsIterator: false } ? member.Lower(cancellation) : null);
    }
}
