using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>A neighbour, and the level at which the run to it began.</summary>
internal readonly record struct Neighbor(int Node, int Level);

/// <summary>The graph of a slice's runs that are alive at one instant.</summary>
/// <remarks>
/// <para>A <em>level</em> is the rank of a begin among the slice's begins, which keeps the search's numbers narrow.
/// A <em>half</em> is a run seen from one of its nodes: 2 × run, or 2 × run + 1 from the other node.</para>
/// <para>A run that ends at this instant and has been a root is <em>spent</em>: it is in no further clique, but still
/// counts against maximality. Each node's list holds its fresh runs and then its spent ones, in no other order, so
/// that inserting, spending and dropping a run all take constant time, also at a hub.</para>
/// </remarks>
internal sealed class LiveGraph
{
    private readonly NodeNumbering _numbering = new();
    private readonly PairIndex _pairs = new();
    private Run[] _runs = [];
    private NodeList[] _nodes = [];
    private Half[] _halves = [];
    private Neighbor[] _neighbors = [];
    private int[] _halfAt = [];
    private int[] _levels = [];
    private long[] _begins = [];
    private long _now;

    // The runs before _inserted began by _now. Those before _indexed are in _pairs, which is filled only on demand.
    private int _inserted;
    private int _indexed;

    public int NodeCount => _numbering.Count;

    public int LevelCount { get; private set; }

    /// <summary>The begin that each level stands for, ascending.</summary>
    public ReadOnlySpan<long> Begins => _begins.AsSpan(0, LevelCount);

    /// <summary>Takes a slice's runs, with none of them alive yet.</summary>
    public void Load(Run[] runs)
    {
        _runs = runs;
        Span<Half> halves = Buffers.Reuse(ref _halves, 2 * runs.Length);
        Span<int> levels = Buffers.Reuse(ref _levels, runs.Length);
        Span<long> begins = Buffers.Reuse(ref _begins, runs.Length);
        Buffers.Reuse(ref _neighbors, halves.Length);
        Buffers.Reuse(ref _halfAt, halves.Length);
        _numbering.Reset();
        int level = -1;
        for (int run = 0; run < runs.Length; run++)
        {
            level += run == 0 || runs[run].Begin != runs[run - 1].Begin ? 1 : 0;
            begins[levels[run] = level] = runs[run].Begin;
            halves[2 * run].Node = _numbering.NumberOf(runs[run].U);
            halves[(2 * run) + 1].Node = _numbering.NumberOf(runs[run].V);
        }

        LevelCount = level + 1;
        ReserveLists(halves);
        Clear();
    }

    /// <summary>Goes back to before the first run.</summary>
    public void Clear()
    {
        (_inserted, _indexed) = (0, 0);
        foreach (ref NodeList node in _nodes.AsSpan(0, NodeCount))
        {
            (node.Fresh, node.Degree) = (0, 0);
        }
    }

    /// <summary>Inserts the runs that are alive at a later instant. Those that ended before it must have been dropped.</summary>
    public void AdvanceTo(long now)
    {
        _now = now;
        Run[] runs = _runs;
        int run = _inserted;
        for (; run < runs.Length && runs[run].Begin <= now; run++)
        {
            if (runs[run].End >= now)
            {
                Insert(2 * run, _levels[run]);
                Insert((2 * run) + 1, _levels[run]);
            }
        }

        _inserted = run;
    }

    public bool HasBegun(int run) => run < _inserted;

    /// <summary>The node's id in the stream.</summary>
    public int IdOf(int node) => _nodes[node].Id;

    public int NodeOf(int half) => _halves[half].Node;

    public int LevelOf(int half) => _levels[half >> 1];

    public int Degree(int node) => _nodes[node].Degree;

    /// <summary>The node's neighbours; the first <paramref name="fresh"/> are those whose run is not spent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Neighbor> Neighbors(int node, out int fresh)
    {
        ref NodeList list = ref _nodes[node];
        fresh = list.Fresh;
        return _neighbors.AsSpan(list.Start, list.Degree);
    }

