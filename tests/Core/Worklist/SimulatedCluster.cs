using DistributedCliques.Worklist;

namespace DistributedCliques.Tests.Worklist;

/// <summary>Partitions joined by a network that carries bytes, and that delays, reorders and repeats them.</summary>
internal sealed class SimulatedCluster(LinkIndex index, SearchOrder order, int partitions, int seed)
{
    private readonly Random _random = new(seed);
    private readonly List<(int Owner, byte[] Bytes)> _inFlight = [];

    public Partition[] Partitions { get; } = [.. Enumerable.Range(0, partitions).Select(_ => new Partition(order))];

    public CollectedCliques Run(int maxBatch)
    {
        var cliques = new CollectedCliques();
        var expander = new WorklistExpander(index, ConfigurationLimit.Of());
        var expansion = new Expansion(partitions);
        var taken = new ConfigurationBatch();
        expander.Seed(0, index.LinkCount, expansion);
        Send(expansion);
        while (_inFlight.Count > 0 || Partitions.Any(partition => partition.Pending > 0))
        {
            if (_random.Next(partitions + 1) > 0)
            {
                DeliverAny();
            }
            else if (Partitions[_random.Next(partitions)].Take(_random.Next(1, maxBatch + 1), taken))
            {
                expander.Expand(ConfigurationBatch.FromBytes(taken.ToBytes()), expansion);
                cliques.Write(expansion.Cliques);
                Send(expansion);
            }
        }

        return cliques;
    }

    private void Send(Expansion expansion)
    {
        _inFlight.AddRange(expansion.Children.Select((batch, owner) => (owner, batch.ToBytes())));
        expansion.Clear();
    }

    private void DeliverAny()
    {
        if (_inFlight.Count == 0)
        {
            return;
        }

        int chosen = _random.Next(_inFlight.Count);
        Partitions[_inFlight[chosen].Owner].Admit(ConfigurationBatch.FromBytes(_inFlight[chosen].Bytes));
        if (_random.Next(4) > 0)
        {
            _inFlight.RemoveAt(chosen);
        }
    }
}
