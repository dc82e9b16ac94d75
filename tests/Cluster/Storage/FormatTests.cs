using DistributedCliques.Tests.Jobs;
using Xunit;

namespace DistributedCliques.Tests.Storage;

public sealed class FormatTests
{
    /// <summary>
    /// The folder was left by a coordinator of release 1.0, killed while the live job had 45 of the trace's 60 links.
    /// </summary>
    [Fact]
    public async Task Start_OnAFolderOfFormat1_ServesAndResumesItsJobs()
    {
        string fixture = Path.Combine(SharedTraces.RepositoryRoot, "tests/Cluster/Storage/Fixtures/format-1");
        string url = $"http://127.0.0.1:{Loopback.FreePort()}";
        using var data = new TempFolder();
        Folders.Copy(Path.Combine(fixture, "data"), data.Path);
        using RunningProgram coordinator =
            Programs.Coordinator.Start(["--urls", url, "--data", data.Path, "--retention", "36500d"]);
        await coordinator.WaitForErrorAsync("Listening on");

        Task<ProgramResult> RunAsync(string command) =>
            Programs.Client.RunAsync(command.Split(' '), File.ReadAllText(Path.Combine(fixture, "trace.txt")));
        async Task AssertSameAsync(string local, string remote) => Assert.Equal(
            (await RunAsync(local)).Succeeded().Lines.Order(StringComparer.Ordinal),
            (await RunAsync($"{remote} --server {url}")).Succeeded().Lines.Order(StringComparer.Ordinal));

        const string live = "submit --delta 30 --gamma 2 --follow --lateness 5";
        await AssertSameAsync("submit --delta 10,30", "results d0f9a59e34af424c");
        await AssertSameAsync("submit --delta 30 --min-size 3 --containing bo", "results a803173521ed9c36");
        await AssertSameAsync(live, $"{live} --idempotency-key live");
        ProgramResult failed = await RunAsync($"status 73d7c6fceda5a76d --server {url}");
        Assert.Contains("more than 70 configurations", failed.Output, StringComparison.Ordinal);
        Assert.Contains("afb4b5db855a49d6 resumes with 12 cliques", coordinator.Errors, StringComparison.Ordinal);
        Assert.Equal(4, Directory.GetDirectories(data.PathOf("jobs")).Length);
    }
}
