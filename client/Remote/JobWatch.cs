using DistributedCliques.Client.Terminal;
using DistributedCliques.Remote.Calls;
using Grpc.Core;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Client.Remote;

/// <summary>Until disposed, looks at a job now and then, and tells the user when it waits for a worker.</summary>
internal sealed class JobWatch : IAsyncDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource _stop = new();
    private readonly Task _watching;

    public JobWatch(Connection connection, string id, Action<V1.Job> show) => _watching = WatchAsync(connection, id, show);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    private async Task WatchAsync(Connection connection, string id, Action<V1.Job> show)
    {
        V1.JobState before = V1.JobState.Unspecified;
        while (true)
        {
            await Task.Delay(Interval, _stop.Token);
            try
            {
                V1.Job job = await connection.Rpc.GetJobAsync(new V1.JobRequest { JobId = id }, cancellationToken: _stop.Token);
                if (job.State == V1.JobState.Waiting && before != job.State)
                {
                    Messages.Note($"note: job {id} is waiting for a worker to join {connection.Address}");
                }

                before = job.State;
                show(job);
            }
            catch (RpcException)
            {
                // The call that reads the results meets the same failure, and deals with it.
            }
        }
    }
}
