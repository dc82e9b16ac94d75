using CsCheck;
using DistributedCliques.Sweep;

namespace DistributedCliques.Tests.Core.Sweep;

/// <summary>One way to run the sweep. Tiny budgets and thresholds send small streams down the paths meant for huge ones.</summary>
internal sealed record SweepVariant(SweepTuning Tuning, int SliceRuns, int Threads)
{
    public static Gen<SweepVariant> Any { get; } =
        from vectorBits in Gen.OneOf(128, 256, 512)
        from budget in Gen.OneOf(1, 60, 2000, SweepTuning.Default.WorkBudget)
        from dense in Gen.OneOf(0, 3, SweepTuning.Default.AlwaysDenseCandidates)
        from cells in Gen.OneOf(0, SweepTuning.Default.MaxCellsPerLink)
        from shortLevels in Gen.OneOf(0, SweepTuning.Default.MaxShortLevels)
        from sliceRuns in Gen.OneOf(1, 7, 200, Slicer.DefaultSliceRuns)
        from threads in Gen.Int[1, 4]
        select new SweepVariant(
            new SweepTuning
            {
                VectorBits = vectorBits,
                WorkBudget = budget,
                AlwaysDenseCandidates = dense,
                MaxCellsPerLink = cells,
                MaxShortLevels = shortLevels,
            },
            sliceRuns,
            threads);

    public CollectedCliques Run(IReadOnlyCollection<NumberedLink> links, Query query) =>
        Sweeps.Run(links, query, Tuning, SliceRuns, Threads);
}
