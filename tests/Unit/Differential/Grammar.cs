using System.Text.RegularExpressions;
using CsCheck;

namespace ArraySafety.Tests.Differential;

[Flags]
internal enum Kinds
{
    None = 0,
    Array = 1,
    Span = 2,
    Text = 4,
    List = 8,
    Address = 16,
    Checked = Array | Span | Text | List,
    Any = Checked | Address,
}

/// <summary>A buffer that a program can name, with the expression for its length.</summary>
internal sealed record Subject(string Name, string Length, Kinds Kind);

/// <summary>
/// One way to expand <c>$Name</c>. In its text <c>$b</c>, <c>$n</c> and <c>$i</c> are the buffer, length and index in focus, and <c>$o</c> is another buffer.
/// <c>$j</c> declares an index and <c>$t</c> a buffer, which take the focus in the <c>$block</c>s.
/// </summary>
/// <param name="Name">What it expands.</param>
/// <param name="Weight">How often it is chosen.</param>
/// <param name="Text">The C#.</param>
/// <param name="Needs">The kinds of buffer in focus that it suits.</param>
/// <param name="Declares">The kind of <c>$t</c>. The length of a pointer's buffer goes in <c>$t_n</c>.</param>
internal sealed record Production(string Name, int Weight, string Text, Kinds Needs = Kinds.Any, Kinds Declares = Kinds.None);

/// <summary>Generates the members of a class. Keeping one buffer and one index in focus makes guards and accesses meet often, so every verdict occurs.</summary>
internal sealed class Grammar(Subject[] subjects, Production[] productions) : Gen<string>
{
    private const int MaxDepth = 3;

#pragma warning disable SYSLIB1045 // A generated regex needs a partial class.
    private static readonly Regex Hole = new(@"\$([a-z]+)");
#pragma warning restore SYSLIB1045
    private static readonly string[] Parameters = ["int[] a", "int[] b", "List<int> l", "List<int> k", "string s", "int n", "int m", "bool flag"];

    private readonly ILookup<string, Production> _productions = productions.ToLookup(production => production.Name);

    public override string Generate(PCG pcg, Size? min, out Size size)
    {
        var body = new Expansion(_productions, pcg).Of("$body", new Focus(subjects, subjects[pcg.Next((uint)subjects.Length)], ["n", "x", "m", "n"], "n", 0));

        // A production named with a capital is a member, which is added once something mentions it.
        var members = "";
        foreach (var member in _productions.Where(member => char.IsUpper(member.Key[0]) && Mentions($"Run {body} {members}", member.Key)))
            members += "\n" + new Expansion(_productions, pcg).Choose(member.Key, new Focus(subjects, subjects[0], ["v"], "v", MaxDepth));
        size = new Size((ulong)body.Length);
        var parameters = string.Join(", ", Parameters.Where(parameter => Mentions(body, parameter.Split(' ')[1])));
        return $"public int Run({parameters})\n{{\nint r = 0, x = 0;\n{body}\nreturn r;\n}}{members}";
    }

    private static bool Mentions(string code, string name) => Regex.IsMatch(code, $@"\b{name}\b");

    private sealed record Focus(Subject[] Subjects, Subject Subject, string[] Indexes, string Index, int Depth);

    private sealed class Expansion(ILookup<string, Production> productions, PCG random)
    {
        private int _names;

        public string Of(string text, Focus focus, Kinds declares = Kinds.None)
        {
            var (index, name) = ($"i{_names}", $"t{_names}");
            var inner = focus with { Depth = focus.Depth + 1 };
            if (text.Contains("$j") || text.Contains("$t"))
                _names++;
            if (text.Contains("$j"))
                inner = inner with { Index = index, Indexes = [.. focus.Indexes, index] };
            if (declares != Kinds.None && new Subject(name, name + declares switch { Kinds.List => ".Count", Kinds.Address => "_n", _ => ".Length" }, declares) is var subject)
                inner = inner with { Subject = subject, Subjects = [.. focus.Subjects, subject] };

            return Hole.Replace(text, hole => hole.Groups[1].Value switch
            {
                "b" => focus.Subject.Name,
                "n" => focus.Subject.Length,
                "i" => focus.Index,
                "j" => index,
                "t" => name,
                "v" => Pick(focus.Indexes),
                "o" => Pick([.. focus.Subjects.Where(other => other.Kind == focus.Subject.Kind)]).Name,
                "on" => Pick(focus.Subjects).Length,
                "block" => Choose("block", inner),
                "step" => Choose(focus.Depth >= MaxDepth || random.Next(5) < focus.Depth * 2 ? "simple" : "compound", Wander(focus)),
                var other => Choose(other, focus),
            });
        }

        public string Choose(string name, Focus focus)
        {
            var suited = productions[name].Where(production => production.Needs.HasFlag(focus.Subject.Kind));
            var chosen = Pick([.. suited.SelectMany(production => Enumerable.Repeat(production, production.Weight))]);
            return Of(chosen.Text, focus, chosen.Declares);
        }

        private Focus Wander(Focus focus) => random.Next(12) switch
        {
            0 => focus with { Subject = Pick(focus.Subjects) },
            1 => focus with { Index = Pick(focus.Indexes) },
            _ => focus,
        };

        private T Pick<T>(T[] choices) => choices[random.Next((uint)choices.Length)];
    }
}
