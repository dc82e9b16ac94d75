using System.Threading.Channels;
using DistributedCliques.Worklist;
using Microsoft.Extensions.Logging;

namespace DistributedCliques.Worker.Partitions;

/// <summary>The life of a partition, for either algorithm: admit, expand, report, route, and again.</summary>
/// <remarks>
/// A step's report is acknowledged before its parcels leave, and they are all taken before the next step. So the
/// coordinator hears of every parcel before anyone can open it, which is what lets it end a search by counting, and a
/// coordinator that falls behind slows the workers. Each step queues anew for a compute thread, so jobs take turns.
/// A partition that cannot reach a peer just closes; the coordinator's next ping then starts another attempt.
/// </remarks>
internal sealed class PartitionLoop(int index, LocalWorker worker, LocalAttempt attempt, ILogger logger)
{
    private readonly Channel<byte[]> _inbox = Channel.CreateUnbounded<byte[]>(new() { SingleReader = true });
    private volatile bool _stopped;

    public bool IsOpen => !_stopped;

    public void Start() => Task.Run(RunAsync).Ignore();

    public void Post(byte[] items) => _inbox.Writer.TryWrite(items);

    public void Stop()
    {
        _stopped = true;
        _inbox.Writer.TryComplete();
    }

    private async Task RunAsync()
    {
        try
        {
            IShare share = attempt.Search.Worklist is null
                ? new SweepShare(index, attempt)
                : new WorklistShare(index, attempt, await attempt.IndexAsync(worker.Threads), worker);
            for (long step = 1; (share.Pending > 0 || await _inbox.Reader.WaitToReadAsync()) && IsOpen; step++)
            {
                await StepAsync(share, step);
            }
        }
        catch (Exception failure) when (failure is AttemptOverException or OperationCanceledException)
        {
            // The coordinator ended the attempt, or will at its next ping.
        }
        catch (Exception failure) when (failure is OrleansException or TimeoutException or ObjectDisposedException)
        {
            logger.PartitionGivesUp(index, attempt.Plan.Id, failure.Message);
        }
        catch (Exception failure)
        {
            bool pastLimit = failure is ConfigurationLimitException;
            if (!pastLimit)
            {
                logger.ExpansionFailed(attempt.Plan.Id, failure);
            }

            await attempt.Peers.Coordinator.Fail(attempt.Plan.Id, pastLimit, failure.Message)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            Stop();
            worker.Leave(attempt);
        }
    }

    private async Task StepAsync(IShare share, long step)
    {
        var outgoing = new byte[]?[attempt.Plan.Partitions.Length];
        int received = 0;
        Outcome[]? outcomes = null;
        while (outcomes is null)
        {
            await share.Ready;
            outcomes = await worker.Threads.RunAsync(() =>
            {
                for (; _inbox.Reader.TryRead(out byte[]? items); received++)
                {
                    share.Admit(items);
                }

                return share.Ready.IsCompletedSuccessfully ? share.Expand(outgoing) : null;
            });
        }

        worker.CountStep();
        var report = new StepReport
        {
            Partition = index,
            Step = step,
            Received = received,
            Sent = outgoing.Count(items => items is not null),
            Pending = share.Pending,
            Admitted = share.Admitted,
            Outcomes = outcomes,
        };
        long? firstNeeded = await Peers.RetryAsync(() => attempt.Peers.Coordinator.Report(attempt.Plan.Id, report));
        share.Release(firstNeeded ?? throw new AttemptOverException());
        bool[] taken = await Task.WhenAll(outgoing.Select((items, owner) =>
            items is null ? Task.FromResult(true) : attempt.Peers.DeliverAsync(owner, new Parcel(index, step, items))));
        if (taken.Contains(false))
        {
            throw new AttemptOverException();
        }
    }
}
