using DistributedCliques.Worker;
using DistributedCliques.Worker.Partitions;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>One set of partition grains at work on a search. If any of them is lost, they all are.</summary>
/// <remarks>
/// <see cref="Send"/>, <see cref="Record"/> and <see cref="Close"/> belong to the thread of the <see cref="ClusterRun"/>.
/// </remarks>
internal sealed class Attempt(AttemptPlan plan, IGrainFactory grains)
{
    private readonly Peers _peers = new(grains, plan);
    private readonly TaskCompletionSource<string> _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // A partition takes one sender's parcels only in order, so each waits for the one before it.
    private readonly Task[] _outboxes = [.. plan.Partitions.Select(_ => Task.CompletedTask)];
    private long _parcelsSent;

    public AttemptPlan Plan => plan;

    public Ledger Ledger { get; } = new(plan.Partitions.Length);

    /// <summary>Completes, with the reason, when a partition fails to answer or says that it is closed.</summary>
    public Task<string> Lost => _lost.Task;

    /// <summary>False if the attempt was lost at once.</summary>
    public async Task<bool> OpenAsync()
    {
        await CallAllAsync((partition, index) => partition.Open(plan, index));
        PingAsync().Ignore();
        return !Lost.IsCompleted;
    }

    /// <summary>Sends each partition the items at its index.</summary>
    public void Send(byte[]?[] items)
    {
        for (int partition = 0; partition < items.Length; partition++)
        {
            if (items[partition] is { } owned)
            {
                Ledger.Announce();
                _outboxes[partition] = SendAsync(_outboxes[partition], partition, new Parcel(items.Length, ++_parcelsSent, owned));
            }
        }
    }

    /// <summary>False for a repeat.</summary>
    public bool Record(StepReport report)
    {
        (long pending, long admitted) = (Ledger.Pending, Ledger.Admitted);
        bool isNew = Ledger.Record(report);
        Instruments.QueueDepth.Add(Ledger.Pending - pending);
        Instruments.MemoSize.Add(Ledger.Admitted - admitted);
        return isNew;
    }

    /// <summary>Frees the partitions. One that the message misses frees itself when its lease runs out.</summary>
    public void Close()
    {
        _lost.TrySetResult("the attempt was closed");
        Instruments.QueueDepth.Add(-Ledger.Pending);
        Instruments.MemoSize.Add(-Ledger.Admitted);
        Array.ForEach(_peers.Partitions, partition => Task.Run(partition.Close).Ignore());
    }

    private async Task SendAsync(Task before, int partition, Parcel parcel)
    {
        // Orleans pools a call's state for each thread and returns it on the thread pool, so calls from here would pile up there.
        await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        if (!Lost.IsCompleted)
        {
            await WatchAsync(partition, _peers.DeliverAsync(partition, parcel));
        }
    }

    private async Task PingAsync()
    {
        while (await Task.WhenAny(Lost, Task.Delay(WorkerRoster.Heartbeat)) != Lost)
        {
            await CallAllAsync((partition, _) => partition.Ping());
        }
    }

    private async Task CallAllAsync(Func<IPartitionGrain, int, Task<bool>> call)
    {
        IEnumerable<Task> calls = _peers.Partitions.Select((partition, index) =>
            WatchAsync(index, Peers.RetryAsync(() => call(partition, index)).WaitAsync(WorkerRoster.Patience)));
        await Task.WhenAny(Lost, Task.WhenAll(calls));
    }

    private async Task WatchAsync(int partition, Task<bool> call)
    {
        await ((Task)call).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!call.IsCompletedSuccessfully || !await call)
        {
            string trouble = call.IsCompletedSuccessfully ? "has given up a partition" : "does not answer";
            _lost.TrySetResult($"worker {plan.Partitions[partition].Endpoint} {trouble}");
        }
    }
}
