using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace ArraySafety.Tests.Layouts;

/// <summary>Measures how this process lays a type out.</summary>
internal static class RuntimeLayout
{
    public static int SizeOf(Type type) => type.IsValueType ? (int)Generic(typeof(Unsafe), nameof(Unsafe.SizeOf), type) : IntPtr.Size;

    public static bool HasReferences(Type type) => (bool)Generic(typeof(RuntimeHelpers), nameof(RuntimeHelpers.IsReferenceOrContainsReferences), type);

    /// <summary>Where a value lands after a single byte.</summary>
    public static int AlignmentOf(Type type) => OffsetOf(typeof(AfterByte<>).MakeGenericType(type).GetField(nameof(AfterByte<int>.Value))!);

    public static FieldInfo[] FieldsOf(Type type) => type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);

    public static int OffsetOf(FieldInfo field)
    {
        var method = new DynamicMethod("Offset", typeof(int), [], typeof(RuntimeLayout).Module, skipVisibility: true);
        var code = method.GetILGenerator();
        var holder = code.DeclareLocal(field.DeclaringType!);
        code.Emit(OpCodes.Ldloca, holder);
        code.Emit(OpCodes.Ldflda, field);
        code.Emit(OpCodes.Ldloca, holder);
        code.Emit(OpCodes.Sub);
        code.Emit(OpCodes.Conv_I4);
        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<Func<int>>()();
    }

    /// <summary>The number of bytes that no primitive field covers.</summary>
    public static int PaddingOf(Type type) => SizeOf(type) - Covered(type).Distinct().Count();

    private static IEnumerable<int> Covered(Type type)
    {
        if (type.IsPrimitive || !type.IsValueType || type.IsDefined(typeof(UnsafeValueTypeAttribute)))
            return Enumerable.Range(0, SizeOf(type));
        var length = type.GetCustomAttribute<InlineArrayAttribute>()?.Length ?? 1;
        return
            from field in FieldsOf(type)
            let offset = type.IsEnum ? 0 : OffsetOf(field)
            from position in Covered(field.FieldType)
            from element in Enumerable.Range(0, length)
            select element * (SizeOf(type) / length) + offset + position;
    }

    private static object Generic(Type owner, string name, Type argument) => owner.GetMethod(name, 1, [])!.MakeGenericMethod(argument).Invoke(null, null)!;

#pragma warning disable CS0649 // Only the offsets are of use.
    private ref struct AfterByte<T>
        where T : allows ref struct
    {
        public byte First;
        public T Value;
    }
}
