using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// Follows a pointer both ways, to where it comes from and to where it goes, until its <see cref="Web"/> is closed.
/// Every link is followed from either end, so the web is the same from whichever of its parts the search starts.
/// </summary>
/// <param name="isHopeless">Whether an earlier search met this symbol and was then abandoned.</param>
internal sealed class Weaver(Codebase codebase, Func<ISymbol, bool> isHopeless, CancellationToken cancellation)
{
    private const int MaxExpressions = 4000;
    private const int MaxSymbols = 600;

    private readonly Queue<ExpressionSyntax> _expressions = new();
    private readonly Queue<Action> _searches = new();

    public Web Web { get; } = new(codebase);

    /// <summary>The variables, methods and fields that have been met.</summary>
    public HashSet<ISymbol> Symbols { get; } = new(SymbolEqualityComparer.Default);

    public void Weave(SyntaxNode seed)
    {
        if (seed is ExpressionSyntax expression)
            Add(expression);
        else
            Add(codebase.Model(seed).GetDeclaredSymbol(seed, cancellation));

        // What is at hand comes first: most webs end at an obstacle before another body has to be bound.
        while (_expressions.Count + _searches.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_expressions.Count == 0)
            {
                _searches.Dequeue()();
                continue;
            }

            var next = _expressions.Dequeue();
            Require(codebase.BodyOf(next).IsTractable, "the member cannot hold spans");
            FollowUser(next);
            FollowOperands(next);
        }
    }

    private void Add(ExpressionSyntax expression)
    {
        if (!expression.IsNull() && Web.Expressions.Add(expression.Bare()))
            _expressions.Enqueue(expression.Bare());
        Require(Web.Expressions.Count < MaxExpressions, "the web is too large");
    }

    private void Add(ISymbol? symbol)
    {
        Require(symbol is not null && !isHopeless(symbol = symbol.OriginalDefinition), "a linked pointer has to stay");
        if (!Symbols.Add(symbol))
            return;
        Require(Symbols.Count < MaxSymbols, "the web is too large");
        switch (symbol)
        {
            case ILocalSymbol { RefKind: RefKind.None } local when local.Declaration() is VariableDeclaratorSyntax { Parent: VariableDeclarationSyntax declaration } declarator:
                AddLocal(Declare(local, declarator, local.Type), declaration);
                break;
            case IParameterSymbol parameter:
                Add(parameter.ContainingSymbol);
                break;
            case IMethodSymbol method when method.Declaration() is (MethodDeclarationSyntax or LocalFunctionStatementSyntax) and var declaration:
                Require(codebase.MayBeClosed(method) && !Unsafety.Modifiers(declaration).Any(SyntaxKind.PartialKeyword), "the signature is not ours to change");
                AddMethod(method, declaration);
                break;
            case IFieldSymbol { IsFixedSizeBuffer: true } field:
                InlineArrays.RequireConvertible(field, codebase);
                Web.Fields.Add(field);
                _searches.Enqueue(() => (codebase.References(field) ?? throw new ObstacleException("the buffer is used out of sight")).ForEach(Add));
                break;
            default:
                throw new ObstacleException("the pointer is kept where a span cannot be");
        }
    }

    private Pointer Declare(ISymbol symbol, SyntaxNode declaration, ITypeSymbol type)
    {
        var isIndirect = symbol is IParameterSymbol { RefKind: RefKind.None } && type.Pointee() is IPointerTypeSymbol;
        var pointee = isIndirect ? type.Pointee().Pointee() : type.Pointee();
        Require(pointee is { IsRefLikeType: false } && !pointee.IsUnsafe() && (pointee.IsUnmanagedType || pointee.IsRaw()), "no span can hold the elements");
        var pointer = Web.Pointers[symbol] = new Pointer(symbol, declaration, pointee, isIndirect);
        if (symbol is not IMethodSymbol)
            _searches.Enqueue(() => codebase.BodyOf(declaration).References(symbol).ForEach(reference => AddUse(pointer, reference)));
        return pointer;
    }

    private void AddUse(Pointer pointer, ExpressionSyntax use)
    {
        Require(use.Function() == pointer.Declaration.Function(), "a span cannot be captured");
        if (pointer.IsIndirect && use.User() is not ArgumentSyntax { RefKindKeyword.RawKind: 0 })
            use = use.User().IsKind(SyntaxKind.PointerIndirectionExpression) ? (ExpressionSyntax)use.User()! : throw new ObstacleException("a pointer to a pointer is indexed");
        pointer.Uses.Add(use);
        Web.Names[use] = pointer;
        Add(use);
        if (use.User() is AssignmentExpressionSyntax assignment && assignment.IsKind(SyntaxKind.SimpleAssignmentExpression) && assignment.Left.Bare() == use)
            Flow(pointer, assignment.Right);
    }

    private void AddLocal(Pointer local, VariableDeclarationSyntax declaration)
    {
        Require(codebase.BodyOf(declaration).IsTractable, "the member cannot hold spans");
        foreach (var sibling in declaration.Variables)
            Add(codebase.Model(sibling).GetDeclaredSymbol(sibling, cancellation));
        if (local.Initializer is not { } initializer)
            return;
        if (declaration.Parent is FixedStatementSyntax && Pins.OriginOf(initializer, codebase) is { } pin)
            local.Pin = pin;
        else
            Flow(local, initializer);
    }

    private void AddMethod(IMethodSymbol method, SyntaxNode declaration)
    {
        var routine = Web.Routines[method] = new Routine(method, declaration, []);
        var parameters = method.Parameters.Where(parameter => parameter.Type is IPointerTypeSymbol).ToList();
        Require(parameters.TrueForAll(parameter => parameter is { IsOptional: false, RefKind: RefKind.None or RefKind.Ref or RefKind.Out }) && !method.ReturnsByRef, "the signature is unusual");
        foreach (var parameter in parameters)
            Declare(parameter, routine.Parameters[parameter.Ordinal], parameter.Type);
        if (method.ReturnType is IPointerTypeSymbol)
        {
            var result = Declare(method, declaration, method.ReturnType);
            var values = declaration.DescendantNodes().Select(node => (node as ReturnStatementSyntax)?.Expression ?? (node as ArrowExpressionClauseSyntax)?.Expression);
            foreach (var value in values.OfType<ExpressionSyntax>().Where(value => value.Function() == declaration))
                Flow(result, value);
        }

        _searches.Enqueue(() =>
        {
            routine.Calls.AddRange(codebase.Calls(method) ?? throw new ObstacleException("the method has callers out of sight"));
            foreach (var call in routine.Calls)
            {
                parameters.ForEach(parameter => Pass(Web.Pointers[parameter], call));
                if (method.ReturnType is IPointerTypeSymbol)
                    Add(call);
            }
        });
    }

    private void Pass(Pointer parameter, InvocationExpressionSyntax call)
    {
        var argument = Web.Argument(call, parameter);
        Require(!parameter.IsByReference || argument is IdentifierNameSyntax, "what is passed by reference is no variable");
        Flow(parameter, argument);
    }

    private void Flow(Pointer target, ExpressionSyntax source)
    {
        target.Sources.Add(source.Bare());
        Add(source);
    }

    private void FollowOperands(ExpressionSyntax expression)
    {
        switch (expression)
        {
            case IdentifierNameSyntax or MemberAccessExpressionSyntax:
                var symbol = codebase.Symbol(expression);
                Add(symbol);
                if (symbol is IFieldSymbol field)
                    AddOrigin(expression, new Origin(OriginKind.FixedBuffer, expression, field.Type.Pointee()!, StorageKind.InlineArray));
                break;
            case StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax:
                var element = codebase.Type(expression).Pointee() ?? codebase.Type(expression).SpanElement();
                Web.Origins[expression] = new Origin(OriginKind.Stack, expression, element ?? throw new ObstacleException("the code does not bind"), StorageKind.Span);
                break;
            case CastExpressionSyntax cast when codebase.IsPointer(cast.Expression):
                Require(codebase.Type(cast).Pointee() is { } view && !view.IsUnsafe() && (view.IsUnmanagedType || view.IsRaw()), "no span can hold the elements");
                Add(cast.Expression);
                break;
            case BinaryExpressionSyntax sum when sum.Kind() is SyntaxKind.AddExpression or SyntaxKind.SubtractExpression:
                Add(codebase.IsPointer(sum.Left) ? sum.Left : sum.Right);
                break;
            case ConditionalExpressionSyntax choice:
                Add(choice.WhenTrue);
                Add(choice.WhenFalse);
                break;
            case AssignmentExpressionSyntax assignment:
                Add(assignment.Left);
                if (assignment.IsKind(SyntaxKind.SimpleAssignmentExpression))
                    Add(assignment.Right);
                break;
            case InvocationExpressionSyntax:
                Add(codebase.Symbol(expression));
                break;
            default:
                FollowUnary(expression);
                break;
        }
    }

    private void FollowUnary(ExpressionSyntax expression)
    {
        var target = expression.OperandOf(SyntaxKind.AddressOfExpression);
        if (expression.AsStep() is var (stepped, _))
            Add(stepped);
        else if (expression.OperandOf(SyntaxKind.PointerIndirectionExpression) is IdentifierNameSyntax indirect && codebase.Symbol(indirect) is IParameterSymbol { RefKind: RefKind.None } parameter)
            Add(parameter);
        else if (target is not MemberAccessExpressionSyntax && codebase.Dereferenced(target) is { } pointer)
            Add(pointer);
        else
            AddOrigin(expression, Pins.VariableOrigin(target ?? throw new ObstacleException("the pointer's buffer is unknown"), codebase));
    }

    /// <summary>In <c>&amp;p->a.b</c> and <c>p->buffer</c> the origin lies in what another pointer points to.</summary>
    private void AddOrigin(ExpressionSyntax expression, Origin origin)
    {
        Web.Origins[expression] = origin;
        for (var part = origin.Memory; part is not null; part = (part as MemberAccessExpressionSyntax)?.Expression.Bare())
        {
            if (codebase.Dereferenced(part) is { } pointer)
            {
                Add(pointer);
                return;
            }
        }
    }

    private void FollowUser(ExpressionSyntax expression)
    {
        var user = expression.User();
        if (codebase.Dereferenced(user) == expression)
        {
            FollowAccess((ExpressionSyntax)user!, expression);
            return;
        }

        switch (user)
        {
            case AssignmentExpressionSyntax assignment:
                Add(assignment);
                break;
            case BinaryExpressionSyntax relation when !codebase.IsPointer(relation):
                Require(relation.Kind() is SyntaxKind.SubtractExpression || Code.RankOf(relation) == Rank.Comparison, "the pointer is used as a number");
                Web.Relations.Add(relation);
                Add(relation.Left);
                Add(relation.Right);
                break;
            case CastExpressionSyntax or BinaryExpressionSyntax or ConditionalExpressionSyntax or PostfixUnaryExpressionSyntax or PrefixUnaryExpressionSyntax:
                Require(codebase.IsPointer((ExpressionSyntax)user), "the pointer is used as a number");
                if (user.IsKind(SyntaxKind.AddressOfExpression))
                    FollowArgument(((ExpressionSyntax)user).User() as ArgumentSyntax, isIndirect: true);
                else
                    Add((ExpressionSyntax)user);
                break;
            case EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax declarator }:
                Add(codebase.Model(declarator).GetDeclaredSymbol(declarator, cancellation));
                break;
            case ArgumentSyntax argument:
                FollowArgument(argument, codebase.Type(expression).Pointee() is IPointerTypeSymbol);
                break;
            case ReturnStatementSyntax or ArrowExpressionClauseSyntax:
                var function = codebase.Model(user).GetDeclaredSymbol(user.Function(), cancellation);
                Require(function is IMethodSymbol { ReturnType: IPointerTypeSymbol }, "the pointer leaves as something else");
                Add(function);
                break;
            default:
                Require(expression.IsDiscarded(), "the pointer is used in an unknown way");
                break;
        }
    }

    private void FollowAccess(ExpressionSyntax access, ExpressionSyntax pointer)
    {
        if (access is not MemberAccessExpressionSyntax && access.User().IsKind(SyntaxKind.AddressOfExpression))
        {
            Add((ExpressionSyntax)access.User()!);
            return;
        }

        Web.Accesses[access] = pointer;
        var part = access;
        while (codebase.Symbol(part) is not IFieldSymbol { IsFixedSizeBuffer: true } && part.User() is MemberAccessExpressionSyntax outer && codebase.Dereferenced(outer) is null)
            part = outer;
        if (codebase.Symbol(part) is IFieldSymbol { IsFixedSizeBuffer: true })
            Add(part);
        else if (part.User().IsKind(SyntaxKind.AddressOfExpression))
            Add((ExpressionSyntax)part.User()!);

        // A ref that goes to code which does arithmetic on it, or to native code, may rely on the pin or lie past the end.
        var taker = part.User() is ArgumentSyntax { RefKindKeyword.RawKind: not 0, Parent.Parent: ExpressionSyntax call } ? codebase.Symbol(call) : null;
        Require(part.User() is not RefExpressionSyntax && taker is not ({ IsExtern: true } or { ContainingType.Name: "Unsafe" or "MemoryMarshal" } or { Name: "LoadUnsafe" or "StoreUnsafe" }),
            "a ref is made of the pointer");
    }

    private void FollowArgument(ArgumentSyntax? argument, bool isIndirect)
    {
        Require(argument is { Parent: ArgumentListSyntax { Parent: ExpressionSyntax }, NameColon: null }, "the pointer is used in an unknown way");
        var call = (ExpressionSyntax)argument.Parent!.Parent!;
        if (!isIndirect && LibraryCall.Of(call, codebase) is { } known)
        {
            Require(known.Operands.Any(operand => operand.Address == argument.Expression.Bare()), "the pointer is a value that is stored");
            Web.LibraryCalls[call] = known;
            foreach (var operand in known.Operands)
                Add(operand.Address.IsNull() ? throw new ObstacleException("a null pointer is passed") : operand.Address);
            return;
        }

        var method = codebase.Symbol(call) as IMethodSymbol;
        var type = method?.Parameters.ElementAtOrDefault(((ArgumentListSyntax)argument.Parent).Arguments.IndexOf(argument))?.Type;
        Require(type is IPointerTypeSymbol && type.Pointee() is IPointerTypeSymbol == isIndirect, "the pointer is passed as something else");
        Add(method);
    }
}
