using System.Collections.Concurrent;
using System.Security.Cryptography;
using DistributedCliques.Coordinator.Jobs.Search;
using DistributedCliques.Coordinator.Storage;
using DistributedCliques.Links;
using DistributedCliques.Worker.Partitions;

namespace DistributedCliques.Coordinator.Jobs;

/// <summary>What every job of a coordinator works with.</summary>
internal sealed record JobContext(JobOptions Options, DataFolder Data, Cluster Cluster, ILogger Logger);

/// <summary>The jobs of a data folder: makes them, finds them, resumes them at start-up and removes them when they expire.</summary>
internal sealed class JobManager : BackgroundService, IHostedLifecycleService
{
    private const int IdDigits = 16;

    private readonly Lock _creating = new();
    private readonly ConcurrentDictionary<string, Job> _jobs = new(StringComparer.Ordinal);
    private readonly JobContext _context;
    private bool _stopping;

    /// <exception cref="IOException">The data folder cannot be used.</exception>
    public JobManager(JobOptions options, Cluster cluster, ILogger<JobManager> logger) =>
        _context = new JobContext(options, new DataFolder(options.DataFolder), cluster, logger);

    public IReadOnlyList<WorkerInfo> Workers => [.. _context.Cluster.Roster.Workers.Values.OrderBy(worker => worker.Address, StringComparer.Ordinal)];

    /// <summary>Makes a job, or returns the one that the key already names. An unfinished upload under that key is replaced.</summary>
    /// <param name="spec">What to do.</param>
    /// <param name="names">Holds the names that the spec speaks of, and becomes the new job's <see cref="Job.Names"/>.</param>
    /// <param name="key">Lets a caller that is unsure of its first try ask again.</param>
    /// <param name="existed">Whether the job is an earlier one.</param>
    public Job Create(JobSpec spec, NodeNames names, string? key, out bool existed)
    {
        spec.Validate();
        if (spec.MaxConfigurations > _context.Options.MaxConfigurations)
        {
            throw new JobException(
                JobError.Limit, $"max-configurations was {spec.MaxConfigurations}; this coordinator allows {_context.Options.MaxConfigurations}");
        }

        lock (_creating)
        {
            Job? earlier = key is null ? null : _jobs.Values.FirstOrDefault(job => job.Key == key);
            existed = earlier is not null && !earlier.TryAbandonUpload();
            if (existed)
            {
                return earlier!.Asks(spec, names)
                    ? earlier
                    : throw new JobException(JobError.Conflict, $"that idempotency key belongs to job {earlier.Id}, which has other options");
            }

            if (earlier is not null)
            {
                RemoveAsync(earlier).GetAwaiter().GetResult();
            }

            return JobException.Guard(() => Add(spec, names, key));
        }
    }

    /// <summary>The id is only ever looked up, so any text is safe.</summary>
    public Job Get(string id) => _jobs.GetValueOrDefault(id) ?? throw new JobException(JobError.NotFound, "there is no job with that id");

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Job> List() => [.. _jobs.Values.OrderBy(job => job.Status.Created)];

    /// <summary>Stops the job if it runs, and removes all trace of it.</summary>
    public Task DeleteAsync(string id) => RemoveAsync(Get(id));

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        foreach (JobRow row in _context.Data.ReadAll())
        {
            JobDocument document = row.Document is null ? Damaged(row.Id) : JobDocument.FromBytes(row.Document);
            if (document.Status.State == JobState.Receiving)
            {
                _context.Data.Delete(row.Id);
            }
            else
            {
                (_jobs[row.Id] = new Job(row.Id, row.Key, document, _context, Discard)).Start();
            }
        }

        return Task.CompletedTask;
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Comes before the server's own stop, which would wait for every reader that follows a job.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        lock (_creating)
        {
            _stopping = true;
        }

        return Task.WhenAll(_jobs.Values.Select(job => job.SuspendAsync()));
    }

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override void Dispose()
    {
        base.Dispose();
        StoppingAsync(CancellationToken.None).GetAwaiter().GetResult();
        _context.Data.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        TimeSpan retention = _context.Options.Retention;
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Clamp(retention.TotalSeconds / 10, 0.1, 60)));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await Task.WhenAll(_jobs.Values.Where(job => DateTimeOffset.UtcNow - job.Status.Ended > retention).Select(TryRemoveAsync));
        }
    }

    private static JobDocument Damaged(string id) => new(
        new JobSpec { Queries = [] },
        new JobStatus
        {
            State = JobState.Failed,
            Created = DateTimeOffset.UtcNow,
            Ended = DateTimeOffset.UtcNow,
            Error = JobError.Corrupt,
            Message = $"the entry of job {id} in the job table is damaged",
        });

    private Job Add(JobSpec spec, NodeNames names, string? key)
    {
        if (_stopping)
        {
            throw Job.Stopping();
        }

        if (_jobs.Values.Count(job => job.IsActive) >= _context.Options.MaxJobs)
        {
            throw new JobException(JobError.Limit, $"the coordinator is at its limit of {_context.Options.MaxJobs} concurrent jobs; try again later");
        }

        // Every job is first stored as receiving, so that a restart removes one that was only half made.
        string id = RandomNumberGenerator.GetHexString(IdDigits, lowercase: true);
        var document = new JobDocument(spec, new JobStatus { State = JobState.Receiving, Created = DateTimeOffset.UtcNow });
        var job = new Job(id, key, document, _context, Discard);
        try
        {
            _context.Data.Add(id, key, document.ToBytes());
            job.InitialiseAsync(names).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (JobException.IsOfStorage(failure))
        {
            _context.Data.Delete(id);
            throw;
        }

        job.Start();
        return _jobs[id] = job;
    }

    private void Discard(Job job) => TryRemoveAsync(job).Ignore();

    private async Task TryRemoveAsync(Job job)
    {
        try
        {
            await RemoveAsync(job);
        }
        catch (JobException failure)
        {
            _context.Logger.StorageFailed(job.Id, failure.Message);
        }
    }

    private async Task RemoveAsync(Job job)
    {
        await job.DeleteAsync();
        _jobs.TryRemove(job.Id, out _);
    }
}
