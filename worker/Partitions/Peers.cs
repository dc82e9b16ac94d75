namespace DistributedCliques.Worker.Partitions;

/// <summary>The grains of one attempt.</summary>
internal sealed class Peers(IGrainFactory grains, AttemptPlan plan)
{
    private const int Tries = 3;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    public ISiloGrain Coordinator { get; } = Pinning.GrainOn<ISiloGrain>(grains, plan.Coordinator);

    public IPartitionGrain[] Partitions { get; } =
        [.. plan.Partitions.Select((silo, index) => Pinning.GrainOn<IPartitionGrain>(grains, silo, $"{plan.Id:N}/{index}"))];

    /// <summary>Repeats a call that failed. It may have arrived all the same, so every receiver ignores repeats.</summary>
    public static async Task<T> RetryAsync<T>(Func<Task<T>> call)
    {
        for (int tried = 1; ; tried++)
        {
            try
            {
                return await call();
            }
            catch (Exception failure) when (tried < Tries && failure is OrleansException or TimeoutException)
            {
                await Task.Delay(Pause);
            }
        }
    }

    /// <summary>The partition that owns the items of a stable hash.</summary>
    public static int Owner(ulong hash, int partitions) => (int)Math.BigMul(hash, (ulong)partitions, out _);

    /// <summary>False when the partition is closed.</summary>
    public Task<bool> DeliverAsync(int partition, Parcel parcel) => RetryAsync(() => Partitions[partition].Deliver(parcel));
}

/// <summary>The other side has left the attempt.</summary>
internal sealed class AttemptOverException : Exception;
