using System.Runtime.Intrinsics;

namespace DistributedCliques.Sweep;

/// <summary>Settings that change how fast the search is, never what it finds.</summary>
internal sealed record SweepTuning
{
    public static SweepTuning Default { get; } = new();

    /// <summary>512, 256 or 128. Each runs anywhere: 128 is the portable width, and the runtime emulates what a CPU lacks.</summary>
    public int VectorBits { get; init; } = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    /// <summary>The work after which an item hands back its rest, in units of a few nanoseconds.</summary>
    public long WorkBudget { get; init; } = 3_000_000;

    /// <summary>Up to this many candidates always go into a matrix; more only when they are densely linked.</summary>
    public int AlwaysDenseCandidates { get; init; } = 126;

    /// <summary>What counts as densely linked: a matrix has at most this many cells for each link of its candidates.</summary>
    public int MaxCellsPerLink { get; init; } = 16;

    /// <summary>A slice with more distinct begins than this needs 32-bit levels.</summary>
    public int MaxShortLevels { get; init; } = ushort.MaxValue - 1;
}
