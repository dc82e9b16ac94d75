using System.Runtime.CompilerServices;
using System.Threading.Channels;
using DistributedCliques.Links;

namespace DistributedCliques.Cliques;

/// <summary>Turns a search that writes to a sink into an asynchronous sequence, whose reader sets the pace.</summary>
internal sealed class CliqueChannel : ICliqueSink
{
    private const int CliquesPerChunk = 1024;

    private readonly Channel<Clique[]> _chunks = Channel.CreateBounded<Clique[]>(8);
    private readonly NodeNames _names;
    private readonly CancellationToken _stop;

    private CliqueChannel(NodeNames names, CancellationToken stop) => (_names, _stop) = (names, stop);

    /// <summary>Runs the search while its cliques are read. A failure is thrown after the cliques found before it.</summary>
    public static async IAsyncEnumerable<Clique> ReadAsync(
        NodeNames names, Func<ICliqueSink, CancellationToken, Task> search, [EnumeratorCancellation] CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var sink = new CliqueChannel(names, stop.Token);

        // The sink blocks while the reader is behind, so the search must not run on the reader's own context.
        Task running = Task.Run(() => sink.RunAsync(search), CancellationToken.None);
        try
        {
            await foreach (Clique[] chunk in sink._chunks.Reader.ReadAllAsync(cancel).ConfigureAwait(false))
            {
                foreach (Clique clique in chunk)
                {
                    cancel.ThrowIfCancellationRequested();
                    yield return clique;
                }
            }

            await running.ConfigureAwait(false);
        }
        finally
        {
            // Not awaited: a source of links that ignores cancellation must not keep the reader from leaving.
            await stop.CancelAsync().ConfigureAwait(false);
        }
    }

    public void Encode(CliqueBatch batch)
    {
    }

    public void Write(CliqueBatch batch)
    {
        for (int start = 0; start < batch.Count; start += CliquesPerChunk)
        {
            var chunk = new Clique[Math.Min(CliquesPerChunk, batch.Count - start)];
            for (int i = 0; i < chunk.Length; i++)
            {
                chunk[i] = new Clique(batch, start + i, _names);
            }

            _chunks.Writer.WriteAsync(chunk, _stop).AsTask().GetAwaiter().GetResult();
        }
    }

    private async Task RunAsync(Func<ICliqueSink, CancellationToken, Task> search)
    {
        try
        {
            await search(this, _stop).ConfigureAwait(false);
        }
        finally
        {
            _chunks.Writer.Complete();
        }
    }
}
