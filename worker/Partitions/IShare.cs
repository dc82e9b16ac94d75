namespace DistributedCliques.Worker.Partitions;

/// <summary>One partition's memo and worklist, and how its algorithm expands them. One call at a time.</summary>
internal interface IShare
{
    /// <summary>Items admitted and not yet expanded.</summary>
    long Pending { get; }

    long Admitted { get; }

    /// <summary>Completes when the input that the next item needs is at hand.</summary>
    Task Ready { get; }

    /// <summary>Queues the items that the memo has not seen.</summary>
    void Admit(byte[] items);

    /// <summary>
    /// Expands items for a few milliseconds, or one item if that takes longer. Leaves the new items for each other
    /// partition in <paramref name="outgoing"/>, and admits its own.
    /// </summary>
    Outcome[] Expand(byte[]?[] outgoing);

    /// <summary>Lets go of what only inputs before this one needed.</summary>
    void Release(long firstNeeded);
}
