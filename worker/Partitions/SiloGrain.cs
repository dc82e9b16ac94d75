using System.Collections.Concurrent;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace DistributedCliques.Worker.Partitions;

/// <summary>A silo's front desk. Every silo describes itself; a coordinator also answers for its attempts.</summary>
internal interface ISiloGrain : IGrainWithStringKey
{
    Task<WorkerInfo> Describe();

    /// <summary>Returns once the report is accounted for: see <see cref="IAttempt.ReportAsync"/>.</summary>
    Task<long?> Report(Guid attempt, StepReport report);

    /// <summary>Null when the attempt is over.</summary>
    Task<Piece?> Fetch(Guid attempt, long number, int offset);

    /// <summary>Ends the job, since trying again would fail again.</summary>
    Task Fail(Guid attempt, bool pastLimit, string message);
}

/// <summary>The coordinator's side of an attempt.</summary>
internal interface IAttempt
{
    /// <summary>Returns the first input that is still needed, or null when the attempt is over.</summary>
    Task<long?> ReportAsync(StepReport report);

    Piece? Fetch(long number, int offset);

    void Fail(bool pastLimit, string message);
}

/// <summary>The attempts that this silo coordinates now. Messages for any other are turned away.</summary>
internal sealed class OpenAttempts : ConcurrentDictionary<Guid, IAttempt>;

[Pinned, GrainDirectory(Pinning.Directory), Reentrant]
internal sealed class SiloGrain(LocalWorker worker, OpenAttempts attempts) : Grain, ISiloGrain
{
    public Task<WorkerInfo> Describe() => Task.FromResult(worker.Describe());

    public Task<long?> Report(Guid attempt, StepReport report) =>
        attempts.TryGetValue(attempt, out IAttempt? open) ? open.ReportAsync(report) : Task.FromResult<long?>(null);

    // Packing a slice takes a while, and would hold up every report if it ran in this grain's turn.
    public Task<Piece?> Fetch(Guid attempt, long number, int offset) =>
        Task.Run(() => attempts.GetValueOrDefault(attempt)?.Fetch(number, offset));

    public Task Fail(Guid attempt, bool pastLimit, string message)
    {
        attempts.GetValueOrDefault(attempt)?.Fail(pastLimit, message);
        return Task.CompletedTask;
    }
}
