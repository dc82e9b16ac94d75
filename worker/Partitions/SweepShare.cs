using System.Diagnostics;
using DistributedCliques.Cliques;
using DistributedCliques.Sweep;

namespace DistributedCliques.Worker.Partitions;

/// <summary>A partition of the sweep. It expands its lowest key first, since the result is committed in that order.</summary>
internal sealed class SweepShare(int index, LocalAttempt attempt) : IShare
{
    private static readonly TimeSpan StepTime = TimeSpan.FromMilliseconds(5);

    [ThreadStatic]
    private static SweepExpander? Expander;

    [ThreadStatic]
    private static CliqueBatch? Cliques;

    private readonly SortedSet<ItemKey> _memo = [];
    private readonly PriorityQueue<(SweepItem Item, Task<(Query, Slice)> Input), ItemKey> _worklist = new();

    public long Pending => _worklist.Count;

    public long Admitted { get; private set; }

    public Task Ready =>
        _worklist.TryPeek(out (SweepItem, Task<(Query, Slice)> Input) next, out _) ? next.Input : Task.CompletedTask;

    public void Admit(byte[] items)
    {
        foreach (SweepItem item in SweepParcels.Unpack(items).Where(item => _memo.Add(item.Key)))
        {
            // The fetch starts now, so that the slice is here when the item's turn comes.
            _worklist.Enqueue((item, attempt.SliceAsync(item.Key.Slice)), item.Key);
            Admitted++;
        }
    }

    public Outcome[] Expand(byte[]?[] outgoing)
    {
        long start = Stopwatch.GetTimestamp();
        List<Outcome> outcomes = [];
        List<SweepItem> produced = [];
        while (Pending > 0 && Ready.IsCompletedSuccessfully && Stopwatch.GetElapsedTime(start) < StepTime)
        {
            (SweepItem item, Task<(Query, Slice)> input) = _worklist.Dequeue();
            (Query query, Slice slice) = input.Result;
            CliqueBatch cliques = Cliques ??= new();
            List<SweepItem> children = [];
            (Expander ??= new()).Expand(query, slice, item, cliques, children);
            byte[][] items = [item.ToBytes(), .. children.Select(child => child.ToBytes())];
            outcomes.Add(PartialResult.Pack(query, cliques) with { Items = items });
            produced.AddRange(children);
        }

        SweepParcels.Pack(produced, outgoing);
        Admit(outgoing[index] ?? []);
        outgoing[index] = null;
        return [.. outcomes];
    }

    public void Release(long firstNeeded)
    {
        attempt.ReleaseSlices(firstNeeded);
        while (_memo.Count > 0 && _memo.Min.Slice < firstNeeded)
        {
            _memo.Remove(_memo.Min);
        }
    }
}
