using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Finds a name in one file through a hash table of the words of its text, which costs a tenth of a walk of its tree.</summary>
internal sealed class NameIndex
{
    private readonly SyntaxNode _root;
    private readonly SourceText _text;

    // The words of a bucket lie together in '_positions', in the order of the text.
    private readonly int[] _bucketEnds;
    private readonly int[] _positions;

    // Names with escapes or letters beyond ASCII, whose text need not be their value.
    private readonly List<SyntaxToken> _irregular = [];

    public NameIndex(SyntaxTree tree)
    {
        (_root, _text) = (tree.GetRoot(), tree.GetText());
        _bucketEnds = new int[_text.Length / 64 + 1];
        var words = Scan();
        var count = 0;
        for (var i = 0; i < _bucketEnds.Length; i++)
            (_bucketEnds[i], count) = (count, count + _bucketEnds[i]);
        _positions = new int[count];
        foreach (var (position, bucket) in words)
            _positions[_bucketEnds[bucket]++] = position;
    }

    /// <summary>The uses of a name, or those of them within a node.</summary>
    public IEnumerable<SimpleNameSyntax> Uses(string name, SyntaxNode? within = null) =>
        Tokens(name, within).Select(token => token.Parent).OfType<SimpleNameSyntax>();

    /// <summary>The identifiers and keywords that read as a word.</summary>
    public IEnumerable<SyntaxToken> Tokens(string word, SyntaxNode? within = null)
    {
        var span = (within ?? _root).FullSpan;
        var regular = Regular(word, span);
        return _irregular.Count == 0
            ? regular
            : regular.Union(_irregular.Where(token => token.ValueText == word && span.Contains(token.Span))).OrderBy(token => token.SpanStart);
    }

    private static bool IsInWord(char letter) => (uint)((letter | 32) - 'a') < 26 || (uint)(letter - '0') < 10 || letter == '_';

    private static uint Mix(uint hash, char letter) => hash * 31 + letter;

    private int BucketOf(uint hash) => (int)((ulong)(hash * 2654435761) * (uint)_bucketEnds.Length >> 32);

    private IEnumerable<SyntaxToken> Regular(string word, TextSpan span)
    {
        var bucket = BucketOf(word.Aggregate(0u, Mix));
        var (start, end) = (bucket == 0 ? 0 : _bucketEnds[bucket - 1], _bucketEnds[bucket]);
        var first = Array.BinarySearch(_positions, start, end - start, span.Start);
        for (var i = first < 0 ? ~first : first; i < end && _positions[i] < span.End; i++)
        {
            if (IsAt(word, _positions[i]) && _root.FindToken(_positions[i]) is var token && token.ValueText == word && token.Span.Contains(_positions[i]))
                yield return token;
        }
    }

    private bool IsAt(string word, int position)
    {
        var matched = 0;
        while (matched < word.Length && position + matched < _text.Length && _text[position + matched] == word[matched])
            matched++;
        return matched == word.Length;
    }

    /// <summary>Gives the position up to which there is no other such name.</summary>
    private int NoteIrregular(int position)
    {
        var token = _root.FindToken(position);
        if (token.IsKind(SyntaxKind.IdentifierToken) && token.Span.Contains(position))
            _irregular.Add(token);
        return position < token.SpanStart ? token.SpanStart : token.FullSpan.End;
    }

    /// <summary>Lists the words, and counts those of each bucket.</summary>
    private List<(int Position, int Bucket)> Scan()
    {
        var text = _text.ToString();
        var words = new List<(int, int)>(text.Length / 8);
        for (int i = 0, passed = 0; i < text.Length; i++)
        {
            var (start, hash) = (i, 0u);
            for (; i < text.Length && IsInWord(text[i]); i++)
                hash = Mix(hash, text[i]);
            if (i > start)
            {
                words.Add((start, BucketOf(hash)));
                _bucketEnds[BucketOf(hash)]++;
            }

            if (i < text.Length && (text[i] > 127 || text[i] == '\\') && i >= passed)
                passed = NoteIrregular(i);
        }

        return words;
    }
}
