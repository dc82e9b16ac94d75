using CsCheck;
using DistributedCliques.Links;
using Xunit;

namespace DistributedCliques.Tests.Core.Links;

public sealed class LinkSpoolTests
{
    [Fact]
    public void Read_AnyOrderInMemoryOrOnDisk_GivesEveryLinkInTimeOrder() =>
        Gen.Select(Gen.Int, Gen.Int[1, 300], Gen.OneOf(0, 40, 1L << 40), Gen.OneOf(0, 2000, long.MaxValue), Gen.OneOf(64, 600, 1 << 20))
            .ForEach(120, sample =>
            {
                (int seed, int chunk, long disorder, long memory, int group) = sample;
                var random = new Random(seed);
                NumberedLink[] links = [.. RandomStreams.Uniform(seed, 50, 2000, 1 + random.NextInt64(1L << random.Next(60)))
                    .Select(link => link with { End = link.Begin + (seed % 2 == 0 && random.Next(200) == 0 ? 5 : 0) })
                    .OrderBy(link => link.Begin + random.NextInt64(disorder + 1))];
                using var spool = new LinkSpool(memoryLimit: memory) { GroupLinks = group };

                Parallel.ForEach(links.Chunk(chunk), part => spool.Add(NumberedLink.ToBatch(part)));
                spool.Seal(0, 3, CancellationToken.None);

                NumberedLink[] read = ReadAll(spool);
                Assert.Equal(links.Select(link => link.Begin).Order(), read.Select(link => link.Begin));
                Assert.Equal(
                    links.OrderBy(link => (link.Begin, link.End, link.U, link.V)),
                    read.OrderBy(link => (link.Begin, link.End, link.U, link.V)));
                Assert.Equal(read, ReadAll(spool));
                Assert.Equal(new TimeInterval(read[0].Begin, read.Max(link => link.End)), spool.Extent);
                Assert.Equal((2000, 50, memory < long.MaxValue), (spool.Count, spool.NodeCount, spool.BytesOnDisk > 0));
            });

    [Fact]
    public void Seal_BatchesOfDifferentScales_BringsThemToOne()
    {
        using var spool = new LinkSpool();
        spool.Add(NumberedLink.ToBatch([new(2, 0, 1), new(-1, 0, 1)]));
        spool.Add(NumberedLink.ToBatch([new(15, 17, 0, 1)]), decimals: 1);

        spool.Seal(2, 1, CancellationToken.None);

        Assert.Equal([new(-100, 0, 1), new(150, 170, 0, 1), new(200, 0, 1)], ReadAll(spool));
    }

    [Fact]
    public void Seal_ScaleThatOverflows_IsRefused()
    {
        using var spool = new LinkSpool();
        spool.Add(NumberedLink.ToBatch([new(long.MaxValue / 5, 0, 1)]));

        Assert.Contains("64 bits", Assert.Throws<InvalidInputException>(() => spool.Seal(1, 1, CancellationToken.None)).Message);
    }

    [Fact]
    public void Add_Spilling_LeavesNoFileToCleanUp()
    {
        using var folder = new TempFolder();
        using var spool = new LinkSpool(folder.Path, memoryLimit: 0);

        spool.Add(NumberedLink.ToBatch(NumberedLink.Figure1));

        Assert.NotEqual(0, spool.BytesOnDisk);
        Assert.Equal(OperatingSystem.IsWindows() ? 1 : 0, Directory.GetFiles(folder.Path).Length);
    }

    [Fact]
    public void Add_SpillingToAMissingFolder_NamesIt()
    {
        using var spool = new LinkSpool("no-such-folder", memoryLimit: 0);

        Assert.Contains(
            "temporary data in no-such-folder",
            Assert.Throws<IOException>(() => spool.Add(NumberedLink.ToBatch(NumberedLink.Figure1))).Message);
    }

    private static NumberedLink[] ReadAll(LinkSpool spool) =>
        [.. spool.Read().SelectMany(batch => Enumerable.Range(0, batch.Count)
            .Select(i => new NumberedLink(batch.Times[i], batch.Ends[i], batch.Sources[i], batch.Targets[i])))];
}
