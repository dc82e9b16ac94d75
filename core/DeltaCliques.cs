using System.Runtime.CompilerServices;
using DistributedCliques.Cliques;
using DistributedCliques.Links;
using DistributedCliques.Sweep;

namespace DistributedCliques;

/// <summary>Finds the maximal Δ-cliques of a link stream in this process, on all cores.</summary>
/// <remarks>
/// Cliques come in order of end time, and the search keeps only a little ahead of the reader. Leaving the loop stops
/// it. Bad links or options surface as <see cref="InvalidInputException"/> from the enumeration.
/// </remarks>
public static class DeltaCliques
{
    /// <summary>
    /// Reads all the links, in any order, and then yields their maximal cliques. Large streams spill to a temporary file.
    /// </summary>
    public static IAsyncEnumerable<Clique> FindAsync(
        IEnumerable<Link> links, CliqueQuery query, CancellationToken cancellationToken = default) =>
        FindAsync(links.ToAsyncEnumerable(), query, cancellationToken);

    /// <inheritdoc cref="FindAsync(IEnumerable{Link}, CliqueQuery, CancellationToken)"/>
    public static IAsyncEnumerable<Clique> FindAsync(
        IAsyncEnumerable<Link> links, CliqueQuery query, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(links);
        return SearchAsync(query, FindAllAsync, cancellationToken);

        async Task FindAllAsync(Query resolved, NodeNames names, ICliqueSink sink, CancellationToken cancel)
        {
            var slicer = new Slicer(resolved);
            using var spool = new LinkSpool();
            await foreach (LinkBatch batch in LinkBatching.FullBatchesAsync(links, names, cancel).ConfigureAwait(false))
            {
                slicer.Check(batch);
                spool.Add(batch);
            }

            spool.Seal(0, Environment.ProcessorCount, cancel);
            LocalSweep.Run(resolved, slicer.Slices(spool.Read()), sink, Environment.ProcessorCount, null, cancel);
        }
    }

    /// <summary>Follows an endless stream, and yields each maximal clique as soon as the stream has passed its end.</summary>
    /// <param name="links">In time order, give or take <paramref name="lateness"/>. Their end yields what is still open.</param>
    /// <param name="query">What to find.</param>
    /// <param name="lateness">How far behind the newest link another may be. A later one ends the search with an error.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public static IAsyncEnumerable<Clique> FollowAsync(
        IAsyncEnumerable<Link> links, CliqueQuery query, long lateness = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(links);
        return SearchAsync(query, FollowAllAsync, cancellationToken);

        async Task FollowAllAsync(Query resolved, NodeNames names, ICliqueSink sink, CancellationToken cancel)
        {
            var sweep = new LiveSweep([resolved], lateness, dropLate: false, sink, Environment.ProcessorCount, cancel);
            await foreach (LinkBatch batch in LinkBatching.BatchesAsync(links, names, cancel).ConfigureAwait(false))
            {
                sweep.Add(batch);
            }

            sweep.Finish();
        }
    }

    private static async IAsyncEnumerable<Clique> SearchAsync(
        CliqueQuery query,
        Func<Query, NodeNames, ICliqueSink, CancellationToken, Task> search,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        ArgumentNullException.ThrowIfNull(query);
        var names = new NodeNames();
        Query resolved = query.ToQuery(names);
        IAsyncEnumerable<Clique> cliques = CliqueChannel.ReadAsync(names, (sink, stop) => search(resolved, names, sink, stop), cancel);
        await foreach (Clique clique in cliques.ConfigureAwait(false))
        {
            yield return clique;
        }
    }
}
