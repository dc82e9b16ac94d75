using System.Runtime.InteropServices;

namespace DistributedCliques.Sweep;

/// <summary>For (Δ,γ)-cliques: each pair's last γ distinct link times, as far as they lie within Δ of the present.</summary>
internal sealed class RecentLinks(int gamma, long delta)
{
    private const int MinPairsBeforeForgetting = 1 << 14;

    private readonly Dictionary<ulong, Window> _windows = new(new PairComparer());
    private int _forgetAt = MinPairsBeforeForgetting;

    public IEnumerable<(ulong Pair, long Time)> Links =>
        _windows.SelectMany(entry => entry.Value.Times.Select(time => (entry.Key, time)));

    /// <summary>
    /// Records a link, no earlier than the pair's last. True when it is the last of γ distinct times within Δ, the
    /// first of which is <paramref name="oldest"/>.
    /// </summary>
    public bool Completes(ulong pair, long time, out long oldest)
    {
        ref Window window = ref CollectionsMarshal.GetValueRefOrAddDefault(_windows, pair, out bool known);
        Queue<long> times = known ? window.Times : new Queue<long>();
        if (!known || window.Last != time)
        {
            window = new Window(times, time);
            times.Enqueue(time);
        }

        while (times.Count > gamma || IsTooOld(times.Peek(), time))
        {
            times.Dequeue();
        }

        oldest = times.Peek();
        return times.Count == gamma;
    }

    /// <summary>Drops the pairs that have been silent for longer than Δ, once there are enough pairs to pay for looking.</summary>
    public void Forget(long now)
    {
        if (_windows.Count < _forgetAt)
        {
            return;
        }

        foreach ((ulong pair, Window window) in _windows)
        {
            if (IsTooOld(window.Last, now))
            {
                _windows.Remove(pair);
            }
        }

        _forgetAt = Math.Max(MinPairsBeforeForgetting, 2 * _windows.Count);
    }

    private bool IsTooOld(long time, long now) => (ulong)(now - time) > (ulong)delta;

    private readonly record struct Window(Queue<long> Times, long Last);

    // The default hash of a ulong is the XOR of its halves, under which neighbouring node numbers all collide.
    private sealed class PairComparer : IEqualityComparer<ulong>
    {
        private readonly SlotHash _hash = new();

        public bool Equals(ulong x, ulong y) => x == y;

        public int GetHashCode(ulong obj) => _hash.Of(obj);
    }
}
