namespace ArraySafety.Models;

/// <summary>Streams, readers and writers: where outside input comes from.</summary>
internal static class StreamModels
{
    private const string Readers = "Stream BinaryReader TextReader";
    private const string Writers = "Stream BinaryWriter TextWriter HashAlgorithm IncrementalHash";

    public static readonly ModelRow[] Rows =
    [
        new(Readers, "Read ReadBlock", "_aii", "fits(b, c, d); r = any(0, d); wrote(b, c, r); input(b)"),
        new(Readers + " Socket", "Read ReadBlock Receive", "_S _a", "r = any(0, #b); wrote(b, 0, r); input(b)"),
        new("Stream BinaryReader", "ReadExactly", "_S", "write(b); input(b)"),
        new("Stream", "ReadAsync", "_aii*", "fits(b, c, d); r = any(0, d); wrote(b, c, r); input(b)"),
        new("Stream", "ReadAsync", "_m_", "r = any(0, #b); wrote(b, 0, r); input(b)"),
        new("Stream", "ReadExactlyAsync", "_m_", "write(b); input(b)"),
        new("Stream", "ReadExactly ReadExactlyAsync", "_aii*", "write(b, c, d); input(b)"),
        new("Stream", "ReadAtLeast ReadAtLeastAsync", "_Sib _mib_", "if(d == 1); assume(c <= #b); r = any(c, #b); wrote(b, 0, r); input(b) | if(d == 0); r = any(0, #b); wrote(b, 0, r); input(b)"),
        new("Stream", "ReadByte", "_", "r = outside(-1, 255)"),
        new("TextReader", "Read Peek", "_", "r = outside(-1, 65535)"),
        new("Console", "Read", "", "r = outside(-1, 65535)"),
        new("BinaryReader", "ReadByte ReadSByte ReadChar ReadInt* ReadUInt* Read7BitEncodedInt*", "_", "r = outside()"),
        new("BinaryReader", "ReadBytes ReadChars", "_i", "assume(b >= 0); r = array(some(0, b)); input(r)"),
        new("BinaryReader TextReader", "ReadString ReadLine* ReadToEnd*", "_ __", "r = outside()"),
        new("Console", "ReadLine", "", "r = outside()"),
        new("File", "ReadAllBytes* ReadAllLines* ReadAllText*", "s*", "r = outside()"),
        new(Writers, "Write WriteAsync ComputeHash AppendData", "_aii*", "emit(b, c, d)"),
        new(Writers, "Write ComputeHash AppendData", "_a _R", "emit(b)"),
        new("Stream", "WriteAsync", "_m_", "emit(b)"),
        new("File", "WriteAllBytes", "sq", "emit(b)"),
        new("MemoryStream", ".ctor", "aii*", "fits(a, b, c); keep(a)"),
    ];
}
