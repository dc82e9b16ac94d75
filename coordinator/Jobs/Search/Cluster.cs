using DistributedCliques.Worker.Partitions;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>The coordinator's means of reaching the workers.</summary>
internal sealed record Cluster(WorkerRoster Roster, IGrainFactory Grains, OpenAttempts Attempts, ILocalSiloDetails Silo);
