using System.Collections.Concurrent;

namespace DistributedCliques.Worker;

/// <summary>
/// Runs work first come, first served, on threads of its own. Long or blocking work on the thread pool would keep
/// a silo from answering its peers' probes, and they would vote it dead.
/// </summary>
internal sealed class DedicatedThreads : IDisposable
{
    // Searches recurse once for each node of a clique.
    private const int StackBytes = 16 << 20;

    private readonly BlockingCollection<Action> _queue = [];

    public DedicatedThreads(int count, string name)
    {
        for (int i = 0; i < count; i++)
        {
            new Thread(Serve, StackBytes) { IsBackground = true, Name = name }.Start();
        }
    }

    /// <summary>The task is cancelled if this object is already disposed.</summary>
    public Task<T> RunAsync<T>(Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            _queue.Add(() =>
            {
                try
                {
                    result.SetResult(work());
                }
                catch (Exception failure)
                {
                    result.SetException(failure);
                }
            });
        }
        catch (InvalidOperationException)
        {
            result.SetCanceled();
        }

        return result.Task;
    }

    public Task RunAsync(Action work) => RunAsync(() =>
    {
        work();
        return true;
    });

    /// <summary>The threads end once they have done what is queued.</summary>
    public void Dispose() => _queue.CompleteAdding();

    private void Serve()
    {
        while (ServeOne())
        {
        }
    }

    // A method of its own, so that an idle thread does not keep its last work, and that work's memo, alive.
    private bool ServeOne()
    {
        bool taken = _queue.TryTake(out Action? work, Timeout.Infinite);
        work?.Invoke();
        return taken;
    }
}
