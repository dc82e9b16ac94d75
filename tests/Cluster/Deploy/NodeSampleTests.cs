using DistributedCliques.Tests.Service;
using Xunit;

namespace DistributedCliques.Tests.Deploy;

[Collection(typeof(SharedCoordinator))]
public sealed class NodeSampleTests(CoordinatorProcess coordinator)
{
    [Fact]
    public async Task Sample_SeveralMessagesOfLinks_PrintsWhatTheClientPrints()
    {
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(SharedTraces.RepositoryRoot, "samples", "node", "node_modules")),
            "needs `npm ci` in samples/node");

        // Times past 2^53, which a JavaScript number would round.
        using var folder = new TempFolder();
        string trace = folder.Write("trace.txt", string.Concat(
            RandomStreams.Uniform(seed: 3, nodes: 30, links: 25_000, ticks: 20_000)
                .Select(link => $"{(1L << 55) + link.Begin} n{link.U} n{link.V}\n")));

        ProgramResult sample = await new ExternalProgram("node").RunAsync(["samples/node/cliques.js", coordinator.Url, "30", trace]);

        ProgramResult local = (await Programs.Client.RunAsync(["submit", "--delta", "30", trace])).Succeeded();
        Assert.Equal(local.Lines.Sorted(), sample.Succeeded().Lines.Sorted());
    }
}
