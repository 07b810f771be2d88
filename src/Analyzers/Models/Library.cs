namespace ArraySafety.Models;

/// <summary>One row of a model table.</summary>
/// <param name="Types">Type names without namespace or arity, separated by spaces.</param>
/// <param name="Methods">Method names, separated by spaces; <c>*</c> at either end matches any text.</param>
/// <param name="Signatures">One letter for each parameter, the receiver first; alternatives separated by spaces.</param>
/// <param name="Text">The model.</param>
internal sealed record ModelRow(string Types, string Methods, string Signatures, string Text)
{
    private readonly string[] _methods = Methods.Split(' ');
    private readonly string[] _signatures = Signatures.Split(' ');
    private readonly Lazy<Model> _model = new(() => ModelParser.Parse(Text));

    public Model Model => _model.Value;

    public bool Matches(string method, string signature) =>
        Array.Exists(_methods, pattern => MatchesName(pattern, method)) && Array.Exists(_signatures, pattern => MatchesSignature(pattern, signature));

    private static bool MatchesName(string pattern, string name) => pattern.IndexOf('*') is >= 0 and var star
        ? name.Length >= pattern.Length - 1 && name.StartsWith(pattern.Substring(0, star), StringComparison.Ordinal)
        && name.EndsWith(pattern.Substring(star + 1), StringComparison.Ordinal)
        : name == pattern;

    private static bool MatchesSignature(string pattern, string signature)
    {
        for (var i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] == '*')
                return true;
            if (i == signature.Length || !MatchesLetter(pattern[i], signature[i]))
                return false;
        }

        return pattern.Length == signature.Length;
    }

    private static bool MatchesLetter(char pattern, char letter) => pattern switch
    {
        '?' => true,
        'q' => letter is 's' or 'a' or 'S' or 'R' or 'm' or 'l',
        'i' => letter is 'i' or 'n',
        'p' => letter is 'p' or 'n',
        'x' => letter is 'p' or 'n' or 'r',
        _ => letter == pattern,
    };
}

/// <summary>Finds the model of a .NET method. The first row that matches wins.</summary>
internal static class Library
{
    public static readonly ModelRow[] Rows =
        [.. SpanModels.Rows, .. TextModels.Rows, .. CollectionModels.Rows, .. NumberModels.Rows,
            .. StreamModels.Rows, .. UnsafeModels.Rows, .. VectorModels.Rows];

    private static readonly ILookup<string, ModelRow> ByType =
        Rows.SelectMany(row => row.Types.Split(' ').Select(type => (type, row))).ToLookup(entry => entry.type, entry => entry.row);

    private static readonly string[] Checking = [.. Rows.Where(row => ModelParser.HasChecks(row.Text))
        .SelectMany(row => row.Methods.Split(' ').SelectMany(name => name == ".ctor" ? row.Types.Split(' ') : [name])).Distinct()];
    private static readonly HashSet<string> CheckingNames = [.. Checking.Except(["ToString", "Equals", "Count", "Is*", "Parse", "TryParse", "Append"])];
    private static readonly string[] CheckingPrefixes = [.. CheckingNames.Where(name => name.EndsWith("*", StringComparison.Ordinal))
        .Select(name => name.TrimEnd('*'))];

    /// <summary>Whether a call by this name can be a fault. The commonest names count only in a method that has a buffer for another reason.</summary>
    public static bool MayCheck(string name) =>
        CheckingNames.Contains(name) || Array.Exists(CheckingPrefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    public static bool Covers(string type) => ByType.Contains(type);

    public static ModelRow? Find(string type, string method, string signature) => ByType[type].FirstOrDefault(row => row.Matches(method, signature));
}
