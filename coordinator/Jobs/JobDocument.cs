using System.Text.Json;
using System.Text.Json.Serialization;
using DistributedCliques.Coordinator.Storage;

namespace DistributedCliques.Coordinator.Jobs;

/// <summary>All that the job table holds of a job. Stored as JSON, so the names of its members belong to the data format.</summary>
internal sealed record JobDocument(JobSpec Spec, JobStatus Status)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter() },
    };

    /// <summary>Null until the input is sealed.</summary>
    public SealedInput? Input { get; init; }

    public Checkpoint Checkpoint { get; init; } = new();

    public static JobDocument FromBytes(byte[] bytes) => JsonSerializer.Deserialize<JobDocument>(bytes, Json)!;

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, Json);

    public bool Asks(JobSpec spec) => JsonSerializer.Serialize(Spec, Json) == JsonSerializer.Serialize(spec, Json);
}

/// <summary>What is known of a complete input.</summary>
/// <param name="End">Where its log ends.</param>
/// <param name="Extent">From its first to its last tick; null when it is empty, and for a live job.</param>
/// <param name="Sorted">Whether the links came in time order.</param>
internal sealed record SealedInput(LogPoint End, TimeInterval? Extent, bool Sorted);

/// <summary>
/// Where a search can start again. It speaks of times and not of slices, so a later release may cut those differently.
/// </summary>
/// <remarks>
/// The result log may run ahead of it; <see cref="Search.QueryWriter"/> keeps what is there from being logged twice.
/// </remarks>
internal sealed record Checkpoint
{
    /// <summary>Where the result log ended.</summary>
    public LogPoint Results { get; init; }

    /// <summary>The cliques that each running query had logged or counted.</summary>
    public IReadOnlyList<long> Found { get; init; } = [];

    /// <summary>Batch jobs: every clique of the running query that ends before this time is in <see cref="Found"/>.</summary>
    public long Clock { get; init; } = long.MinValue;

    /// <summary>Live jobs: how much input the <see cref="Slicers"/> had taken.</summary>
    public LogPoint Input { get; init; }

    /// <summary>Live jobs: <see cref="Sweep.LiveSlicer.Save"/> for each query.</summary>
    public IReadOnlyList<byte[]> Slicers { get; init; } = [];
}
