using DistributedCliques.Coordinator.Jobs;
using DistributedCliques.Worker.Hosting;
using DistributedCliques.Worker.Partitions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;

namespace DistributedCliques.Tests.Jobs;

/// <summary>A cluster in this process: a coordinator over a temporary data folder, and workers that can come and go.</summary>
internal sealed class TestSilos : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly InProcessTestCluster _cluster;
    private (int Threads, bool Coordinates) _next;
    private InProcessSiloHandle? _coordinator;

    public TestSilos(Func<JobOptions, JobOptions>? options = null)
    {
        Options = new JobOptions { DataFolder = _folder.PathOf("data"), SliceRuns = 64 };
        Options = options?.Invoke(Options) ?? Options;
        var builder = new InProcessTestClusterBuilder(0);
        builder.Options.InitializeClientOnDeploy = false;
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo((_, silo) =>
        {
            silo.ConfigureLogging(logging => logging.ClearProviders()).AddPartitions(_next.Threads);
            silo.Services.AddSingleton<IOutgoingGrainCallFilter>(new Filter(this));
            if (_next.Coordinates)
            {
                silo.Services.AddJobs(Options);
            }
        });
        _cluster = builder.Build();
    }

    public JobOptions Options { get; }

    public JobManager Jobs => _coordinator!.ServiceProvider.GetRequiredService<JobManager>();

    /// <summary>Stands between the silos: it is given each call that carries a parcel or a report, and must invoke it.</summary>
    public Func<IOutgoingGrainCallContext, Task>? Network { get; set; }

    /// <summary>How many partitions are open on all silos.</summary>
    public int OpenPartitions =>
        _cluster.GetActiveSilos().Sum(silo => silo.ServiceProvider.GetRequiredService<LocalWorker>().Partitions);

    /// <summary>Starts a coordinator with the first number of threads, and a worker with each of the others.</summary>
    public static async Task<TestSilos> StartAsync(int[] threads, Func<JobOptions, JobOptions>? options = null)
    {
        var silos = new TestSilos(options);
        await silos.StartCoordinatorAsync(threads[0]);
        foreach (int count in threads.Skip(1))
        {
            await silos.AddWorkerAsync(count);
        }

        await Eventually.HoldsAsync(() => silos.Jobs.Workers.Count == threads.Count(count => count > 0));
        return silos;
    }

    public async Task StartCoordinatorAsync(int threads)
    {
        _next = (threads, true);
        _coordinator = await _cluster.StartAdditionalSiloAsync();
    }

    public Task StopCoordinatorAsync() => _cluster.StopSiloAsync(_coordinator!);

    public Task<InProcessSiloHandle> AddWorkerAsync(int threads = 1)
    {
        _next = (threads, false);
        return _cluster.StartAdditionalSiloAsync();
    }

    public Task KillAsync(InProcessSiloHandle worker) => _cluster.KillSiloAsync(worker);

    public string PathOf(params string[] parts) => Path.Combine([Options.DataFolder, .. parts]);

    /// <summary>Holds back every report that comes once the condition holds, until the returned action is called.</summary>
    public Action StallWhen(Func<bool> condition)
    {
        var open = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Network = async call =>
        {
            await (call.MethodName == nameof(ISiloGrain.Report) && condition() ? open.Task : Task.CompletedTask);
            await call.Invoke();
        };
        return open.SetResult;
    }

    public async ValueTask DisposeAsync()
    {
        await _cluster.DisposeAsync();
        _folder.Dispose();
    }

    private sealed class Filter(TestSilos silos) : IOutgoingGrainCallFilter
    {
        public Task Invoke(IOutgoingGrainCallContext context) =>
            silos.Network is { } network && context.MethodName is nameof(ISiloGrain.Report) or nameof(IPartitionGrain.Deliver)
                ? network(context)
                : context.Invoke();
    }
}
