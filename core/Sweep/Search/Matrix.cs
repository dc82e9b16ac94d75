using System.Numerics;
using System.Runtime.CompilerServices;

namespace DistributedCliques.Sweep.Search;

/// <summary>Copies a clique's neighbourhood into a dense matrix of levels, and runs the search that fits its size.</summary>
/// <remarks>
/// Each candidate has a lane, in order of id, and so has each member of the clique, which makes a clique a set of lanes
/// that lists its ids in order. The largest level stands for "no run".
/// </remarks>
internal sealed unsafe class Matrix(LiveGraph graph, Harvest harvest, Intersector intersector, SweepTuning tuning)
{
    private const int Alignment = 64;

    private Candidate[] _lanes = [];
    private long[] _memory = [];

    /// <summary>Searches the cliques larger than this one. Unless the branches are already <paramref name="chosen"/>, it pivots.</summary>
    public void Search(ReadOnlySpan<int> clique, ReadOnlySpan<Candidate> candidates, int begin, bool chosen)
    {
        Span<Candidate> lanes = Buffers.Reuse(ref _lanes, candidates.Length + clique.Length);
        candidates.CopyTo(lanes);
        for (int i = 0; i < clique.Length; i++)
        {
            lanes[candidates.Length + i] = new Candidate(clique[i], graph.IdOf(clique[i]), Candidate.Member, Role.Excluded);
        }

        intersector.Sort(lanes);
        if (graph.LevelCount <= tuning.MaxShortLevels)
        {
            Search<ushort>(lanes, begin, chosen);
        }
        else
        {
            Search<uint>(lanes, begin, chosen);
        }
    }

    private void Search<TLevel>(ReadOnlySpan<Candidate> lanes, int begin, bool chosen)
        where TLevel : unmanaged, IBinaryInteger<TLevel>
    {
        switch (tuning.VectorBits)
        {
            case 512: Search<TLevel, Lanes512>(lanes, begin, chosen); break;
            case 256: Search<TLevel, Lanes256>(lanes, begin, chosen); break;
            default: Search<TLevel, Lanes128>(lanes, begin, chosen); break;
        }
    }

    private void Search<TLevel, TLanes>(ReadOnlySpan<Candidate> lanes, int begin, bool chosen)
        where TLevel : unmanaged, IBinaryInteger<TLevel>
        where TLanes : struct, ILanes
    {
        switch (lanes.Length)
        {
            case <= 32: Search<TLevel, TLanes, Width32>(lanes, begin, chosen); break;
            case <= 64: Search<TLevel, TLanes, Width64>(lanes, begin, chosen); break;
            case <= 128: Search<TLevel, TLanes, Width128>(lanes, begin, chosen); break;
            default: Search<TLevel, TLanes, AnyWidth>(lanes, begin, chosen); break;
        }
    }

    private void Search<TLevel, TLanes, TWidth>(ReadOnlySpan<Candidate> lanes, int begin, bool chosen)
        where TLevel : unmanaged, IBinaryInteger<TLevel>
        where TLanes : struct, ILanes
        where TWidth : struct, IWidth
    {
        long bytes = MatrixSearch<TLevel, TLanes, TWidth>.BytesFor(lanes.Length);
        fixed (long* memory = Buffers.Reuse(ref _memory, checked((int)((bytes + (2 * Alignment)) / sizeof(long)))))
        {
            // At least one word stays free in front, for the stray writes of Fill.
            byte* aligned = (byte*)(((nuint)memory + Alignment) & ~(nuint)(Alignment - 1));
            var search = new MatrixSearch<TLevel, TLanes, TWidth>(harvest, lanes, aligned);
            long cells = Fill<TLevel, TWidth>(lanes, search.Rows, search.Spent);
            search.Run(begin, chosen);
            harvest.WorkLeft -= cells / 4;
        }
    }

    /// <summary>Writes each candidate's row of levels and its set of spent runs, and returns how many neighbours it read.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private long Fill<TLevel, TWidth>(ReadOnlySpan<Candidate> lanes, TLevel* rows, ulong* spent)
        where TLevel : unmanaged, IBinaryInteger<TLevel>
        where TWidth : struct, IWidth
    {
        int width = TWidth.Lanes(lanes.Length), words = (width + 63) / 64;
        long cells = 0;
        fixed (int* laneOf = intersector.Marks)
        {
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                laneOf[lanes[lane].Node] = lane;
            }

            // A neighbour without a lane is marked -1, so writing it needs no branch: it lands in the previous
            // row, which is cleared afterwards because rows are written from the last to the first.
            for (int lane = lanes.Length - 1; lane >= 0; lane--)
            {
                if (lanes[lane].Level == Candidate.Member)
                {
                    continue;
                }

                TLevel* row = rows + ((long)lane * width);
                ulong* spentRow = spent + ((long)lane * words);
                Unsafe.InitBlockUnaligned(row, byte.MaxValue, (uint)(width * sizeof(TLevel)));
                Unsafe.InitBlockUnaligned(spentRow, 0, (uint)(words * sizeof(ulong)));
                ReadOnlySpan<Neighbor> neighbors = graph.Neighbors(lanes[lane].Node, out int fresh);
                if (!Intersector.IsWorthScanning(neighbors.Length, lanes.Length))
                {
                    cells += FillByLookUp(lanes, lanes[lane].Node, row, spentRow);
                    continue;
                }

                cells += neighbors.Length;
                foreach (Neighbor neighbor in neighbors)
                {
                    row[laneOf[neighbor.Node]] = TLevel.CreateTruncating(neighbor.Level);
                }

                foreach (Neighbor neighbor in neighbors[fresh..])
                {
                    int other = laneOf[neighbor.Node];
                    spentRow[other >> 6] |= 1UL << other;
                }
            }

            foreach (Candidate lane in lanes)
            {
                laneOf[lane.Node] = Intersector.Unmarked;
            }
        }

        return cells;
    }

    private int FillByLookUp<TLevel>(ReadOnlySpan<Candidate> lanes, int node, TLevel* row, ulong* spentRow)
        where TLevel : unmanaged, IBinaryInteger<TLevel>
    {
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            if (graph.TryFind(node, lanes[lane].Node, out int level, out bool spent))
            {
                row[lane] = TLevel.CreateTruncating(level);
                spentRow[lane >> 6] |= (spent ? 1UL : 0) << lane;
            }
        }

        return 16 * lanes.Length;
    }
}
