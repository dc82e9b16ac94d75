using DistributedCliques.Remote;
using DistributedCliques.Remote.Calls;
using DistributedCliques.Tests.Jobs;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Tests.Faults;

/// <summary>Real processes on loopback: Redis, a coordinator that only coordinates, and workers of one thread.</summary>
internal sealed class ProcessCluster : IDisposable
{
    private readonly List<RunningProgram> _started = [];
    private readonly string _url = $"http://127.0.0.1:{Loopback.FreePort()}";
    private readonly Connection _connection;

    public ProcessCluster()
    {
        _connection = new Connection(new Uri(_url), new CliquesClientOptions());
        Environment = new() { ["CLIQUES_REDIS"] = $"127.0.0.1:{RedisPort}", ["CLIQUES_SERVER"] = _url };
    }

    public TempFolder Folder { get; } = new();

    public int RedisPort { get; } = Loopback.FreePort();

    /// <summary>What every process of the product is started with.</summary>
    public Dictionary<string, string> Environment { get; }

    public RunningProgram Redis { get; private set; } = null!;

    public RunningProgram Coordinator { get; private set; } = null!;

    public List<RunningProgram> Workers { get; } = [];

    public async Task StartAsync(int workers)
    {
        await StartRedisAsync("--port", $"{RedisPort}");
        await Task.WhenAll([StartCoordinatorAsync(), .. Enumerable.Range(0, workers).Select(_ => AddWorkerAsync())]);
        await UntilWorkersAsync(workers);
    }

    /// <summary>It keeps nothing on disk, so it comes back empty.</summary>
    public Task StartRedisAsync(params string[] options)
    {
        Redis = Keep(
            new ExternalProgram("redis-server").Start([.. options, "--bind", "127.0.0.1", "--save", "", "--dir", Folder.Path]));
        return Redis.WaitForOutputAsync("Ready to accept connections");
    }

    public Task StartCoordinatorAsync()
    {
        Coordinator =
            Keep(Programs.Coordinator.Start(["--urls", _url, "--data", Folder.PathOf("data"), "--threads", "0"], Environment));
        return Coordinator.WaitForErrorAsync("Listening on");
    }

    public RunningProgram StartWorker(params string[] options) =>
        Keep(Programs.Worker.Start(["--threads", "1", .. options], Environment));

    public Task AddWorkerAsync()
    {
        Workers.Add(StartWorker());
        return Workers[^1].WaitForErrorAsync("joined the cluster");
    }

    public RunningProgram StartClient(params string[] arguments) => Keep(Programs.Client.Start(arguments, Environment));

    public Task<ProgramResult> ClientAsync(params string[] arguments) => StartClient(arguments).WaitForExitAsync();

    public async Task KillAsync(params RunningProgram[] victims)
    {
        Array.ForEach(victims, victim => victim.Signal("KILL"));
        await Task.WhenAll(victims.Select(victim => victim.WaitForExitAsync()));
        Workers.RemoveAll(victims.Contains);
    }

    public Task<List<V1.Job>> UntilJobsAsync(Predicate<List<V1.Job>> holds) => UntilAsync(_connection.ListJobsAsync, holds);

    public Task UntilWorkersAsync(int count) => UntilAsync(_connection.ListWorkersAsync, listed => listed.Workers.Count == count);

    public string ResultFileOf(string job) => Folder.PathOf($"data/jobs/{job}/results-{0:D16}-{0:D16}.log");

    public void Dispose()
    {
        _connection.Dispose();
        _started.ForEach(program => program.Dispose());
        Folder.Dispose();
    }

    private async Task<T> UntilAsync<T>(Func<CancellationToken, Task<T>> ask, Predicate<T> holds)
    {
        using var patience = new CancellationTokenSource(Eventually.Patience);
        try
        {
            for (; ; await Task.Delay(20, patience.Token))
            {
                if (await ask(patience.Token) is { } answer && holds(answer))
                {
                    return answer;
                }
            }
        }
        catch (Exception failure) when (patience.IsCancellationRequested)
        {
            throw new TimeoutException(string.Join("\n--\n", _started.Select(program => program.Errors)), failure);
        }
    }

    private RunningProgram Keep(RunningProgram program)
    {
        _started.Add(program);
        return program;
    }
}
