using ArraySafety.Tests.Harness;

namespace ArraySafety.Tests.Strict;

public class FieldRangeTests
{
    private const string Ring = "readonly int[] _ring = new int[8]; int _at; public void Step() => _at = (_at + 1) & 7;\n";
    private const string UnprovedRing = Ring + "public int Peek() => {|ARR1900:_ring[_at]|};\n";
    private const string Scratch = "byte[] _scratch = new byte[4]; public void Widen() => _scratch = new byte[16];\n";

    [Theory]
    [InlineData(Ring + "public int Peek() => _ring[_at];")]
    [InlineData(Ring + "public int Peek(Action other) { other(); return _ring[_at]; } public void Seek(int to) { if ((uint)to < 8) _at = to; }")]
    [InlineData("int _read; public int Next(byte[] data) => _read < data.Length ? data[_read++] : -1;")]
    [InlineData(Scratch + "public int Last() => _scratch[3]; public void Close() => _scratch = null;")]
    public Task WhatEveryStoreKeepsIsProved(string members) => Check(members);

    [Theory]
    [InlineData(UnprovedRing + "public void Seek(int to) => _at = to;")]
    [InlineData(UnprovedRing + "public void Back() => _at--;")]
    [InlineData(UnprovedRing + "public void Skip(Action other) { _at++; other(); _at &= 7; }")]
    [InlineData(UnprovedRing + "public void Skip() => System.Threading.Interlocked.Increment(ref _at);")]
    [InlineData(UnprovedRing + "public void Parse(string s) => int.TryParse(s, out _at);")]
    [InlineData(UnprovedRing + "public ref int At => ref _at;")]
    [InlineData(UnprovedRing + "public void Poke() { fixed (int* p = &_at) *p = 9; }")]
    [InlineData(UnprovedRing + "public void Seek(int to) => (_at, _) = (to, 0);")]
    [InlineData(UnprovedRing + "public void Seek((int, int) to) => (_at, _) = to;")]
    [InlineData(UnprovedRing + "public static C From(int to) => new C { _at = to };")]
    [InlineData(UnprovedRing + "public Action<int> Seek => to => _at = to;")]
    [InlineData(UnprovedRing + "public class Hand { public void Move(C c) => c._at = 8; }")]
    [InlineData(UnprovedRing + "public C(int at) => _at = at;")]
    [InlineData("readonly int[] _ring = new int[8]; int _at = 8; public void Step() => _at = 1; public int Peek() => {|ARR1900:_ring[_at]|};")]
    [InlineData("readonly int[] _ring = new int[8]; public int At; public void Step() => At = 1; public int Peek() => {|ARR1900:_ring[At]|};")]
    [InlineData(Scratch + "public int Last() => {|ARR1900:_scratch[4]|};")]
    [InlineData(Scratch + "public int Last() => {|ARR1900:_scratch[3]|}; public void Fit(int n) => Array.Resize(ref _scratch, Math.Max(0, n));")]
    [InlineData(Scratch + "public int Last() { Span<byte> s = _scratch; return {|ARR1900:s[3]|}; } public void Close() => _scratch = null;")]
    [InlineData(Scratch + "public int Last() => {|ARR1900:_scratch.AsSpan()[3]|}; public void Close() => _scratch = null;")]
    [InlineData(Scratch + "public int Last() => {|ARR1900:new Span<byte>(_scratch)[3]|}; public void Close() => _scratch = null;")]
    public Task OneStoreThatMayBreakItLeavesItUnproved(string members) => Check(members);

    [Fact]
    public Task AnExtensionMayTakeTheFieldByReference() => Verify.File<StrictAnalyzer>(
        Sources.InClass(UnprovedRing + "public void Skip() => _at.Bump();") + "static class Numbers { public static void Bump(this ref int n) => n++; }");

    private static Task Check(string members) => Verify.File<StrictAnalyzer>(Sources.InClass(members));
}
