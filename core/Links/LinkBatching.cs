using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace DistributedCliques.Links;

/// <summary>Gathers a caller's links into batches without ever waiting for a batch to fill.</summary>
internal static class LinkBatching
{
    private const int MaxLinks = 1 << 14;

    /// <summary>Each batch holds what has arrived since the last, and is valid until the next is asked for.</summary>
    public static async IAsyncEnumerable<LinkBatch> BatchesAsync(
        IAsyncEnumerable<Link> links, NodeNames names, [EnumeratorCancellation] CancellationToken cancel)
    {
        Channel<Link> arrived =
            Channel.CreateBounded<Link>(new BoundedChannelOptions(MaxLinks) { SingleReader = true, SingleWriter = true });
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        CancellationToken stopped = stop.Token;
        Task pump = Task.Run(() => PumpAsync(links, arrived.Writer, stopped), CancellationToken.None);
        try
        {
            var batch = new LinkBatch();
            while (await arrived.Reader.WaitToReadAsync(cancel).ConfigureAwait(false))
            {
                batch.Clear();
                while (batch.Count < MaxLinks && arrived.Reader.TryRead(out Link link))
                {
                    link.AddTo(batch, names);
                }

                yield return batch;
            }

            await pump.ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Full batches, for a stream that is read to its end before anything is searched.</summary>
    public static async IAsyncEnumerable<LinkBatch> FullBatchesAsync(
        IAsyncEnumerable<Link> links, NodeNames names, [EnumeratorCancellation] CancellationToken cancel)
    {
        var batch = new LinkBatch();
        await foreach (Link link in links.WithCancellation(cancel).ConfigureAwait(false))
        {
            cancel.ThrowIfCancellationRequested();
            link.AddTo(batch, names);
            if (batch.Count == MaxLinks)
            {
                yield return batch;
                batch.Clear();
            }
        }

        yield return batch;
    }

    private static async Task PumpAsync(IAsyncEnumerable<Link> links, ChannelWriter<Link> arrived, CancellationToken cancel)
    {
        try
        {
            await foreach (Link link in links.WithCancellation(cancel).ConfigureAwait(false))
            {
                await arrived.WriteAsync(link, cancel).ConfigureAwait(false);
            }
        }
        finally
        {
            arrived.Complete();
        }
    }
}
