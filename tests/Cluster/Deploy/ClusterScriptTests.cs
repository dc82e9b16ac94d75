using DistributedCliques.Tests.Service;
using Xunit;

namespace DistributedCliques.Tests.Deploy;

public sealed class ClusterScriptTests
{
    [Fact]
    public async Task Script_StartedAndStopped_RunsAJobOnItsWorkersAndLeavesNoProcess()
    {
        (await new ExternalProgram("redis-server").RunAsync(["--version"])).Succeeded();
        using var folder = new TempFolder();
        using var bin = new TempFolder();
        File.CreateSymbolicLink(bin.PathOf("cliques-coordinator"), Programs.Coordinator.Path);
        File.CreateSymbolicLink(bin.PathOf("cliques-worker"), Programs.Worker.Path);
        var ports = new Dictionary<string, string>
        {
            ["CLUSTER_PORT"] = $"{Loopback.FreePort()}",
            ["CLUSTER_REDIS_PORT"] = $"{Loopback.FreePort()}",
        };
        Task<ProgramResult> ScriptAsync(params string[] arguments) =>
            new ExternalProgram("bash").RunAsync(["deploy/cluster", .. arguments], environment: ports);

        string[] running;
        ProgramResult stopped;
        try
        {
            string url = Assert.Single((await ScriptAsync("start", bin.Path, folder.Path, "2")).Succeeded().Lines);
            ProgramResult again = await ScriptAsync("start", bin.Path, folder.Path);
            ProgramResult job = await Programs.Client.RunAsync(["submit", "--delta", "3", "samples/figure1.txt", "--server", url]);
            running = (await ScriptAsync("status", folder.Path)).Succeeded().Lines;

            Assert.Contains("already runs", again.Errors, StringComparison.Ordinal);
            Assert.Equal(PlainCalls.Figure1Cliques, job.Succeeded().Lines[1..].Sorted());
            Assert.Equal(["coordinator", "redis", "worker-1", "worker-2"], running.Select(line => line.Split(' ')[0]));
        }
        finally
        {
            stopped = await ScriptAsync("stop", folder.Path);
        }

        Assert.Equal("", stopped.Succeeded().Errors);
        Assert.Equal(1, (await ScriptAsync("status", folder.Path)).ExitCode);
        foreach (string line in running)
        {
            // Ended, whether or not the system has reaped it yet.
            Assert.Matches(
                "^Z?$", (await new ExternalProgram("ps").RunAsync(["-o", "state=", "-p", line.Split(' ')[^1]])).Output.Trim());
        }
    }
}
