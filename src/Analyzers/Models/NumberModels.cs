namespace ArraySafety.Models;

/// <summary>Arithmetic, random numbers, hashes, parsing, argument checks and fixed-width reads.</summary>
internal static class NumberModels
{
    private const string Integers = "Byte SByte Int16 UInt16 Int32 UInt32 Int64 UInt64 IntPtr UIntPtr";
    private const string Maths = "Math " + Integers;

    public static readonly ModelRow[] Rows =
    [
        new(Maths, "Min", "ii", "when(a <= b); r = a | when(a > b); r = b"),
        new(Maths, "Max", "ii", "if(a >= b); r = a | if(a < b); r = b"),
        new(Maths, "Clamp", "iii", "assume(b <= c); if(a >= b); if(a <= c); r = a | assume(b <= c); if(a < b); r = b | assume(b <= c); if(a > c); r = c"),
        new(Maths, "Abs", "i", "if(a >= 0); r = a | if(a < 0); r = -a"),
        new("Math", "Sign", "?", "r = some(-1, 1)"),
        new("BitOperations " + Integers, "PopCount LeadingZeroCount TrailingZeroCount", "i", "r = some(0, 8 * sizeOf(a))"),
        new("BitOperations " + Integers, "Log2", "i", "r = some(0, 8 * sizeOf(a) - 1)"),
        new("Random", "Next", "_i", "if(b > 0); r = any(0, b - 1) | proof(); if(b == 0); r = 0"),
        new("Random", "Next", "_ii", "if(c > b); r = any(b, c - 1) | proof(); if(c == b); r = b"),
        new("Random", "Next", "_", "r = some(0, 2147483646)"),
        new("Random RandomNumberGenerator", "NextBytes GetBytes", "_q", "write(b)"),
        new("RandomNumberGenerator", "Fill", "S", "write(a)"),
        new("RandomNumberGenerator", "GetInt32", "i", "assume(a > 0); r = any(0, a - 1)"),
        new("RandomNumberGenerator", "GetInt32", "ii", "assume(b > a); r = any(a, b - 1)"),
        new("RandomNumberGenerator", "GetBytes", "i", "r = array(a)"),
        new("Object String Int64 UInt64 Double Guid DateTime ValueType StringComparer IEqualityComparer EqualityComparer RuntimeHelpers", "GetHashCode", "*", "r = hash()"),
        new("HashCode", "Combine ToHashCode", "*", "r = hash()"),
        new("DateTime DateTimeOffset DateOnly", "get_Month", "?", "r = any(1, 12)"),
        new("DateTime DateTimeOffset DateOnly", "get_Day", "?", "r = any(1, 31)"),
        new("DateTime DateTimeOffset DateOnly", "get_DayOfWeek", "?", "r = any(0, 6)"),
        new("DateTime DateTimeOffset DateOnly", "get_DayOfYear", "?", "r = any(1, 366)"),
        new("DateTime DateTimeOffset TimeOnly", "get_Hour", "?", "r = any(0, 23)"),
        new("DateTime DateTimeOffset TimeOnly", "get_Minute get_Second", "?", "r = any(0, 59)"),
        new("Nullable", "GetValueOrDefault get_Value", "?", "r = unwrap(a)"),
        new("Nullable", "get_HasValue", "?", "r = hasValue(a)"),

        new(Integers, "Parse", "s*", "r = outside()"),
        new(Integers, "Parse", "R*", "read(a); r = outside()"),
        new(Integers, "TryParse", "qo", "read(a); put(b, outside())"),
        new(Integers, "TryParse", "qe?o", "read(a); put(d, outside())"),
        new("Convert", "ToInt16 ToInt32 ToInt64 ToUInt16 ToUInt32", "s*", "r = outside()"),

        new("ArgumentOutOfRangeException", "ThrowIfNegative", "i?", "guard(a >= 0)"),
        new("ArgumentOutOfRangeException", "ThrowIfNegativeOrZero", "i?", "guard(a > 0)"),
        new("ArgumentOutOfRangeException", "ThrowIfZero", "i?", "guard(a != 0)"),
        new("ArgumentOutOfRangeException", "ThrowIfGreaterThan", "ii? cc?", "guard(a <= b)"),
        new("ArgumentOutOfRangeException", "ThrowIfGreaterThanOrEqual", "ii? cc?", "guard(a < b)"),
        new("ArgumentOutOfRangeException", "ThrowIfLessThan", "ii? cc?", "guard(a >= b)"),
        new("ArgumentOutOfRangeException", "ThrowIfLessThanOrEqual", "ii? cc?", "guard(a > b)"),
        new("ArgumentOutOfRangeException", "ThrowIfEqual", "ii?", "guard(a != b)"),
        new("ArgumentOutOfRangeException", "ThrowIfNotEqual", "ii?", "guard(a == b)"),
        new("ArgumentException", "ThrowIfNullOrEmpty ThrowIfNullOrWhiteSpace", "s?", "guard(#a > 0)"),
        new("ArgumentNullException", "ThrowIfNull", "??", "r = 0"),

        new("BinaryPrimitives", "Read*", "R", "read(a, 0, width); r = decoded(a)"),
        new("BinaryPrimitives", "Write*", "S?", "write(a, 0, sizeOf(b))"),
        new("BinaryPrimitives BitConverter", "TryWrite*", "S?", "if(#a >= sizeOf(b)); wrote(a, 0, sizeOf(b)); r = 1 | if(#a < sizeOf(b)); r = 0"),
        new("BinaryPrimitives", "TryRead*", "Ro", "if(#a >= sizeOf(b)); read(a, 0, sizeOf(b)); put(b, decoded(a)); r = 1 | if(#a < sizeOf(b)); put(b, 0); r = 0"),
        new("BitConverter", "ToBoolean ToChar ToInt* ToUInt* ToHalf ToSingle ToDouble", "ai", "read(a, b, width); r = decoded(a)"),
        new("BitConverter", "ToBoolean ToChar ToInt* ToUInt* ToHalf ToSingle ToDouble", "R", "read(a, 0, width); r = decoded(a)"),
        new("BitConverter", "GetBytes", "?", "r = array(sizeOf(a))"),
        new("Guid", "ToByteArray", "?*", "r = array(16)"),
        new("Guid", "TryWriteBytes", "?S", "if(#b >= 16); wrote(b, 0, 16); r = 1 | if(#b < 16); r = 0"),
        new("MD5", "HashData", "q", "emit(a); r = array(16)"),
        new("SHA1", "HashData", "q", "emit(a); r = array(20)"),
        new("SHA256", "HashData", "q", "emit(a); r = array(32)"),
        new("SHA512", "HashData", "q", "emit(a); r = array(64)"),
        new("MD5", "HashData", "RS", "emit(a); write(b, 0, 16); r = 16"),
        new("SHA1", "HashData", "RS", "emit(a); write(b, 0, 20); r = 20"),
        new("SHA256", "HashData", "RS", "emit(a); write(b, 0, 32); r = 32"),
        new("SHA512", "HashData", "RS", "emit(a); write(b, 0, 64); r = 64"),
    ];
}
