using DistributedCliques.Coordinator.Jobs.Search;
using DistributedCliques.Worker.Hosting;

namespace DistributedCliques.Coordinator.Jobs;

internal static class JobServices
{
    /// <summary>Makes the host a silo that keeps jobs and coordinates them, with a <see cref="JobManager"/> to call.</summary>
    public static void AddCliquesCoordinator(
        this IHostApplicationBuilder builder, SiloSettings silo, JobOptions jobs, Action<ISiloBuilder>? more = null)
    {
        builder.AddCliquesSilo(silo, more);
        builder.Services.AddJobs(jobs);
    }

    /// <summary>Goes after the silo's services, so that it starts after them and stops before.</summary>
    public static void AddJobs(this IServiceCollection services, JobOptions options)
    {
        services.AddSingleton(options).AddSingleton<WorkerRoster>().AddSingleton<Cluster>().AddSingleton<JobManager>();
        services.AddHostedService(provider => provider.GetRequiredService<WorkerRoster>());
        services.AddHostedService(provider => provider.GetRequiredService<JobManager>());
    }
}
