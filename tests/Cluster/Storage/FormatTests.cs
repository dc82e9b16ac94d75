using DistributedCliques.Tests.Jobs;
using Xunit;

namespace DistributedCliques.Tests.Storage;

public sealed class FormatTests
{
    private static readonly string Fixture = Path.Combine(SharedTraces.RepositoryRoot, "tests/Cluster/Storage/Fixtures/format-1");

    private readonly string _url = $"http://127.0.0.1:{Loopback.FreePort()}";

    /// <summary>
    /// The folder was left by a coordinator of release 1.0, killed while the live job had 45 of the trace's 60 links.
    /// </summary>
    [Fact]
    public async Task Start_OnAFolderOfFormat1_ServesAndResumesItsJobs()
    {
        using var data = new TempFolder();
        using RunningProgram coordinator = StartOnCopy("data", data);
        await coordinator.WaitForErrorAsync("Listening on");

        async Task AssertSameAsync(string local, string remote) => Assert.Equal(
            (await RunAsync(local)).Succeeded().Lines.Order(StringComparer.Ordinal),
            (await AskAsync(remote)).Succeeded().Lines.Order(StringComparer.Ordinal));

        const string live = "submit --delta 30 --gamma 2 --follow --lateness 5";
        await AssertSameAsync("submit --delta 10,30", "results d0f9a59e34af424c");
        await AssertSameAsync("submit --delta 30 --min-size 3 --containing bo", "results a803173521ed9c36");
        await AssertSameAsync(live, $"{live} --idempotency-key live");
        ProgramResult failed = await AskAsync("status 73d7c6fceda5a76d");
        Assert.Contains("more than 70 configurations", failed.Output, StringComparison.Ordinal);
        Assert.Contains("afb4b5db855a49d6 resumes with 12 cliques", coordinator.Errors, StringComparison.Ordinal);
        Assert.Equal(4, Directory.GetDirectories(data.PathOf("jobs")).Length);
    }

    /// <summary>
    /// All three jobs have Δ=5. Two live ones got <c>10 a b</c>, <c>20 b c</c> and <c>90 a c</c>: one then failed on a link at 30,
    /// and one was abandoned while no worker ran. The third waits with eight links that its client had joined into three.
    /// </summary>
    [Fact]
    public async Task Start_OnAFolderOfFormat1WithLateAbandonedAndJoinedInput_EndsEachJobAsItWould()
    {
        using var data = new TempFolder();
        using RunningProgram coordinator = StartOnCopy("late-abandoned-joined", data);
        await coordinator.WaitForErrorAsync("Listening on");

        ProgramResult late = await AskAsync("results 76a9a76127cd2bbb");
        ProgramResult abandoned = await AskAsync("results 9bd78dadb2476db6");
        ProgramResult joined = await AskAsync("results 86c38319e38f02d4");

        const string final = "# delta = 5\na,b 5,15\nb,c 15,25\n";
        const string cause = "a link at 30 came late, when the stream's clock stood at 90; allow for it with --lateness 60";
        Assert.Equal((2, final, 1, final), (late.ExitCode, late.Output, abandoned.ExitCode, abandoned.Output));
        Assert.Contains(cause, late.Errors, StringComparison.Ordinal);
        Assert.Contains(cause, (await AskAsync("status 76a9a76127cd2bbb")).Output, StringComparison.Ordinal);
        Assert.Contains("state: cancelled", (await AskAsync("status 9bd78dadb2476db6")).Lines);
        Assert.Equal(["# delta = 5", "b,c 7,19", "a,b,c 8,19", "a,c 8,20", "a,b 5,21"], joined.Succeeded().Lines);
        Assert.Contains("links: 8", (await AskAsync("status 86c38319e38f02d4")).Lines);
    }

    private static Task<ProgramResult> RunAsync(string command) =>
        Programs.Client.RunAsync(command.Split(' '), File.ReadAllText(Path.Combine(Fixture, "trace.txt")));

    private Task<ProgramResult> AskAsync(string command) => RunAsync($"{command} --server {_url}");

    private RunningProgram StartOnCopy(string folder, TempFolder data)
    {
        Folders.Copy(Path.Combine(Fixture, folder), data.Path);
        return Programs.Coordinator.Start(["--urls", _url, "--data", data.Path, "--retention", "36500d"]);
    }
}
