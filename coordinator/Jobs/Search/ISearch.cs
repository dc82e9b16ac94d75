using DistributedCliques.Worker.Partitions;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>
/// The coordinator's half of an algorithm. Called on the thread of its <see cref="ClusterRun"/>, except for
/// <see cref="Fetch"/>.
/// </summary>
internal interface ISearch
{
    SearchPlan Plan { get; }

    /// <summary>Whether a new attempt loses so little that it pays whenever a worker comes or wants to go.</summary>
    bool MovesFreely { get; }

    /// <summary>The lowest number that <see cref="Fetch"/> may still be asked for.</summary>
    long FirstNeeded { get; }

    /// <summary>Sends new, empty partitions all that is still to do.</summary>
    void Begin(Attempt attempt);

    /// <summary>Takes what a step of the current attempt found. Each step comes once.</summary>
    void Accept(Outcome[] outcomes, Ledger ledger);

    /// <param name="ledger">Null between attempts.</param>
    bool IsDone(Ledger? ledger);

    Piece? Fetch(long number, int offset);
}
