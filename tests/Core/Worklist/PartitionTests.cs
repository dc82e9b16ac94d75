using DistributedCliques.Worklist;
using Xunit;

namespace DistributedCliques.Tests.Worklist;

public sealed class PartitionTests
{
    [Fact]
    public void Search_BatchesDelayedReorderedAndRepeated_FindsEachCliqueOnceWithTheSameMemo()
    {
        int seed = 0;
        RandomStreams.Small.ForEach(200, stream =>
        {
            var query = new Query { Delta = stream.Delta };
            LinkIndex index = Indexes.Of(stream.Links, query);
            var one = new SimulatedCluster(index, SearchOrder.DepthFirst, partitions: 1, seed++);
            var many = new SimulatedCluster(index, SearchOrder.BreadthFirst, partitions: 5, seed++);
            string[] expected = BruteForce.MaximalCliques(stream.Links, query);

            Assert.Equal(expected, one.Run(maxBatch: 3).Sorted);
            Assert.Equal(expected, many.Run(maxBatch: 8).Sorted);
            Assert.Equal(one.Partitions[0].Configurations, many.Partitions.Sum(partition => partition.Configurations));
        });
    }

    [Theory]
    [InlineData(60, 14_663, 491_859)]
    [InlineData(10_800, 7_415, 1_063_774)]
    public void Search_PapersTraceOnManyPartitions_SpreadsTheMemoEvenly(long delta, int cliques, long configurations)
    {
        LinkIndex index = Indexes.Of(SharedTraces.Thiers(), new Query { Delta = delta });
        var cluster = new SimulatedCluster(index, SearchOrder.DepthFirst, partitions: 24, seed: 1);

        Assert.Equal(cliques, cluster.Run(maxBatch: 2000).Found);
        Assert.Equal(configurations, cluster.Partitions.Sum(partition => partition.Configurations));
        Assert.All(cluster.Partitions, partition => Assert.InRange(partition.Configurations * 24.0 / configurations, 0.95, 1.05));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Take_EntriesOverManyPages_FollowsTheOrder(bool depthFirst)
    {
        var partition = new Partition(depthFirst ? SearchOrder.DepthFirst : SearchOrder.BreadthFirst);
        long[] times = [.. Enumerable.Range(-10_000, 20_000).Select(time => (long)time)];
        Assert.Equal(times.Length, partition.Admit(TrivialCliques(times)));
        Assert.Equal(0, partition.Admit(TrivialCliques(times)));
        long bytesWhenFull = partition.Bytes;

        List<long> taken = [];
        for (var batch = new ConfigurationBatch(); partition.Take(777, batch);)
        {
            taken.AddRange(Enumerable.Range(0, batch.Count).Select(i => batch[i].Unpack([]).Begin));
        }

        Assert.Equal(depthFirst ? Enumerable.Reverse(times) : times, taken);
        Assert.Equal((times.Length, 0), (partition.Configurations, partition.Pending));
        Assert.InRange(partition.Bytes, 1, bytesWhenFull - 1);
    }

    [Fact]
    public void Take_TwoHubsThatShareTheirLeaves_KeepsEachExpansionSmall()
    {
        const int leaves = 20_000;
        IEnumerable<NumberedLink> links = Enumerable.Range(2, leaves)
            .SelectMany(leaf => new NumberedLink[] { new(0, 0, leaf), new(0, 1, leaf) })
            .Append(new(0, 0, 1));
        LinkIndex index = Indexes.Of(links, new Query { Delta = 1 });
        var expander = new WorklistExpander(index, ConfigurationLimit.Of());
        var expansion = new Expansion(partitions: 1);
        var partition = new Partition(SearchOrder.BreadthFirst);
        var taken = new ConfigurationBatch();
        expander.Seed(0, 1, expansion);

        partition.Admit(expansion.Children[0]);
        partition.Take(1, taken);
        expansion.Clear();
        expander.Expand(taken, expansion);
        partition.Admit(expansion.Children[0]);
        partition.Take(int.MaxValue, taken);

        Assert.Equal(leaves + 2, expansion.Children[0].Count);
        Assert.InRange(expansion.Children[0].ByteCount, leaves, 16 * leaves);
        Assert.InRange(taken.Count, 1, 10);
    }

    [Fact]
    public void Pack_ExtremeTimesAndALongKey_RoundTripsThroughBytes()
    {
        int[] nodes = [.. Enumerable.Range(0, 200).Select(i => i * 10_000_000)];
        var interval = new TimeInterval(long.MinValue + 1, long.MaxValue - 1);
        var batch = new ConfigurationBatch();
        byte[] buffer = new byte[Configuration.MaxLength(nodes.Length, 2)];
        batch.Add(Configuration.Pack(buffer, nodes, interval.Begin, interval.End, Candidates.Among([5, 300])));

        ConfigurationBatch twice = ConfigurationBatch.FromBytes([.. batch.ToBytes(), .. batch.ToBytes()]);

        List<int> read = [];
        Assert.Equal(interval, twice[1].Unpack(read));
        Assert.Equal(nodes, read);
        Assert.True(twice[1].TryUnpackCandidates(read));
        Assert.Equal([5, 300], read);
    }

    [Fact]
    public void StableHash_SameCliqueWithOtherCandidates_IsThePinnedValue()
    {
        byte[] buffer = new byte[Configuration.MaxLength(3, 1)];

        Assert.Equal(0xC8B2809D845B713CUL, Configuration.Pack(buffer, [0, 1, 2], 2, 7, Candidates.AtMost(9)).StableHash);
        Assert.Equal(0xC8B2809D845B713CUL, Configuration.Pack(buffer, [0, 1, 2], 2, 7, Candidates.Among([4])).StableHash);
    }

    private static ConfigurationBatch TrivialCliques(long[] times)
    {
        var batch = new ConfigurationBatch();
        byte[] buffer = new byte[Configuration.MaxLength(2, 0)];
        foreach (long time in times)
        {
            batch.Add(Configuration.Pack(buffer, [0, 1], time, time, Candidates.AtMost(0)));
        }

        return batch;
    }
}
