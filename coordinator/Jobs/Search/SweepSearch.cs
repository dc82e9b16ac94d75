using System.Collections.Concurrent;
using DistributedCliques.Sweep;
using DistributedCliques.Worker.Partitions;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>The coordinator's half of the sweep: hands out slices, and commits what comes back in the order of the keys.</summary>
/// <remarks>
/// Each report names the item that it completes and that item's children, so the items still to do are known here at
/// all times. A new attempt is given exactly those, and repeats only what was being expanded when the last was lost.
/// </remarks>
/// <param name="writers">One for each query that slices may belong to.</param>
/// <param name="held">Where results wait for their turn.</param>
internal sealed class SweepSearch(IReadOnlyList<QueryWriter> writers, HeldResults held) : ISearch
{
    private readonly OutputOrder<(int Query, Func<CliqueChunk[]> Chunks, long Found)> _order = new();
    private readonly Dictionary<ItemKey, SweepItem> _toDo = [];
    private readonly ConcurrentDictionary<long, (int Query, Lazy<byte[]> Bytes)> _slices = [];

    // Each runs once all the slices before its number are committed, and before any other is.
    private readonly Queue<(long Slices, Action Action)> _milestones = [];
    private long _added;
    private bool _isFed;

    public SearchPlan Plan { get; } = new([.. writers.Select(writer => writer.Query)]);

    public bool MovesFreely => true;

    public long FirstNeeded { get; private set; }

    public void Add(int query, Slice slice, Attempt? attempt)
    {
        SweepItem whole = SweepItem.Whole(_added);

        // Packed when a worker asks, which keeps that work off the slicer's thread and this one.
        _slices[_added++] = (query, new Lazy<byte[]>(slice.ToBytes));
        _order.Expect(whole.Key);
        _toDo.Add(whole.Key, whole);
        long clock = slice.Clock;
        Then(() => writers[query].Passed(clock));
        Send([whole], attempt);
    }

    /// <summary>Runs the action when exactly the slices added so far are committed.</summary>
    public void Then(Action action)
    {
        _milestones.Enqueue((_added, action));
        PassMilestones();
    }

    /// <summary>No more slices will come.</summary>
    public void End() => _isFed = true;

    public void Begin(Attempt attempt) => Send(_toDo.Values, attempt);

    public void Accept(Outcome[] outcomes, Ledger ledger)
    {
        foreach (Outcome outcome in outcomes)
        {
            ItemKey key = SweepItem.FromBytes(outcome.Items[0]).Key;
            SweepItem[] children = [.. outcome.Items.Skip(1).Select(child => SweepItem.FromBytes(child))];
            if (!_toDo.Remove(key))
            {
                throw new InvalidOperationException($"the item {key} was reported but not asked for");
            }

            int query = _slices[key.Slice].Query;
            Func<CliqueChunk[]> chunks = key == _order.Head ? () => outcome.Chunks : held.Hold(outcome.Chunks);
            _order.Complete(key, (query, chunks, outcome.Found), children.Select(child => child.Key));
            Array.ForEach(children, child => _toDo.Add(child.Key, child));
            Commit();
            if (writers[query].Query is { Limit: null, Top: null })
            {
                writers[query].RequireRoom(held.Bytes);
            }
        }
    }

    public bool IsDone(Ledger? ledger) => (_isFed && _order.Head is null) || writers.All(writer => writer.IsSatisfied);

    public Piece? Fetch(long number, int offset) =>
        _slices.TryGetValue(number, out (int Query, Lazy<byte[]> Bytes) slice)
            ? Piece.Of(slice.Query, slice.Bytes.Value, offset)
            : null;

    private static void Send(IEnumerable<SweepItem> items, Attempt? attempt)
    {
        if (attempt is not null)
        {
            var parcels = new byte[]?[attempt.Plan.Partitions.Length];
            SweepParcels.Pack(items, parcels);
            attempt.Send(parcels);
        }
    }

    private void Commit()
    {
        while (_order.TryTake(out (int Query, Func<CliqueChunk[]> Chunks, long Found) next))
        {
            writers[next.Query].Write(next.Chunks(), next.Found);
            for (; FirstNeeded < (_order.Head?.Slice ?? _added); FirstNeeded++)
            {
                _slices.TryRemove(FirstNeeded, out _);
            }

            PassMilestones();
        }
    }

    private void PassMilestones()
    {
        while (_milestones.TryPeek(out (long Slices, Action Action) next) && next.Slices <= FirstNeeded)
        {
            _milestones.Dequeue().Action();
        }
    }
}
