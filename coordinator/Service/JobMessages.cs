using System.Runtime.CompilerServices;
using DistributedCliques.Coordinator.Jobs;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Coordinator.Service;

/// <summary>A job and its results as the contract shows them.</summary>
internal static class JobMessages
{
    public static V1.Job Describe(this Job job)
    {
        JobStatus status = job.Status;
        var message = new V1.Job
        {
            Id = job.Id,
            Spec = V1.JobSpec.Parser.ParseFrom(job.Spec.Note),
            State = status.State switch
            {
                JobState.Receiving => V1.JobState.Receiving,
                JobState.WaitingForWorkers => V1.JobState.Waiting,
                JobState.Running => V1.JobState.Running,
                JobState.Succeeded => V1.JobState.Succeeded,
                JobState.Cancelled => V1.JobState.Cancelled,
                _ => V1.JobState.Failed,
            },
            Error = status.Message ?? "",
            LateLink = status.LateLink is var (time, clock) ? new V1.LateLink { Time = time, Clock = clock } : null,
            Progress = status.Progress,
            CreatedUnixMs = status.Created.ToUnixTimeMilliseconds(),
            Links = status.Links,
            DroppedLinks = status.DroppedLateLinks,
            Cliques = status.Cliques,
            FirstCursor = job.FirstCursor,
        };
        message.Statistics.AddRange(status.Queries.Select((statistics, query) => new V1.Statistics
        {
            Delta = DeltaOf(job, query),
            Cliques = statistics.Cliques,
            Seconds = statistics.Seconds,
            Partitions = { statistics.Partitions },
            Discovery =
            {
                statistics.Discovery.Select(step => new V1.Discovery
                {
                    Iterations = step.Iterations,
                    Cliques = step.Cliques,
                    Largest = step.LargestArea,
                }),
            },
        }));
        return message;
    }

    /// <summary>Follows the log. Ends without an exception only when the job has succeeded; then send <see cref="Completion"/>.</summary>
    public static async IAsyncEnumerable<V1.Results> ReadMessagesAsync(
        this Job job, long cursor, bool packed, [EnumeratorCancellation] CancellationToken cancel)
    {
        var encoder = new ResultEncoder(job.Names, packed);
        await foreach (ResultRecord record in job.ReadResultsAsync(cursor, cancel))
        {
            long end = record.Cursor + record.Found;
            IEnumerable<V1.Results> messages = job.Spec.Queries[record.Query].CountOnly
                ? [new V1.Results { Omitted = Math.Clamp(end - cursor, 0, record.Found), Cursor = Math.Max(end, cursor) }]
                : encoder.Encode(record, cursor);
            foreach (V1.Results message in messages)
            {
                message.Delta = DeltaOf(job, record.Query);
                yield return message;
            }
        }
    }

    public static V1.Results Completion(this Job job) => new() { Completed = job.Describe(), Cursor = job.Status.Cliques };

    private static long DeltaOf(Job job, int query) => job.Spec.Static ? 0 : job.Spec.Queries[query].Delta;
}
