using DistributedCliques.Coordinator.Jobs.Search;
using DistributedCliques.Coordinator.Storage;
using DistributedCliques.Links;

namespace DistributedCliques.Coordinator.Jobs;

/// <summary>One job, from its first link until it is deleted. Safe for many threads.</summary>
/// <remarks>
/// A single task, <see cref="LiveAsync"/>, decides how the job ends; cancelling, deleting and stopping only ask it to.
/// </remarks>
internal sealed class Job
{
    private const long LargestSegment = 16 << 20;

    private readonly JobContext _context;
    private readonly Action<Job> _discard;
    private readonly Lock _naming = new();
    private readonly TaskCompletionSource<JobException> _interruption = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // An ended job keeps its names in memory only while someone reads it.
    private readonly WeakReference<NodeNames?> _sharedNames = new(null);
    private NodeNames? _names;
    private Task _life = Task.CompletedTask;

    public Job(string id, string? key, JobDocument document, JobContext context, Action<Job> discard)
    {
        (Id, Key, _context, _discard) = (id, key, context, discard);
        Record = new JobRecord(id, document, context.Data);
        Files = new JobFiles(context.Data.FolderOf(id), Math.Clamp(context.Options.MaxResultBytes / 8, 1, LargestSegment));
        Intake = new Intake(this);
    }

    public string Id { get; }

    public string? Key { get; }

    public JobSpec Spec => Record.Document.Spec;

    public JobStatus Status => Record.Document.Status is { Ended: not null } ended ? ended : WithLogs(Record.Document.Status);

    /// <summary>Intern a link's names here before appending it. It holds every name of every result that can be read.</summary>
    public NodeNames Names => JobException.Guard(LoadNames);

    /// <summary>Whether the job takes no more input, because it has all that it needs.</summary>
    public bool InputIsSealed => Intake.Sealed.IsCompletedSuccessfully || Status.State == JobState.Succeeded;

    /// <summary>The lowest cursor that retention has kept.</summary>
    public long FirstCursor =>
        Spec.Live && Directory.Exists(Files.Folder) ? new Segments(Files.Folder, "results").First.Position : 0;

    public bool IsActive => Record.Document.Status.Ended is null && !_interruption.Task.IsCompleted;

    public JobRecord Record { get; }

    public JobFiles Files { get; }

    public Intake Intake { get; }

    /// <summary>Completes when no more results will come in this process.</summary>
    public Task Finished => _life;

    /// <summary>Why the job's files are no longer to be read: it was deleted, or the coordinator is stopping.</summary>
    public JobException? Withdrawn { get; private set; }

    public static JobException Stopping() => new(JobError.Unavailable, "the coordinator is stopping");

    /// <summary>Takes over the job's input from whoever had it.</summary>
    public JobInput OpenInput() => JobException.Guard(() => new JobInput(this, _discard));

    /// <summary>
    /// Follows the result log. Ends normally only when the job succeeded; otherwise throws after the last record.
    /// </summary>
    /// <param name="cursor">How many cliques the reader has. The first record may begin before it.</param>
    /// <param name="cancel">Ends the wait for more.</param>
    public IAsyncEnumerable<ResultRecord> ReadResultsAsync(long cursor, CancellationToken cancel) =>
        ResultReader.ReadAsync(this, cursor, cancel);

    /// <summary>Does nothing to a job that has ended.</summary>
    public Task CancelAsync() => InterruptAsync(new JobException(JobError.Cancelled, "the job was cancelled"));

    /// <summary>Stops without ending, so that the next coordinator resumes the job.</summary>
    public Task SuspendAsync() => InterruptAsync(Withdrawn = Stopping());

    public async Task DeleteAsync()
    {
        await InterruptAsync(Withdrawn = new JobException(JobError.NotFound, "the job was deleted"));
        await Files.DisposeAsync();
        await JobException.GuardAsync(() => _context.Data.DeleteAsync(Id));
    }

