using DistributedCliques.Links;

namespace DistributedCliques.Sweep;

/// <summary>A <see cref="Slicer"/> for an endless stream that is in time order, give or take a stated lateness.</summary>
/// <remarks>
/// The clock is the newest time seen minus the lateness. Links after the clock wait here to be put in order, a link
/// before it is late, and a clique that ends before it is final.
/// </remarks>
internal sealed class LiveSlicer
{
    private const byte SavedFormat = 1;

    private readonly Slicer _slicer;
    private readonly long _lateness;
    private readonly bool _dropLate;
    private readonly PriorityQueue<(long End, int U, int V), long> _waiting = new();
    private readonly LinkBatch _due = new(hasDurations: true);

    public LiveSlicer(Query query, long lateness, bool dropLate, long resumeFrom = long.MinValue)
    {
        _lateness = lateness >= 0 ? lateness : throw new InvalidInputException($"lateness was {lateness}; use zero or more");
        _slicer = new Slicer(query, resumeFrom: resumeFrom);
        _dropLate = dropLate;
    }

    public long Clock { get; private set; } = long.MinValue;

    public long DroppedLinks { get; private set; }

    /// <summary>Continues from <see cref="Save"/>, leaving out the cliques that end before <paramref name="resumeFrom"/>.</summary>
    public static LiveSlicer Restore(Query query, long lateness, bool dropLate, ReadOnlySpan<byte> saved, long resumeFrom = long.MinValue)
    {
        using var input = new BinaryReader(new MemoryStream(saved.ToArray()));
        if (input.ReadByte() != SavedFormat)
        {
            throw new InvalidDataException("the checkpoint was written in a newer format");
        }

        var live = new LiveSlicer(query, lateness, dropLate, resumeFrom) { Clock = input.ReadInt64(), DroppedLinks = input.ReadInt64() };
        for (int left = input.ReadInt32(); left > 0; left--)
        {
            live._waiting.Enqueue((input.ReadInt64(), input.ReadInt32(), input.ReadInt32()), input.ReadInt64());
        }

        live._slicer.Restore(input);
        return live;
    }

    /// <summary>Adds the links to the slicers of several queries, so that all stop at the same one. Returns the first refusal.</summary>
    public static InvalidInputException? AddToEach(IEnumerable<LiveSlicer> slicers, LinkBatch links)
    {
        InvalidInputException? refusal = null;
        foreach (LiveSlicer slicer in slicers)
        {
            try
            {
                slicer.Add(links);
            }
            catch (InvalidInputException failure)
            {
                refusal ??= failure;
            }
        }

        return refusal;
    }

    /// <exception cref="InvalidInputException">A link is late and may not be dropped. The links before it were added.</exception>
    public void Add(LinkBatch links)
    {
        _slicer.Check(links);
        for (int i = 0; i < links.Count; i++)
        {
            long time = links.Times[i];
            if (time < Clock)
            {
                DropOrRefuse(time);
                continue;
            }

            MoveClock(time);
            if (time == Clock)
            {
                _due.Add(time, links.Ends[i], links.Sources[i], links.Targets[i]);
            }
            else
            {
                _waiting.Enqueue((links.Ends[i], links.Sources[i], links.Targets[i]), time);
            }
        }

        AddDue();
    }

    /// <summary>Moves the clock as a link at this time would. It never moves back.</summary>
    public void AdvanceTo(long time)
    {
        MoveClock(time);
        AddDue();
    }

    /// <summary>The slice of what has become final since the last cut, if anything has. Costs time for each live run.</summary>
    public List<Slice> Cut() => _slicer.Cut(Clock) is { } slice ? [slice] : [];

    /// <summary>Ends the stream, which makes everything final.</summary>
    public List<Slice> Finish()
    {
        Clock = long.MaxValue;
        AdvanceTo(Clock);
        return Cut();
    }

    /// <summary>The whole state but for the slices already cut. The coordinator stores it, so later releases must read it.</summary>
    public byte[] Save()
    {
        using var saved = new MemoryStream();
        using var output = new BinaryWriter(saved);
        output.Write(SavedFormat);
        output.Write(Clock);
        output.Write(DroppedLinks);
        output.Write(_waiting.Count);
        foreach (((long end, int u, int v), long time) in _waiting.UnorderedItems)
        {
            output.Write(end);
            output.Write(u);
            output.Write(v);
            output.Write(time);
        }

        _slicer.Save(output);
        return saved.ToArray();
    }

    private void MoveClock(long time)
    {
        Clock = Math.Max(Clock, Math.Max(time, long.MinValue + _lateness) - _lateness);
        while (_waiting.TryPeek(out (long End, int U, int V) link, out long begin) && begin <= Clock)
        {
            _due.Add(begin, link.End, link.U, link.V);
            _waiting.Dequeue();
        }
    }

    private void AddDue()
    {
        _slicer.Add(_due);
        _due.Clear();
    }

    private void DropOrRefuse(long time)
    {
        if (!_dropLate)
        {
            AddDue();
            throw new LateLink(time, Clock).Refusal();
        }

        DroppedLinks++;
    }
}
