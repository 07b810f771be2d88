using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Tests.Differential;

/// <summary>A claim of the engine, with the executions to hold it against.</summary>
internal sealed record Outcome(string Program, Claim Claim, Claim[] AllClaims, Executions Executions)
{
    private readonly long _access = Twin.SiteOf(Claim.Access);
    private readonly long _anchor = Twin.SiteOf(Claim.Anchor);

    public bool IsReached => Executions.Routine.Any(Reaches);

    public bool IsSeenToFail => Executions.Routine.Any(Fails);

    /// <summary>Null if execution bears the claim out.</summary>
    public string? Contradiction() => Claim.Verdict switch
    {
        Verdict.Safe when Executions.Routine.Find(Fails) is { } run => $"it fails on ({run.Input})",

        // Another exception may come before the pass that fails.
        Verdict.Fails when Executions.Routine.Find(run => Reaches(run) && run.Trace.Thrown is null) is { } run => $"it is reached and nothing fails on ({run.Input})",
        Verdict.CanFail or Verdict.FailsInLoop when !IsMasked() && !Executions.Routine.Concat(Executions.Further).Any(Fails) => "no input makes it fail",
        _ => null,
    };

    private bool Reaches(Execution run) => run.Trace.Reached.Contains(_access) && run.Trace.Reached.Contains(_anchor);

    private bool Fails(Execution run) => run.Trace.Failed.Contains(_access);

    /// <summary>
    /// Whether a true fault could lack a failing input. Its inputs may stop sooner: in a loop that never ends, in a list changed while it
    /// is enumerated, at a fault that has its own warning, or behind a delegate. Or it may be in a handler that this program never enters.
    /// </summary>
    private bool IsMasked()
    {
        var others = AllClaims.Where(other => other.Access != Claim.Access && (other.IsWarning || other.Access.Ancestors().OfType<LambdaExpressionSyntax>().Any()))
            .Select(other => Twin.SiteOf(other.Access)).ToHashSet();
        return Claim.Anchor.Ancestors().OfType<CatchClauseSyntax>().Any()
            || Executions.Routine.Exists(run => run.Trace.Thrown is TimeoutException or InvalidOperationException { Source: "System.Private.CoreLib" } || run.Trace.Failed.Overlaps(others));
    }
}

/// <summary>Analyzes programs and loads their twins. A program is the members of a class <c>C</c> with a public method <c>Run</c>.</summary>
internal static class Trial
{
    private static readonly MetadataReference Probes = MetadataReference.CreateFromFile(typeof(Probe).Assembly.Location);

    public static Compilation Compile(string[] programs) => Sources.Compile([.. programs.Select((program, i) => $"namespace P{i};\n{Sources.InClass(program)}")]);

    public static async Task<IEnumerable<Outcome>> Run(params string[] programs)
    {
        var compilation = Compile(programs);
        var claims = await Verdicts.Of(compilation, programs.Length);
        var twins = Sources.Load(Sources.Compile([.. compilation.SyntaxTrees.Take(programs.Length).Select(tree => Twin.Of(tree.GetRoot()))]).AddReferences(Probes));
        return
            from i in Enumerable.Range(0, programs.Length)
            let executions = new Executions(twins.GetType($"P{i}.C")!)
            from claim in claims[i]
            select new Outcome(programs[i], claim, claims[i], executions);
    }
}