    /// <summary>Closes a batch job's input if its upload never completed.</summary>
    public bool TryAbandonUpload() =>
        !Spec.Live && Spec.Queries.Count > 0
        && Intake.TryAbandon(new JobException(JobError.Conflict, "another upload has taken over this key"));

    public bool Asks(JobSpec spec, NodeNames names) =>
        Record.Document.Asks(spec)
        && spec.Queries.SelectMany(query => query.Containing).All(node => names.NameOf(node) == Names.NameOf(node));

    /// <summary>Stores what a new job starts with.</summary>
    public async Task InitialiseAsync(NodeNames names)
    {
        _sharedNames.SetTarget(_names = names);
        NameLog.Append(Files.Names, names);
        await Files.Names.SyncAsync(CancellationToken.None);
        if (Spec.Live)
        {
            Record.ChangeStatus(status => status with { State = JobState.Running });
            await Record.SaveAsync();
        }
    }

    public void Start() => _life = IsActive ? Task.Run(LiveAsync) : Task.CompletedTask;

    private Task InterruptAsync(JobException why)
    {
        _interruption.TrySetResult(why);
        return _life;
    }

    private async Task LiveAsync()
    {
        using var stop = new CancellationTokenSource();
        Task run = JobRunner.RunAsync(this, _context, stop.Token);
        await Task.WhenAny(run, _interruption.Task);
        await stop.CancelAsync();
        JobException? failure = null;
        try
        {
            await run;
        }
        catch (Exception cause)
        {
            failure = _interruption.Task.IsCompleted ? await _interruption.Task : JobException.From(cause);
        }

        Intake.Close(failure ?? new JobException(JobError.Conflict, "the job has its whole result and takes no more links"));
        await Files.DisposeAsync();
        if (failure?.Error is not (JobError.Unavailable or JobError.NotFound))
        {
            End(failure);
        }

        await SaveLastAsync();
    }

    private void End(JobException? failure)
    {
        Record.Change(document => document with
        {
            Checkpoint = new(),
            Status = WithLogs(document.Status) with
            {
                State = failure is null ? JobState.Succeeded
                    : failure.Error == JobError.Cancelled ? JobState.Cancelled : JobState.Failed,
                Ended = DateTimeOffset.UtcNow,
                Error = failure?.Error,
                Message = failure?.Message,
                LateLink = failure?.LateLink,
                Progress = failure is null ? 1 : document.Status.Progress,
            },
        });
        lock (_naming)
        {
            _names = null;
        }

        if (failure is { Error: JobError.Internal, InnerException: not null })
        {
            _context.Logger.JobBroke(Id, failure.InnerException);
        }

        JobStatus ended = Status;
        _context.Logger.JobEnded(Id, ended.State, ended.Cliques, ended.Message ?? "");
    }

    // If the end cannot be stored, the input stays, and the next coordinator takes the job up again.
    private async Task SaveLastAsync()
    {
        try
        {
            bool hasEnded = Status.Ended is not null;
            await Record.SaveAsync(hasEnded ? null : Files.Opened.Results);
            if (hasEnded)
            {
                Files.DeleteInput();
            }
        }
        catch (Exception failure) when (JobException.IsOfStorage(failure))
        {
            _context.Logger.StorageFailed(Id, failure.Message);
        }
    }

    private JobStatus WithLogs(JobStatus status)
    {
        (RecordLog? input, RecordLog? results) = Files.Opened;
        return status with
        {
            Links = input?.Durable.Position ?? status.Links,
            Cliques = results?.Durable.Position ?? status.Cliques,
            ResultBytes = results is null ? status.ResultBytes : results.Durable.Offset - results.Segments.First.Offset,
        };
    }

    private NodeNames LoadNames()
    {
        lock (_naming)
        {
            if (!_sharedNames.TryGetTarget(out NodeNames? names))
            {
                _sharedNames.SetTarget(names = NameLog.Read(Files.Names));
                _names = Status.Ended is null ? names : null;
            }

            return _names ?? names;
        }
    }
}
