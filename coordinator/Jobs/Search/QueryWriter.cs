using System.Buffers;
using DistributedCliques.Cliques;
using DistributedCliques.Coordinator.Storage;
using DistributedCliques.Worker;
using DistributedCliques.Worker.Partitions;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>
/// Writes one query's answer to the result log, each clique once, however often the search starts again. For one thread.
/// </summary>
/// <remarks>
/// It first reads what the log holds past the checkpoint. The sweep logs in order of end time, so it resumes at the
/// last end, and only the cliques of that one instant must be held back. The worklist and a ranking know no such
/// order: they start over, and all that they logged is held back. Otherwise the workers' bytes go to the log unopened.
/// </remarks>
internal sealed class QueryWriter : ICliqueSink
{
    private readonly RecordLog _log;
    private readonly int _index;
    private readonly long _limit;
    private readonly long _maxLogBytes;
    private readonly bool _inEndOrder;
    private readonly SelectingSink? _ranking;
    private readonly CliqueBatch _unpacked = new();
    private readonly CliqueBatch _fresh = new();
    private LoggedCliques? _logged;
    private bool _countIsLogged;

    /// <param name="job">Its checkpoint says where to start.</param>
    /// <param name="index">Of the query in the job.</param>
    /// <param name="query">As it will be searched.</param>
    /// <param name="options">The limit on the log.</param>
    public QueryWriter(Job job, int index, Query query, JobOptions options)
    {
        Checkpoint checkpoint = job.Record.Document.Checkpoint;
        bool live = job.Spec.Live;
        _limit = query.Limit ?? query.Top ?? long.MaxValue;

        // A live job must log cliques, since a count could not be resumed where it stopped.
        Query = query.CountOnly && !live ? query with { Top = null } : query with { CountOnly = false };
        (_log, _index, _maxLogBytes) = (job.Files.Results, index, live ? long.MaxValue : options.MaxResultBytes);
        _ranking = Query.Top is null ? null : new SelectingSink(Query, this);
        _inEndOrder = job.Spec.Algorithm == SearchAlgorithm.Sweep && _ranking is null;
        Found = checkpoint.Found.ElementAtOrDefault(live ? index : 0);
        ResumeFrom = checkpoint.Clock;
        foreach (LogRecord record in _log.Records(checkpoint.Results).Where(record => record.Tag == index))
        {
            Recall(record);
        }
    }

    /// <summary>What to ask of the workers.</summary>
    public Query Query { get; }

    /// <summary>Cliques logged or counted.</summary>
    public long Found { get; private set; }

    /// <summary>The search must leave out the cliques that end before this time.</summary>
    public long ResumeFrom { get; private set; }

    /// <summary>Whether more cliques would change nothing.</summary>
    public bool IsSatisfied => Found >= _limit || _countIsLogged;

    /// <summary>
    /// Whether a checkpoint may be taken: the log holds nothing that the search has yet to find, and memory nothing but a
    /// count.
    /// </summary>
    public bool IsLevel => _inEndOrder && !_countIsLogged && (_logged is null || IsSatisfied);

    public void Write(CliqueChunk[] chunks, long found)
    {
        if (Query.CountOnly)
        {
            Found += IsSatisfied ? 0 : Math.Min(found, _limit - Found);
            return;
        }

        foreach (CliqueChunk chunk in chunks.TakeWhile(_ => !IsSatisfied))
        {
            if (_ranking is null && _logged is null && chunk.Count <= _limit - Found)
            {
                Append(chunk);
            }
            else
            {
                CliqueCodec.Unpack(chunk.Packed, _unpacked);
                (_ranking ?? (ICliqueSink)this).Write(_unpacked);
            }
        }
    }

    /// <summary>Every clique that ends before the clock has been written.</summary>
    public void Passed(long clock) => _logged = _inEndOrder && clock > ResumeFrom ? null : _logged;

    /// <summary>Logs what only the end of the search decides: the count, or the best cliques.</summary>
    public void Finish()
    {
        _ranking?.Finish();
        if (Query.CountOnly && !_countIsLogged && Found > 0)
        {
            var none = new ArrayBufferWriter<byte>();
            CliqueCodec.Pack(new CliqueBatch(), none);
            _log.Append(_index, Found, none.WrittenMemory);
            Instruments.CliquesOut.Add(Found);
        }
    }

    /// <summary>Refuses to go on when the log and so many more bytes pass the limit.</summary>
    public void RequireRoom(long bytes)
    {
        if (bytes > _maxLogBytes - _log.End.Offset)
        {
            throw new JobException(
                JobError.Limit,
                $"the result passes the coordinator's limit of {_maxLogBytes} bytes; count it, filter it, or raise the limit");
        }
    }

    void ICliqueSink.Encode(CliqueBatch batch)
    {
    }

    void ICliqueSink.Write(CliqueBatch batch)
    {
        _fresh.Clear();
        for (int clique = 0; clique < batch.Count && _fresh.Count < _limit - Found; clique++)
        {
            if (_logged?.Contains(batch, clique) != true)
            {
                _fresh.Add(batch, clique);
            }
        }

        Array.ForEach(CliqueChunk.Split(_fresh), Append);
    }

    private void Append(CliqueChunk chunk)
    {
        RequireRoom(RecordHeader.Size + chunk.Packed.Length);
        _log.Append(_index, chunk.Count, chunk.Packed);
        Found += chunk.Count;
        Instruments.CliquesOut.Add(chunk.Count);
    }

    private void Recall(LogRecord record)
    {
        if (Query.CountOnly)
        {
            (Found, _countIsLogged) = (record.Count, true);
            return;
        }

        Found += record.Count;
        CliqueCodec.Unpack(record.Payload.Span, _unpacked);
        if (_inEndOrder && _unpacked.Ends[^1] > ResumeFrom)
        {
            (ResumeFrom, _logged) = (_unpacked.Ends[^1], null);
        }

        _logged ??= new LoggedCliques();
        for (int clique = 0; clique < _unpacked.Count; clique++)
        {
            if (!_inEndOrder || _unpacked.Ends[clique] == ResumeFrom)
            {
                _logged.Add(_unpacked, clique);
            }
        }
    }
}
