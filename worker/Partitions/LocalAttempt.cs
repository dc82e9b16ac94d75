using System.Text.Json;
using DistributedCliques.Links;
using DistributedCliques.Sweep;
using DistributedCliques.Worklist;

namespace DistributedCliques.Worker.Partitions;

/// <summary>What the partitions of one attempt share on one silo: above all its input, fetched once from the coordinator.</summary>
internal sealed class LocalAttempt(AttemptPlan plan, IGrainFactory grains)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<long, Task<(Query, Slice)>> _slices = [];
    private Task<LinkIndex>? _index;
    private long _memoBytes;

    public AttemptPlan Plan => plan;

    public SearchPlan Search { get; } = JsonSerializer.Deserialize<SearchPlan>(plan.Search)!;

    public Peers Peers { get; } = new(grains, plan);

    /// <summary>How many of its partitions run here. Guarded by the <see cref="LocalWorker"/>.</summary>
    public int Partitions { get; set; }

    public long MemoBytes => Volatile.Read(ref _memoBytes);

    /// <summary>Returns the new total for this silo.</summary>
    public long AddMemoBytes(long bytes) => Interlocked.Add(ref _memoBytes, bytes);

    public Task<(Query Query, Slice Slice)> SliceAsync(long number)
    {
        lock (_gate)
        {
            if (!_slices.TryGetValue(number, out Task<(Query, Slice)>? slice))
            {
                _slices[number] = slice = Task.Run(async () =>
                {
                    Piece whole = await FetchAsync(number);
                    return (Search.Queries[whole.Query], Slice.FromBytes(whole.Bytes));
                });
            }

            return slice;
        }
    }

    public void ReleaseSlices(long firstNeeded)
    {
        lock (_gate)
        {
            foreach (long number in _slices.Keys.Where(number => number < firstNeeded))
            {
                _slices.Remove(number);
            }
        }
    }

    public Task<LinkIndex> IndexAsync(DedicatedThreads threads)
    {
        lock (_gate)
        {
            return _index ??= BuildIndexAsync(Search.Worklist!, threads);
        }
    }

    private async Task<LinkIndex> BuildIndexAsync(WorklistPlan worklist, DedicatedThreads threads)
    {
        List<byte[]> parts = [];
        while (parts.Count < worklist.InputParts)
        {
            parts.Add((await FetchAsync(parts.Count)).Bytes);
        }

        return await threads.RunAsync(() => LinkIndex.Build(
            Search.Queries[0], parts.Select(part => LinkCodec.Unpack(part)), ConfigurationLimit.Of(worklist.MaxConfigurations)));
    }

    private async Task<Piece> FetchAsync(long number)
    {
        async Task<Piece> PieceAtAsync(int offset) =>
            await Peers.RetryAsync(() => Peers.Coordinator.Fetch(plan.Id, number, offset))
            ?? throw new AttemptOverException();

        Piece first = await PieceAtAsync(0);
        byte[] whole = first.Bytes;
        int filled = whole.Length;
        Array.Resize(ref whole, first.Length);
        while (filled < whole.Length)
        {
            byte[] more = (await PieceAtAsync(filled)).Bytes;
            more.CopyTo(whole, filled);
            filled += more.Length;
        }

        return first with { Bytes = whole };
    }
}
