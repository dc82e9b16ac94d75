using DistributedCliques.Links;
using DistributedCliques.Remote.Wire;
using Grpc.Core;

namespace DistributedCliques.Remote.Calls;

/// <summary>The Submit call.</summary>
internal static class Upload
{
    private static readonly TimeSpan WaitForId = TimeSpan.FromSeconds(1);

    /// <summary>A start that always has a key, so that a lost answer never leads to a second job.</summary>
    public static V1.Start StartOf(V1.JobSpec spec, string? key = null) =>
        new() { Spec = spec, IdempotencyKey = key ?? Guid.NewGuid().ToString("N") };

    /// <summary>Sends the links, from the beginning again after a lost connection, and returns the job once they are on disk.</summary>
    public static Task<V1.Job> SubmitAsync(
        this Connection connection, V1.Start start, LinkSpool links, NodeNames names, Action<double>? progress, CancellationToken cancel)
    {
        var reconnection = new Reconnection(connection);
        return reconnection.RunAsync(AttemptAsync, cancel);

        async Task<V1.Job> AttemptAsync()
        {
            // Once the end is sent the job may exist, and an interrupted caller needs its id to cancel it.
            bool whole = false;
            using var abort = new CancellationTokenSource();
            using CancellationTokenRegistration interruption =
                cancel.Register(() => abort.CancelAfter(Volatile.Read(ref whole) ? WaitForId : TimeSpan.Zero));
            using var call = connection.Rpc.Submit(cancellationToken: abort.Token);

            bool open = await call.RequestStream.TryWriteAsync(new V1.SubmitRequest { Start = start }).ConfigureAwait(false);
            using IEnumerator<V1.Links> messages = Messages(links, names, progress).GetEnumerator();
            while (open && messages.MoveNext())
            {
                open = await call.RequestStream.TryWriteAsync(new V1.SubmitRequest { Links = messages.Current }).ConfigureAwait(false);
            }

            Volatile.Write(ref whole, true);
            var end = new V1.SubmitRequest { End = new V1.EndOfInput { JoinedLinks = links.Count - links.StoredCount } };
            if (open && await call.RequestStream.TryWriteAsync(end).ConfigureAwait(false))
            {
                await call.RequestStream.CompleteAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            return await call.ResponseAsync.ConfigureAwait(false);
        }
    }

    /// <summary>False when the call is over. Why it is over, only the response says reliably.</summary>
    public static async ValueTask<bool> TryWriteAsync<T>(this IClientStreamWriter<T> requests, T request)
    {
        try
        {
            await requests.WriteAsync(request).ConfigureAwait(false);
            return true;
        }
        catch (Exception failure)
            when (failure is RpcException or IOException or InvalidOperationException or OperationCanceledException)
        {
            return false;
        }
    }

    private static IEnumerable<V1.Links> Messages(LinkSpool links, NodeNames names, Action<double>? progress)
    {
        var encoder = new LinkEncoder(names);
        long sent = 0;
        foreach (LinkBatch batch in links.Read())
        {
            foreach (V1.Links message in encoder.Encode(batch))
            {
                yield return message;
            }

            sent += batch.Count;
            progress?.Invoke((double)sent / links.StoredCount);
        }
    }
}
