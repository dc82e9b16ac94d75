using DistributedCliques.Client.Input;
using DistributedCliques.Client.Output;
using DistributedCliques.Client.Terminal;

namespace DistributedCliques.Client.Commands;

/// <summary>A whole trace, sealed, with one query for each Δ.</summary>
internal sealed record Submission(
    Trace Trace, IReadOnlyList<Query> Queries, int Threads, ResultWriter Results, RunStatistics Statistics)
{
    /// <summary>A bar for the search, which stays hidden while cliques are scrolling by.</summary>
    public Progress StartProgress(string activity) => Progress.Start(activity, visible: !Results.FillsTerminal);
}
