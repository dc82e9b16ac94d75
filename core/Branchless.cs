using System.Runtime.CompilerServices;

namespace DistributedCliques;

/// <summary>Choices made by arithmetic. Inside a loop the compiler makes them branches, and these would be coin tosses.</summary>
internal static class Branchless
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Select(bool condition, int yes, int no) => no ^ ((yes ^ no) & -(condition ? 1 : 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Select(bool condition, long yes, long no) => no ^ ((yes ^ no) & -(long)(condition ? 1 : 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Max(int left, int right) => Select(left > right, left, right);
}
