using System.Threading.Channels;
using Xunit;

namespace DistributedCliques.Tests.Core;

public sealed class DeltaCliquesTests
{
    private static readonly Link[] Figure1 = [new(3, "a", "b"), new(4, "b", "c"), new(5, "a", "c"), new(6, "a", "b")];
    private static readonly CliqueQuery Delta3 = new() { Delta = 3 };
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task FindAsync_UnsortedWithSelfLoop_YieldsFigure1() =>
        Assert.Equal(
            ["a,b 0,9", "a,b,c 2,7", "a,c 2,8", "b,c 1,7"],
            await LinesAsync(DeltaCliques.FindAsync([new(1, "a", "a"), .. Figure1.Reverse()], Delta3, Cancel)));

    [Fact]
    public async Task FindAsync_DurationsAndFilter_AreHonoured() =>
        Assert.Equal(
            ["a,b 0,9"],
            await LinesAsync(DeltaCliques.FindAsync(
                [new(2, "c", "d"), new(0, "a", "b") { End = 9 }], new CliqueQuery { Containing = ["b"] }, Cancel)));

    [Theory]
    [InlineData(-1, "b", 0, "delta was -1")]
    [InlineData(0, "", 0, "lacks a node name")]
    [InlineData(0, "b", -1, "ends before it begins")]
    public async Task FindAsync_BadInput_NamesTheCause(long delta, string node, long end, string cause)
    {
        IAsyncEnumerable<Clique> cliques =
            DeltaCliques.FindAsync([new Link(0, "a", node) { End = end }], new CliqueQuery { Delta = delta }, Cancel);

        Assert.Contains(cause, (await Assert.ThrowsAsync<InvalidInputException>(() => LinesAsync(cliques))).Message);
    }

    [Fact]
    public async Task FindAsync_CancelledDuringAnEndlessSearch_Stops()
    {
        // A Moon–Moser graph with 3³⁰ maximal cliques.
        IEnumerable<Link> links =
            from u in Enumerable.Range(0, 90) from v in Enumerable.Range(0, u) where u / 3 != v / 3 select new Link(0, $"{u}", $"{v}");
        using var stop = new CancellationTokenSource();
        await using IAsyncEnumerator<Clique> cliques =
            DeltaCliques.FindAsync(links, new CliqueQuery(), stop.Token).GetAsyncEnumerator(Cancel);

        Assert.True(await cliques.MoveNextAsync().AsTask().WaitAsync(Patience, Cancel));
        Assert.Equal(30, cliques.Current.Nodes.Count);
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cliques.MoveNextAsync().AsTask());
    }

    [Fact]
    public async Task FollowAsync_OpenStream_YieldsWhatIsFinalAndReportsAFailingSource()
    {
        Channel<Link> links = Channel.CreateUnbounded<Link>();
        await using IAsyncEnumerator<Clique> cliques =
            DeltaCliques.FollowAsync(links.Reader.ReadAllAsync(Cancel), Delta3, 0, Cancel).GetAsyncEnumerator(Cancel);
        await links.Writer.WriteAsync(new(0, "a", "b"), Cancel);
        await links.Writer.WriteAsync(new(9, "b", "c"), Cancel);

        Assert.True(await cliques.MoveNextAsync().AsTask().WaitAsync(Patience, Cancel));
        Assert.Equal("a,b -3,3", cliques.Current.ToString());
        links.Writer.Complete(new IOException("the sensor broke"));

        await Assert.ThrowsAsync<IOException>(() => cliques.MoveNextAsync().AsTask().WaitAsync(Patience, Cancel));
    }

    private static async Task<string[]> LinesAsync(IAsyncEnumerable<Clique> cliques) =>
        await cliques.Select(clique => clique.ToString()).Order(StringComparer.Ordinal).ToArrayAsync(Cancel);
}
