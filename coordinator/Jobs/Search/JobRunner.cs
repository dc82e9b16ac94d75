using DistributedCliques.Coordinator.Storage;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>Runs a job from its checkpoint to its end, storing its progress on the way.</summary>
internal static class JobRunner
{
    /// <summary>How often progress is stored.</summary>
    public static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(1);

    public static async Task RunAsync(Job job, JobContext context, CancellationToken cancel)
    {
        if (!job.Spec.Live)
        {
            await job.Intake.Sealed.WaitAsync(cancel);
        }

        RequireIntact(job);
        long logged = job.Files.Results.End.Position;
        if (logged == 0)
        {
            context.Logger.JobStarts(job.Id);
        }
        else
        {
            context.Logger.JobResumes(job.Id, logged);
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        Task search = job.Spec.Live
            ? LiveRunner.RunAsync(job, context, stop.Token)
            : new BatchRunner(job, context).RunAsync(stop.Token);
        try
        {
            while (await Task.WhenAny(search, Task.Delay(SavePeriod, CancellationToken.None)) != search)
            {
                JobDocument saved = await job.Record.SaveAsync(job.Files.Results);
                if (job.Spec.Live)
                {
                    Trim(job.Files, saved.Checkpoint, context.Options);
                }
            }
        }
        finally
        {
            await stop.CancelAsync();
            await search.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await search;
        await job.Files.Results.SyncAsync(CancellationToken.None);
    }

    // A log that lost its files together with its mark looks sound, but shorter than the job table knows it to be.
    private static void RequireIntact(Job job)
    {
        JobDocument document = job.Record.Document;
        foreach ((RecordLog log, LogPoint known) in new[]
        {
            (job.Files.Input, document.Input?.End ?? document.Checkpoint.Input),
            (job.Files.Results, document.Checkpoint.Results),
        })
        {
            if (log.End.Offset < known.Offset)
            {
                throw log.Segments.Damaged(log.End.Offset);
            }
        }
    }

    // Only what lies before the stored checkpoint may go: a restart reads both logs from there.
    private static void Trim(JobFiles files, Checkpoint stored, JobOptions options)
    {
        files.Input.Trim(stored.Input.Offset, _ => true);
        files.Results.Trim(stored.Results.Offset, oldest =>
            files.Results.End.Offset - oldest.Offset > options.MaxResultBytes
            || DateTime.UtcNow - File.GetLastWriteTimeUtc(files.Results.Segments.PathOf(oldest)) > options.Retention);
    }
}
