using System.Buffers;
using System.Buffers.Binary;
using DistributedCliques.Coordinator.Storage;
using DistributedCliques.Links;
using DistributedCliques.Sweep;
using DistributedCliques.Worker;
using DistributedCliques.Worklist;

namespace DistributedCliques.Coordinator.Jobs;

/// <summary>A producer's hold on a job's input. One call at a time, except for <see cref="FlushAsync"/>.</summary>
internal sealed class JobInput : IDisposable
{
    private readonly Job _job;
    private readonly Action<Job> _discard;
    private readonly ArrayBufferWriter<byte> _payload = new();

    // Null when the job had ended before, and its input is gone.
    private readonly RecordLog? _log;
    private TimeInterval? _extent;
    private long _lastTime = long.MinValue;
    private bool _sorted = true;
    private bool _hasDurations;

    public JobInput(Job job, Action<Job> discard)
    {
        (_job, _discard) = (job, discard);
        job.Intake.Admit(this);
        _log = job.Status.Ended is null ? job.Files.Input : null;
    }

    /// <summary>How many links the job has. Before telling a producer that resumes, make them durable by a flush.</summary>
    public long Position => _log?.End.Position ?? _job.Status.Links;

    /// <summary>Copies the links to the job's log. Waits while a live job's search is far behind.</summary>
    /// <param name="links">With ids from <see cref="Job.Names"/>, without self-loops.</param>
    /// <param name="position">The producer's count of links after these, those that were dropped or joined included.</param>
    /// <param name="cancel">Ends the wait.</param>
    public async ValueTask AppendAsync(LinkBatch links, long position, CancellationToken cancel)
    {
        long before = Position;
        _payload.ResetWrittenCount();
        LinkCodec.Pack(links, _payload);
        await JobException.GuardAsync(async () =>
        {
            await _job.Intake.WaitForRoomAsync(this, cancel);

            // Names reach the disk before any link that uses them.
            _job.Intake.Write(this, () => NameLog.Append(_job.Files.Names, _job.Names));
            await _job.Files.Names.SyncAsync(cancel);
            _job.Intake.Write(this, () =>
            {
                ArgumentOutOfRangeException.ThrowIfLessThan(position, Position);
                _log!.Append(JobFiles.LinksTag, position - Position, _payload.WrittenMemory);
            });
        });
        Instruments.LinksIn.Add(position - before);
        Summarise(links);
    }

    /// <summary>Moves a live job's clock as a link at this time would.</summary>
    public async ValueTask AdvanceAsync(long time, CancellationToken cancel)
    {
        byte[] payload = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(payload, time);
        await JobException.GuardAsync(async () =>
        {
            await _job.Intake.WaitForRoomAsync(this, cancel);
            _job.Intake.Write(this, () => _log!.Append(JobFiles.ClockTag, 0, payload));
        });
    }

    /// <summary>Ends a live job's input as broken. The job is cancelled once the search has come this far.</summary>
    public Task AbandonAsync(CancellationToken cancel) => JobException.GuardAsync(() =>
    {
        _job.Intake.Write(this, () => _log!.Append(JobFiles.AbandonTag, 0, default), isLast: true);
        return _log!.SyncAsync(cancel);
    });

    /// <summary>Returns the durable position, which covers all that was appended before the call.</summary>
    public async Task<long> FlushAsync(CancellationToken cancel)
    {
        long position = Position;
        await JobException.GuardAsync(() => _log?.SyncAsync(cancel) ?? Task.CompletedTask);
        return position;
    }

    /// <summary>Ends the input, durably. A batch job starts here.</summary>
    /// <exception cref="InvalidInputException">One of the job's queries cannot be answered on these links.</exception>
    public async Task SealAsync(CancellationToken cancel)
    {
        await FlushAsync(cancel);
        _job.Intake.Write(this, CheckQueries, isLast: true);
        try
        {
            _job.Record.Change(document => document with
            {
                Input = new SealedInput(_log!.End, _extent, _sorted),
                Status = document.Status with
                {
                    Links = Position,
                    State = document.Status.State == JobState.Receiving ? JobState.Running : document.Status.State,
                },
            });
            await JobException.GuardAsync(() => _job.Record.SaveAsync(_job.Files.Opened.Results));
            _job.Intake.EndSealing(null);
        }
        catch (JobException failure)
        {
            _job.Intake.EndSealing(failure);
            throw;
        }
    }

    /// <summary>Deletes a batch job that was not sealed. A live job stays open for the next producer.</summary>
    public void Dispose()
    {
        if (_job.IsActive && _job.TryAbandonUpload())
        {
            _discard(_job);
        }
    }

    private void Summarise(LinkBatch links)
    {
        if (links.Count == 0 || _job.Spec.Live)
        {
            return;
        }

        ReadOnlySpan<long> times = links.Times;
        _sorted = _sorted && _lastTime <= times[0] && LinkSorter.IsAscending(times);
        _lastTime = times[^1];
        _hasDurations |= links.HasDurations;
        long begin = _sorted ? times[0] : PackedColumn.Range(times).Least;
        long end = _sorted && !links.HasDurations ? times[^1] : PackedColumn.Range<long>(links.Ends).Most;
        _extent = new TimeInterval(Math.Min(begin, _extent?.Begin ?? begin), Math.Max(end, _extent?.End ?? end));
    }

    // So that bad input fails before any clique is reported.
    private void CheckQueries()
    {
        if (_extent is not { } extent)
        {
            return;
        }

        var extremes = new LinkBatch(2, _hasDurations);
        extremes.Add(extent.Begin, 0, 1);
        extremes.Add(extent.End, 0, 1);
        foreach (Query query in _job.Spec.Queries)
        {
            new Slicer(_job.Spec.Static ? query.OverStaticGraph(extent) : query).Check(extremes);
            if (_job.Spec.Algorithm == SearchAlgorithm.Worklist)
            {
                LinkIndex.RequireSupported(query, _hasDurations);
            }
        }
    }
}
