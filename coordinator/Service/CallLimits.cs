namespace DistributedCliques.Coordinator.Service;

/// <summary>How much one call may send. Passing a limit gets RESOURCE_EXHAUSTED.</summary>
internal sealed record CallLimits
{
    public int MaxMessageBytes { get; init; } = 4 << 20;

    /// <summary>Of one node name, in UTF-8 bytes.</summary>
    public int MaxNameLength { get; init; } = 4096;

    /// <summary>Of all the names that a call declares, which the coordinator holds in memory.</summary>
    public long MaxNameMemory { get; init; } = 1L << 30;

    /// <summary>Of a batch job's messages together. A live input is endless by design.</summary>
    public long MaxUploadBytes { get; init; } = 64L << 30;
}
