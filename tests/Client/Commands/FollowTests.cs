using System.IO.Compression;
using Xunit;

namespace DistributedCliques.Tests.Client.Commands;

public sealed class FollowTests
{
    private const string OneLate = "10 a b\n20 a c\n12 b c\n30 a b\n";

    [Fact]
    public async Task Follow_InputStillOpen_WritesWhatIsFinalAndTheRestAtTheEnd()
    {
        using RunningProgram client = Submit.Start("--delta 3 --follow");

        await client.Input.WriteAsync(Submit.Figure1 + "100 x y\n");
        await client.WaitForOutputAsync("a,b 0,9\n");
        Assert.DoesNotContain("x,y", client.Output);
        client.Input.Close();

        Assert.Equal(["a,b 0,9", "a,b,c 2,7", "a,c 2,8", "b,c 1,7", "x,y 97,103"], (await client.WaitForExitAsync()).Cliques());
    }

    [Fact]
    public async Task Follow_SeveralDeltas_RepeatsAHeadingWheneverTheDeltaChanges()
    {
        using RunningProgram client = Submit.Start("--delta 1,2 --follow");

        await client.Input.WriteAsync("10 a b\n20 c d\n");
        await client.WaitForOutputAsync("a,b 8,12\n");
        client.Input.Close();

        Assert.Equal(
            ["# delta = 1", "a,b 9,11", "# delta = 2", "a,b 8,12", "# delta = 1", "c,d 19,21", "# delta = 2", "c,d 18,22"],
            (await client.WaitForExitAsync()).Succeeded().Lines);
    }

    [Fact]
    public async Task Follow_DoubtfulReading_IsNotedOnceWhileTheInputIsOpen()
    {
        using RunningProgram client = Submit.Start("--delta 1m --follow");

        await client.Input.WriteAsync("10 a b\n");
        await client.WaitForErrorAsync("taken as seconds");
        client.Input.Close();

        Assert.Equal(2, (await client.WaitForExitAsync()).Succeeded().Errors.Split("taken as seconds").Length);
    }

    [Fact]
    public async Task Follow_LimitReached_EndsWithoutWaitingForTheInput()
    {
        using RunningProgram client = Submit.Start("--delta 1 --follow --limit 1");

        await client.Input.WriteAsync("10 a b\n20 c d\n30 e f\n");

        Assert.Equal(["a,b 9,11"], (await client.WaitForExitAsync()).Cliques());
    }

    [Fact]
    public async Task Follow_CompressedFile_IsReadableWhileItGrows()
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("live.txt.gz");
        using RunningProgram client = Submit.Start("--delta 1 --follow --drop-late --output", path);

        // The note on the late link comes after the cliques that the same links have closed.
        await client.Input.WriteAsync("10 a b\n20 c d\n0 e f\n");
        await client.WaitForErrorAsync("1 late link");

        using var soFar = new StreamReader(new GZipStream(
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), CompressionMode.Decompress));
        Assert.Equal(("# delta = 1", "a,b 9,11"), (soFar.ReadLine(), soFar.ReadLine()));
    }

    [Fact]
    public async Task Follow_LateLink_StopsWithExitCode2()
    {
        ProgramResult result = await Submit.RunAsync(OneLate, "--delta 1 --follow --lateness 7");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("--lateness 8", result.Errors);
    }

    [Fact]
    public async Task Follow_LinkWithinTheLateness_IsKept() =>
        Assert.Contains("b,c 11,13", (await Submit.RunAsync(OneLate, "--delta 1 --follow --lateness 8")).Cliques());

    [Fact]
    public async Task Follow_DropLate_CountsTheLinkAndGoesOn()
    {
        ProgramResult result = await Submit.RunAsync(OneLate, "--delta 1 --follow --drop-late");

        Assert.Equal(["a,b 29,31", "a,b 9,11", "a,c 19,21"], result.Cliques());
        Assert.EndsWith("; 1 late link dropped\n", result.Errors);
    }
}
