using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DistributedCliques.Sweep.Search;

/// <summary>The two vector steps of the search, each on a block of 32 unsigned levels of 16 or 32 bits.</summary>
internal unsafe interface ILanes
{
    /// <summary>Bit i is set when <c>max(row[i], pivot) &lt;= levels[i]</c>.</summary>
    static abstract uint Covered<T>(T* levels, T* row, T pivot)
        where T : unmanaged;

    /// <summary>
    /// Stores <c>max(levels[i], row[i], begin)</c>. Bit i of the result is set when that is at most
    /// <paramref name="latest"/>, and bit i of <paramref name="tied"/> when it equals <paramref name="begin"/>.
    /// </summary>
    static abstract uint Raise<T>(T* levels, T* row, T begin, T latest, T* raised, out uint tied)
        where T : unmanaged;
}

internal readonly unsafe struct Lanes512 : ILanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Covered<T>(T* levels, T* row, T pivot)
        where T : unmanaged =>
        sizeof(T) == 2 ? Cover(levels, row, pivot) : Cover(levels, row, pivot) | (Cover(levels + 16, row + 16, pivot) << 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Raise<T>(T* levels, T* row, T begin, T latest, T* raised, out uint tied)
        where T : unmanaged
    {
        uint alive = RaiseVector(levels, row, begin, latest, raised, out tied);
        if (sizeof(T) == 4)
        {
            alive |= RaiseVector(levels + 16, row + 16, begin, latest, raised + 16, out uint upper) << 16;
            tied |= upper << 16;
        }

        return alive;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Cover<T>(T* levels, T* row, T pivot)
        where T : unmanaged =>
        (uint)Vector512.LessThanOrEqual(Vector512.Max(Vector512.Load(row), Vector512.Create(pivot)), Vector512.Load(levels))
            .ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint RaiseVector<T>(T* levels, T* row, T begin, T latest, T* raised, out uint tied)
        where T : unmanaged
    {
        Vector512<T> result = Vector512.Max(Vector512.Max(Vector512.Load(levels), Vector512.Load(row)), Vector512.Create(begin));
        result.Store(raised);
        tied = (uint)Vector512.Equals(result, Vector512.Create(begin)).ExtractMostSignificantBits();
        return (uint)Vector512.LessThanOrEqual(result, Vector512.Create(latest)).ExtractMostSignificantBits();
    }
}

/// <summary>AVX2 has no unsigned comparison, so <c>a &lt;= b</c> is written <c>max(a, b) == b</c>.</summary>
internal readonly unsafe struct Lanes256 : ILanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Covered<T>(T* levels, T* row, T pivot)
        where T : unmanaged =>
        sizeof(T) == 2 ? CoverPair(levels, row, pivot) : CoverPair(levels, row, pivot) | (CoverPair(levels + 16, row + 16, pivot) << 16);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Raise<T>(T* levels, T* row, T begin, T latest, T* raised, out uint tied)
        where T : unmanaged
    {
        uint alive = RaisePair(levels, row, begin, latest, raised, out tied);
        if (sizeof(T) == 4)
        {
            alive |= RaisePair(levels + 16, row + 16, begin, latest, raised + 16, out uint upper) << 16;
            tied |= upper << 16;
        }

        return alive;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint CoverPair<T>(T* levels, T* row, T pivot)
        where T : unmanaged
    {
        int next = Vector256<T>.Count;
        var floor = Vector256.Create(pivot);
        return Bits(
            AtMost(Vector256.Max(Vector256.Load(row), floor), Vector256.Load(levels)),
            AtMost(Vector256.Max(Vector256.Load(row + next), floor), Vector256.Load(levels + next)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint RaisePair<T>(T* levels, T* row, T begin, T latest, T* raised, out uint tied)
        where T : unmanaged
    {
        int next = Vector256<T>.Count;
        Vector256<T> floor = Vector256.Create(begin), ceiling = Vector256.Create(latest);
        Vector256<T> low = Vector256.Max(Vector256.Max(Vector256.Load(levels), Vector256.Load(row)), floor);
        Vector256<T> high = Vector256.Max(Vector256.Max(Vector256.Load(levels + next), Vector256.Load(row + next)), floor);
        low.Store(raised);
        high.Store(raised + next);
        tied = Bits(Vector256.Equals(low, floor), Vector256.Equals(high, floor));
        return Bits(AtMost(low, ceiling), AtMost(high, ceiling));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> AtMost<T>(Vector256<T> left, Vector256<T> right) => Vector256.Equals(Vector256.Max(left, right), right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Bits<T>(Vector256<T> low, Vector256<T> high)
        where T : unmanaged =>
        sizeof(T) == 2 && Avx2.IsSupported
            ? (uint)Avx2.MoveMask(
                Avx2.Permute4x64(Avx2.PackSignedSaturate(low.AsInt16(), high.AsInt16()).AsInt64(), 0b11_01_10_00).AsByte())
            : low.ExtractMostSignificantBits() | (high.ExtractMostSignificantBits() << Vector256<T>.Count);
}

/// <summary>The portable width: SSE, NEON, or the runtime's plain loops.</summary>
internal readonly unsafe struct Lanes128 : ILanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Covered<T>(T* levels, T* row, T pivot)
        where T : unmanaged
    {
        uint covered = 0;
        for (int i = 0; i < 32; i += Vector128<T>.Count)
        {
            Vector128<T> joined = Vector128.Max(Vector128.Load(row + i), Vector128.Create(pivot));
            covered |= Vector128.LessThanOrEqual(joined, Vector128.Load(levels + i)).ExtractMostSignificantBits() << i;
        }

        return covered;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Raise<T>(T* levels, T* row, T begin, T latest, T* raised, out uint tied)
        where T : unmanaged
    {
        uint alive = tied = 0;
        for (int i = 0; i < 32; i += Vector128<T>.Count)
        {
            Vector128<T> result =
                Vector128.Max(Vector128.Max(Vector128.Load(levels + i), Vector128.Load(row + i)), Vector128.Create(begin));
            result.Store(raised + i);
            tied |= Vector128.Equals(result, Vector128.Create(begin)).ExtractMostSignificantBits() << i;
            alive |= Vector128.LessThanOrEqual(result, Vector128.Create(latest)).ExtractMostSignificantBits() << i;
        }

        return alive;
    }
}