    /// <summary>Looks one pair up by hash, for nodes whose list is too long to scan. False if the pair is not alive.</summary>
    public bool TryFind(int u, int v, out int level, out bool spent)
    {
        if (_indexed < _inserted)
        {
            IndexInserted();
        }

        int run = _pairs.SlotOf(Run.PairOf(IdOf(u), IdOf(v)), _runs);
        if (run == PairIndex.None || _runs[run].End < _now)
        {
            (level, spent) = (0, false);
            return false;
        }

        Half half = _halves[2 * run];
        (level, spent) = (_levels[run], half.Slot >= _nodes[half.Node].Start + _nodes[half.Node].Fresh);
        return true;
    }

    /// <summary>Marks the run of this half as spent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(int half)
    {
        ref NodeList near = ref _nodes[NodeOf(half)];
        ref NodeList far = ref _nodes[NodeOf(half ^ 1)];
        MoveTo(half, near.Start + --near.Fresh);
        MoveTo(half ^ 1, far.Start + --far.Fresh);
    }

    /// <summary>Undoes <see cref="Spend"/>.</summary>
    public void Refresh(int half)
    {
        ref NodeList near = ref _nodes[NodeOf(half)];
        ref NodeList far = ref _nodes[NodeOf(half ^ 1)];
        MoveTo(half, near.Start + near.Fresh++);
        MoveTo(half ^ 1, far.Start + far.Fresh++);
    }

    /// <summary>Removes the spent runs from the lists of both nodes of this half's run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DropSpent(int half)
    {
        ref NodeList near = ref _nodes[NodeOf(half)];
        ref NodeList far = ref _nodes[NodeOf(half ^ 1)];
        (near.Degree, far.Degree) = (near.Fresh, far.Fresh);
    }

    private void ReserveLists(ReadOnlySpan<Half> halves)
    {
        Span<NodeList> nodes = Buffers.Reuse(ref _nodes, NodeCount);
        nodes.Clear();
        for (int run = 0; run < _runs.Length; run++)
        {
            ref NodeList u = ref nodes[halves[2 * run].Node];
            ref NodeList v = ref nodes[halves[(2 * run) + 1].Node];
            (u.Id, v.Id) = (_runs[run].U, _runs[run].V);
            u.Degree++;
            v.Degree++;
        }

        int start = 0;
        foreach (ref NodeList node in nodes)
        {
            (node.Start, start) = (start, start + node.Degree);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(int half, int level)
    {
        ref Half own = ref _halves[half];
        ref NodeList list = ref _nodes[own.Node];
        int slot = list.Start + list.Degree;
        list.Fresh = ++list.Degree;
        own.Slot = slot;
        _neighbors[slot] = new Neighbor(NodeOf(half ^ 1), level);
        _halfAt[slot] = half;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(int half, int slot)
    {
        (Half[] halves, int[] halfAt, Neighbor[] neighbors) = (_halves, _halfAt, _neighbors);
        int from = halves[half].Slot;
        int displaced = halfAt[slot];
        (neighbors[from], neighbors[slot]) = (neighbors[slot], neighbors[from]);
        (halfAt[from], halfAt[slot]) = (displaced, half);
        (halves[displaced].Slot, halves[half].Slot) = (from, slot);
    }

    private void IndexInserted()
    {
        if (_indexed == 0)
        {
            _pairs.Reset(_runs.Length);
        }

        for (; _indexed < _inserted; _indexed++)
        {
            _pairs.SlotOf(_runs[_indexed].Pair, _runs) = _indexed;
        }
    }

    private struct NodeList
    {
        public int Id;
        public int Start;
        public int Fresh;
        public int Degree;
    }

    private struct Half
    {
        public int Node;
        public int Slot;
    }
}
