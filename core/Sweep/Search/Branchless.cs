using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>Choices made by arithmetic. Inside a loop the compiler makes them branches, and these would be coin tosses.</summary>
internal static class Branchless
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Max(int left, int right) => right ^ ((left ^ right) & -(left > right ? 1 : 0));
}
