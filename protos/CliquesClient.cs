using System.Runtime.CompilerServices;
using DistributedCliques.Cliques;
using DistributedCliques.Links;
using DistributedCliques.Remote.Calls;
using DistributedCliques.Remote.Wire;

namespace DistributedCliques.Remote;

/// <summary>Finds maximal Δ-cliques on a cluster: <see cref="DeltaCliques"/>, through a coordinator.</summary>
/// <remarks>
/// Each enumeration is one job, which is deleted when the loop is left, by whatever way. A lost connection or a restart
/// of the coordinator is bridged without losing or repeating a clique. Bad links or options surface as
/// <see cref="InvalidInputException"/> and other failures as <see cref="CliquesServerException"/>, both from the
/// enumeration. One client serves many searches at once.
/// </remarks>
public sealed class CliquesClient : IDisposable
{
    private readonly Connection _connection;

    /// <summary>Makes no call yet.</summary>
    /// <param name="server">The coordinator, such as <c>http://127.0.0.1:5000</c>.</param>
    /// <param name="options">The token and the like, where needed.</param>
    /// <exception cref="InvalidInputException">The address or the token is malformed.</exception>
    public CliquesClient(Uri server, CliquesClientOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(server);
        _connection = new Connection(server, options ?? new CliquesClientOptions());
    }

    /// <summary>Reads all the links, in any order, uploads them, and yields their maximal cliques in order of end time.</summary>
    public IAsyncEnumerable<Clique> FindAsync(
        IEnumerable<Link> links, CliqueQuery query, CancellationToken cancellationToken = default) =>
        FindAsync(links.ToAsyncEnumerable(), query, cancellationToken);

    /// <inheritdoc cref="FindAsync(IEnumerable{Link}, CliqueQuery, CancellationToken)"/>
    public async IAsyncEnumerable<Clique> FindAsync(
        IAsyncEnumerable<Link> links, CliqueQuery query, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(links);
        var names = new NodeNames();
        V1.JobSpec spec = SpecOf(query, names);
        await _connection.ListWorkersAsync(cancellationToken).ConfigureAwait(false);
        V1.Job job;

        // Spooled, because a broken upload starts again and the caller's links may not.
        using (var spool = new LinkSpool())
        {
            await foreach (LinkBatch batch in LinkBatching.FullBatchesAsync(links, names, cancellationToken).ConfigureAwait(false))
            {
                spool.Add(batch);
            }

            spool.Seal(0, Environment.ProcessorCount, cancellationToken);
            job = await _connection.SubmitAsync(Upload.StartOf(spec), spool, names, null, cancellationToken).ConfigureAwait(false);
        }

        await foreach (Clique clique in ReadAsync(new Download(_connection, job.Id, names), cancellationToken).ConfigureAwait(false))
        {
            yield return clique;
        }
    }

    /// <summary>Follows an endless stream, and yields each maximal clique as soon as the stream has passed its end.</summary>
    /// <param name="links">In time order, give or take <paramref name="lateness"/>. Their end yields what is still open.</param>
    /// <param name="query">What to find.</param>
    /// <param name="lateness">How far behind the newest link another may be. A later one ends the search with an error.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    public async IAsyncEnumerable<Clique> FollowAsync(
        IAsyncEnumerable<Link> links,
        CliqueQuery query,
        long lateness = 0,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(links);
        var names = new NodeNames();
        V1.JobSpec spec = SpecOf(query, names);
        spec.Live = new V1.Live { Lateness = lateness };
        await _connection.ListWorkersAsync(cancellationToken).ConfigureAwait(false);
        var feed = new LiveFeed(_connection, Upload.StartOf(spec), names, stop => LinkBatching.BatchesAsync(links, names, stop));
        await foreach (Clique clique in ReadAsync(feed, cancellationToken).ConfigureAwait(false))
        {
            yield return clique;
        }
    }

    /// <summary>Closes the connection. Leave the loops first, so that their jobs are deleted.</summary>
    public void Dispose() => _connection.Dispose();

    private static V1.JobSpec SpecOf(CliqueQuery query, NodeNames names)
    {
        ArgumentNullException.ThrowIfNull(query);
        return Specs.From([query.ToQuery(names)], names);
    }

    private async IAsyncEnumerable<Clique> ReadAsync(ResultStream results, [EnumeratorCancellation] CancellationToken cancel)
    {
        try
        {
            var batch = new CliqueBatch();
            await foreach (PackedCliques packed in results.ReadAsync(cancel).ConfigureAwait(false))
            {
                packed.Decode(batch);
                for (int i = 0; i < batch.Count; i++)
                {
                    cancel.ThrowIfCancellationRequested();
                    yield return new Clique(batch, i, results.Names);
                }
            }
        }
        finally
        {
            if (results.JobId is { } id)
            {
                await Connection.TidyUpAsync(patience => _connection.DeleteJobAsync(id, patience)).ConfigureAwait(false);
            }
        }
    }
}
