using DistributedCliques.Worklist;

namespace DistributedCliques.Worker.Partitions;

/// <summary>What partitions need to know of a search.</summary>
/// <param name="Queries">Slices name theirs by index; the worklist has one.</param>
/// <param name="Worklist">Null for the sweep.</param>
internal sealed record SearchPlan(IReadOnlyList<Query> Queries, WorklistPlan? Worklist = null);

/// <summary>The settings of Algorithm 1, and into how many parts its links are packed.</summary>
internal sealed record WorklistPlan(SearchOrder Order, long MaxConfigurations, int InputParts);

/// <summary>One try at a search, on a fixed set of partitions. Its id fences it off from every other try.</summary>
/// <param name="Id">Never used twice.</param>
/// <param name="Coordinator">The silo that takes the reports and serves the input.</param>
/// <param name="Partitions">The silo of each partition.</param>
/// <param name="Search">A <see cref="SearchPlan"/> as JSON, since the core knows nothing of Orleans' serialiser.</param>
[GenerateSerializer, Immutable]
internal sealed record AttemptPlan(Guid Id, SiloAddress Coordinator, SiloAddress[] Partitions, string Search);

/// <summary>A batch of packed items on its way to the partition that owns them.</summary>
/// <param name="Sender">A partition, or the number of partitions for the coordinator.</param>
/// <param name="Number">From 1, rising with each parcel from this sender to this partition.</param>
/// <param name="Items">Packed as the algorithm likes.</param>
[GenerateSerializer, Immutable]
internal sealed record Parcel(int Sender, long Number, byte[] Items);

/// <summary>What one step of a partition did.</summary>
[GenerateSerializer, Immutable]
internal sealed record StepReport
{
    [Id(0)]
    public int Partition { get; init; }

    /// <summary>From 1, rising by one.</summary>
    [Id(1)]
    public long Step { get; init; }

    /// <summary>Parcels opened in this step.</summary>
    [Id(2)]
    public int Received { get; init; }

    /// <summary>Parcels that will be sent once this report is acknowledged.</summary>
    [Id(3)]
    public int Sent { get; init; }

    /// <summary>Items left in the worklist.</summary>
    [Id(4)]
    public long Pending { get; init; }

    /// <summary>Items that the memo has admitted so far.</summary>
    [Id(5)]
    public long Admitted { get; init; }

    [Id(6)]
    public Outcome[] Outcomes { get; init; } = [];
}

/// <summary>What came of expanding one item of the sweep, or one batch of the worklist.</summary>
/// <param name="Chunks">The cliques, unless they were only counted.</param>
/// <param name="Found">How many there are.</param>
[GenerateSerializer, Immutable]
internal sealed record Outcome(CliqueChunk[] Chunks, long Found)
{
    /// <summary>The sweep's item, followed by its children.</summary>
    [Id(0)]
    public byte[][] Items { get; init; } = [];

    /// <summary>The worklist's <see cref="Worklist.Discovery"/>.</summary>
    [Id(1)]
    public (long Iterations, long Maximal, double Largest) Discovery { get; init; }
}

/// <summary>A stretch of a numbered input: of a slice, or of a part of the worklist's links.</summary>
/// <param name="Query">The index of the query that the input belongs to.</param>
/// <param name="Length">Of the whole input.</param>
/// <param name="Bytes">From the offset that was asked for.</param>
[GenerateSerializer, Immutable]
internal sealed record Piece(int Query, int Length, byte[] Bytes)
{
    // Orleans drops a message of 100 MiB, and a long one holds up the probes behind it.
    private const int MaxBytes = 8 << 20;

    public static Piece Of(int query, byte[] whole, int offset) =>
        new(query, whole.Length, whole.Length <= MaxBytes ? whole : whole[offset..Math.Min(whole.Length, offset + MaxBytes)]);
}

/// <summary>A silo's account of itself.</summary>
[GenerateSerializer, Immutable]
internal sealed record WorkerInfo(string Address, string Host, int Threads, bool Draining, long Steps);
