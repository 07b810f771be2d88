using ArraySafety.Lowering.Symbols;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Memory;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static ArraySafety.Modernize.ObstacleException;

namespace ArraySafety.Modernize.Pointers;

/// <summary>Rewrites the declarations of pointer locals, and the <c>fixed</c> statements that hold them.</summary>
internal sealed class Declarations(Addresses addresses)
{
    private Plan Plan => addresses.Plan;

    private Printer Printer => addresses.Printer;

    public void Register()
    {
        foreach (var locals in Plan.Web.Pointers.Values.Where(pointer => pointer.Symbol is ILocalSymbol).OrderBy(pointer => pointer.Declaration.SpanStart).GroupBy(pointer => pointer.Declaration.Parent))
            Register((VariableDeclarationSyntax)locals.Key!, [.. locals]);
        foreach (var origin in Plan.Web.Origins.Values.Where(origin => origin.Kind != OriginKind.Stack))
            Initialize(origin.Memory);
    }

    private void Register(VariableDeclarationSyntax declaration, List<Pointer> locals)
    {
        var statement = (StatementSyntax)declaration.Parent!;
        if (statement is FixedStatementSyntax)
        {
            Unwrapping.Register(Printer, statement, () => [.. locals.SelectMany(local => local.Pin is null ? Statements(local) : Pins.Locals(local, addresses))]);
        }
        else if (locals.TrueForAll(local => Plan.FormOf(local) == Form.Alias))
        {
            Printer.Replace(statement.SyntaxTree, Lines.Extent(statement), () => "");
        }
        else if (locals is [var only] && FirstAssignment(only) is { } assignment)
        {
            Printer.Replace(statement.SyntaxTree, Lines.Extent(statement), () => "");
            Printer.Replace(assignment.Parent!, () => $"{TypeOf(only)} {addresses.Update(assignment)};");
        }
        else if (locals.TrueForAll(local => Plan.FormOf(local) != Form.Alias && !HasCompanion(local) && TypeOf(local) == TypeOf(locals[0])))
        {
            // "int *p" has its space before the star.
            var type = declaration.Type;
            Printer.Replace(type, () => TypeOf(locals[0]) + (type.Span.End == declaration.Variables[0].SpanStart ? " " : ""));
            locals.ForEach(local => Printer.Replace(local.Declaration, () => Declarator(local)));
        }
        else
        {
            Require(statement is LocalDeclarationStatementSyntax, "a loop would declare variables of two types");
            Printer.Replace(statement, () => string.Join(Lines.Separator(statement), locals.SelectMany(Statements)));
        }
    }

    private bool HasCompanion(Pointer local) => Plan.FormOf(local) == Form.Buffer && local.IsReassigned;

    private IEnumerable<string> Statements(Pointer local)
    {
        if (Plan.FormOf(local) != Form.Alias)
            yield return $"{TypeOf(local)} {Declarator(local)};";
        if (HasCompanion(local))
            yield return $"int {addresses.Naming.Index(local)} = 0;";
    }

    private string TypeOf(Pointer local)
    {
        var (group, at) = (Plan.Groups.Of(local), local.Declaration);
        switch (Plan.FormOf(local))
        {
            case Form.Index:
                return "int";
            case Form.Ref:
                return "ref " + Printer.Names.Of(local.Pointee, at);
            case Form.View:
                return Printer.Names.Span(addresses.Unit(local.Pointee), !group.IsWritten, at);
            case Form.Rebound when Plan.Origins(group).Any(origin => origin.Kind != OriginKind.Pin) && !StartsOnStack(local):
                // A scoped span cannot be assigned to one that is declared further out.
                Require(at.Speaks(LanguageVersion.CSharp11) && group.Exits.TrueForAll(exit => Grouping.IsArgument(exit.Target, exit.Source) || at.Parent!.Parent!.Parent!.Contains(exit.Target.Declaration)),
                    "a span that may hold stack memory needs 'scoped'");
                return "scoped " + addresses.SpanType(group, at);
            default:
                return addresses.SpanType(group, at);
        }
    }

    private bool StartsOnStack(Pointer local) => (local.Initializer ?? FirstAssignment(local)?.Right) is { } value && Web.Alternatives(value).Any(start =>
        Plan.Web.OriginAt(start)?.Kind == OriginKind.Stack || (Plan.Web.Named(start) is { IsParameter: false } other && other.Declaration.SpanStart < local.Declaration.SpanStart && StartsOnStack(other)));

    /// <summary>A span takes its lifetime from its initializer, so <c>T* t; t = a;</c> becomes one statement.</summary>
    private AssignmentExpressionSyntax? FirstAssignment(Pointer local) =>
        Plan.FormOf(local) == Form.Rebound && local is { Initializer: null, Declaration.Parent: VariableDeclarationSyntax { Variables.Count: 1, Parent: StatementSyntax { Parent: BlockSyntax block } statement } }
        && block.Statements.ElementAtOrDefault(block.Statements.IndexOf(statement) + 1) is ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax assignment }
        && Plan.Web.Named(assignment.Left) == local ? assignment : null;

    private string Declarator(Pointer local)
    {
        var form = Plan.FormOf(local);
        var name = form == Form.Index ? addresses.Naming.Index(local)! : Naming.Spelled(local);
        if (local.Initializer is not { } value)
            return local.Uses.Exists(use => use.User().IsKind(SyntaxKind.AddressOfExpression)) ? name + " = 0" : name;
        return form switch
        {
            Form.Index => $"{name} = {addresses.IndexFor(local, value)}",
            Form.Ref => $"{name} = ref {new Cells(Printer, value).Place(addresses.Of(value))}",
            _ when Plan.Web.OriginAt(value)?.Kind == OriginKind.Stack && !local.Pointee.Is(SpecialType.System_Void) => Printer.Quote(local.Declaration),
            _ => $"{name} = {addresses.SpanFor(local, value, isExact: false)}",
        };
    }

    /// <summary>Taking an address counts as assigning a variable, and passing a reference does not.</summary>
    private void Initialize(ExpressionSyntax memory)
    {
        var whole = memory;
        while (whole is MemberAccessExpressionSyntax member && member.IsKind(SyntaxKind.SimpleMemberAccessExpression))
            whole = member.Expression.Bare();
        if (whole is IdentifierNameSyntax && Printer.Codebase.Symbol(whole) is ILocalSymbol { Type.IsValueType: true } local && local.Declaration() is VariableDeclaratorSyntax { Initializer: null } declarator
            && !IsAssigned(local, memory))
        {
            Printer.Replace(declarator, () => $"{declarator} = {Zero(local.Type, declarator)}");
        }
    }

    private bool IsAssigned(ILocalSymbol local, SyntaxNode at) => at.FirstAncestorOrSelf<StatementSyntax>() is { } statement
        && Printer.Codebase.Model(at).AnalyzeDataFlow(statement) is { Succeeded: true } flow && flow.DefinitelyAssignedOnEntry.Contains(local, SymbolEqualityComparer.Default);

    private string Zero(ITypeSymbol type, SyntaxNode at) =>
        type.IsInteger() && !type.Is(SpecialType.System_Char) ? "0" : at.Speaks(LanguageVersion.CSharp7_1) ? "default" : $"default({Printer.Names.Of(type, at)})";
}
