using DistributedCliques.Tests.Jobs;
using Xunit;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Tests.Faults;

/// <summary>The faults of docs/faults.md, with real processes. Those marked slow run when CLIQUES_SLOW_TESTS is set.</summary>
public sealed class FaultTests(FaultTraces traces) : IClassFixture<FaultTraces>, IDisposable
{
    private readonly ProcessCluster _cluster = new();

    private FaultTrace[] Both => [traces.Sweep, traces.Worklist];

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public Task Jobs_WorkerKilled_AreExact() => MidJobAsync(async () =>
    {
        await _cluster.KillAsync(_cluster.Workers[0]);
        await _cluster.Coordinator.WaitForErrorAsync("lost work");
    });

    [Fact]
    public Task Jobs_CoordinatorKilled_ResumeAndAreExact() => MidJobAsync(async () =>
    {
        await _cluster.KillAsync(_cluster.Coordinator);
        await _cluster.StartCoordinatorAsync();
        await _cluster.Coordinator.WaitForErrorAsync("resumes with");
    });

    [Fact]
    public async Task Jobs_WorkerTerminated_DrainsAndAreExact()
    {
        await SlowMidJobAsync(async () =>
        {
            _cluster.Workers[0].Signal("TERM");
            ProgramResult drained = (await _cluster.Workers[0].WaitForExitAsync()).Succeeded();
            Assert.Matches("Draining [1-9]", drained.Errors);
        });

        // A worklist that outlasts the drain does lose its work.
        V1.Job sweep = (await _cluster.UntilJobsAsync(_ => true)).Single(job => job.Spec.Worklist is null);
        Assert.DoesNotContain($"{sweep.Id} lost work", _cluster.Coordinator.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public Task Jobs_AllWorkersKilled_WaitAndAreExact() => SlowMidJobAsync(async () =>
    {
        await _cluster.KillAsync([.. _cluster.Workers]);
        await _cluster.UntilJobsAsync(jobs => jobs.All(job => job.State == V1.JobState.Waiting));
        await _cluster.AddWorkerAsync();
    });

    [Fact]
    public Task Jobs_WholeClusterRestartedOverAStaleTable_AreExact() => SlowMidJobAsync(async () =>
    {
        await _cluster.KillAsync([_cluster.Coordinator, .. _cluster.Workers]);
        await Task.WhenAll(_cluster.StartCoordinatorAsync(), _cluster.AddWorkerAsync(), _cluster.AddWorkerAsync());
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task Jobs_WorkerFrozen_AreExactAndItComesBack(bool untilVotedDead) => SlowMidJobAsync(async () =>
    {
        RunningProgram frozen = _cluster.Workers[0];
        frozen.Signal("STOP");
        await _cluster.Coordinator.WaitForErrorAsync("lost work");
        await Task.Delay(TimeSpan.FromSeconds(untilVotedDead ? 60 : 0), JobCalls.Cancel);
        frozen.Signal("CONT");
        await (untilVotedDead ? frozen.WaitForErrorAsync("Joining the cluster anew") : Task.CompletedTask);
        await _cluster.UntilWorkersAsync(2);
    });

    [Fact]
    public Task Jobs_RedisRestartedEmpty_AreExactAndWorkersCanJoin() => SlowMidJobAsync(async () =>
    {
        await _cluster.KillAsync(_cluster.Redis);
        await _cluster.StartRedisAsync("--port", $"{_cluster.RedisPort}");
        await _cluster.Coordinator.WaitForErrorAsync("Joining the cluster anew");
        await _cluster.AddWorkerAsync();
        await _cluster.UntilWorkersAsync(3);
    });

    [Fact]
    public async Task Submit_ClientKilledMidUpload_LeavesNoJobAndARetrySucceeds()
    {
        Slow();
        await _cluster.StartAsync(workers: 1);
        string huge = _cluster.Folder.PathOf("huge");
        File.WriteAllLines(huge, Enumerable.Range(0, 8_000_000).Select(time => $"{time} {time % 9973} {10_000 + (time % 7919)}"));
        RunningProgram client = _cluster.StartClient("submit", "--delta", "0", "--idempotency-key", "k", huge);
        await _cluster.UntilJobsAsync(jobs => jobs is [{ State: V1.JobState.Receiving, Links: > 0 }]);
        await _cluster.KillAsync(client);
        await _cluster.UntilJobsAsync(jobs => jobs.Count == 0);
        Assert.Empty(Directory.GetDirectories(_cluster.Folder.PathOf("data/jobs")));
        traces.Sweep.AssertAnswered(await _cluster.ClientAsync([.. traces.Sweep.Submit, "--idempotency-key", "k"]));
    }

    [Fact]
    public async Task Results_ClientKilledMidDownload_GoOnFromItsCursor()
    {
        Slow();
        await _cluster.StartAsync(workers: 1);
        foreach (FaultTrace trace in Both)
        {
            string job = await DetachAsync(trace);
            RunningProgram reader = _cluster.StartClient("results", job);
            await Eventually.HoldsAsync(() => reader.Output.Length > 1000);
            await _cluster.KillAsync(reader);
            string[] had = reader.Output.Split('\n')[1..^1];
            trace.AssertAnswered(
                [.. had, .. (await _cluster.ClientAsync("results", job, "--from", $"{had.Length}")).Succeeded().Lines]);
        }
    }

    [Fact]
    public async Task Results_ReaderStalledForMinutes_HoldUpNothingAndAreExact()
    {
        Slow();
        await _cluster.StartAsync(workers: 1);
        RunningProgram[] readers = [.. Both.Select(trace => _cluster.StartClient(trace.Submit))];
        await Task.WhenAll(readers.Select(async reader =>
        {
            await Eventually.HoldsAsync(() => reader.Output.Length > 1000);
            reader.Signal("STOP");
        }));
        await _cluster.UntilJobsAsync(jobs => jobs.Count(job => job.State == V1.JobState.Succeeded) == 2);
        await Task.Delay(TimeSpan.FromMinutes(3), JobCalls.Cancel);
        Array.ForEach(readers, reader => reader.Signal("CONT"));
        await AssertAnsweredAsync(readers);
    }

    [Fact]
    public async Task Results_DiskFullOrFileCorrupt_FailClearlyAndWriteNoOutputFile()
    {
        Slow();
        await _cluster.StartAsync(workers: 0);
        string[] full = await Task.WhenAll(Both.Select(DetachAsync)), corrupt = await Task.WhenAll(Both.Select(DetachAsync));
        Array.ForEach(full, job => File.CreateSymbolicLink(_cluster.ResultFileOf(job), "/dev/full"));
        await _cluster.AddWorkerAsync();
        await _cluster.UntilJobsAsync(jobs => jobs.All(job => job.State is V1.JobState.Succeeded or V1.JobState.Failed));
        Array.ForEach(corrupt, job => Folders.Flip(_cluster.ResultFileOf(job), 0.5));
        foreach (string job in full.Concat(corrupt))
        {
            ProgramResult failed = await _cluster.ClientAsync("results", job, "--output", _cluster.Folder.PathOf("out.txt"));
            Assert.Equal(1, failed.ExitCode);
            Assert.Contains(full.Contains(job) ? "disk is full" : "is damaged", failed.Errors, StringComparison.Ordinal);
            Assert.False(File.Exists(_cluster.Folder.PathOf("out.txt")));
        }
    }

    private static void Slow() =>
        Assert.SkipWhen(
            string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CLIQUES_SLOW_TESTS")), "slow; set CLIQUES_SLOW_TESTS=1");

    private Task SlowMidJobAsync(Func<Task> fault)
    {
        Slow();
        return MidJobAsync(fault);
    }

    /// <summary>Strikes while a job of each algorithm has delivered part of its result to a client that stays attached.</summary>
    private async Task MidJobAsync(Func<Task> fault)
    {
        // The workers come last, so that both jobs start at the same moment, on the worker that is ready first.
        await _cluster.StartAsync(workers: 0);
        RunningProgram[] clients = [.. Both.Select(trace => _cluster.StartClient(trace.Submit))];
        await _cluster.UntilJobsAsync(jobs => jobs.Count(job => job.State == V1.JobState.Waiting) == 2);
        int[] ports = [Loopback.FreePort(), Loopback.FreePort()];
        _cluster.Workers.AddRange(ports.Select(port => _cluster.StartWorker("--silo-port", $"{port}")));
        List<V1.Job> struck = await _cluster.UntilJobsAsync(jobs => jobs.Count(job => job.Cliques > 0) == 2);
        Assert.All(struck, job => Assert.Equal(V1.JobState.Running, job.State));
        if (!_cluster.Coordinator.Errors.Split(" is ready")[0].EndsWith($":{ports[0]}", StringComparison.Ordinal))
        {
            _cluster.Workers.Reverse();
        }

        await fault();
        await AssertAnsweredAsync(clients);
    }

    private async Task AssertAnsweredAsync(RunningProgram[] clients)
    {
        foreach ((FaultTrace trace, RunningProgram client) in Both.Zip(clients))
        {
            trace.AssertAnswered(await client.WaitForExitAsync());
        }
    }

    private async Task<string> DetachAsync(FaultTrace trace) =>
        (await _cluster.ClientAsync([.. trace.Submit, "--detach"])).Succeeded().Output.Trim();
}
