using System.CommandLine;
using DistributedCliques.Client.Times;

namespace DistributedCliques.Client.Commands;

/// <summary>The flags that say which cliques are wanted: the model, and the filters.</summary>
internal sealed class QueryOptions
{
    private readonly Option<string> _delta = Flags.Text(
        "--delta", "D[,D...]", "Each pair is linked in every window this long: a number in the times' unit, or 90s, 15m, 1h, 2d");

    private readonly Option<string> _gamma = Flags.Text("--gamma", "N", "Ask for links at N or more distinct times in every window");
    private readonly Option<string> _span = Flags.Text("--span", "A,B", "Bound the stream, and so every clique, to this time range");
    private readonly Option<bool> _static = Flags.Switch("--static", "Ignore time: the maximal cliques of the graph of all links");
    private readonly Option<string> _minSize = Flags.Text("--min-size", "N", "Only cliques of at least N nodes");
    private readonly Option<string> _minDuration = Flags.Text("--min-duration", "D", "Only cliques that last at least this long");
    private readonly Option<string[]> _containing = new("--containing")
    {
        HelpName = "NODE",
        Description = "Only cliques that hold this node; repeat it for several",
    };

    private readonly Option<string> _limit = Flags.Text("--limit", "N", "Stop after N cliques, for each Δ");
    private readonly Option<string> _top = Flags.Text("--top", "K", "Only the K best cliques for each Δ, best first");
    private readonly Option<string> _by = Flags.Text("--by", "size|duration", "What --top ranks by [default: size]");

    public void AddTo(Command command) =>
        command.AddOptions(_delta, _gamma, _span, _static, _minSize, _minDuration, _containing, _limit, _top, _by);

    /// <exception cref="InvalidInputException">A value is out of range, or two cannot be combined.</exception>
    public QueryRequest Read(ParseResult parsed)
    {
        Ranking? ranking = parsed.Choice(_by, ("size", Ranking.Size), ("duration", Ranking.Duration));
        var request = new QueryRequest
        {
            Deltas = [.. (parsed.GetValue(_delta)?.Split(',') ?? []).Select(delta => TimeArgument.Length(_delta.Name, delta))],
            Gamma = (int?)parsed.Number(_gamma, 1, int.MaxValue) ?? 1,
            Span = parsed.Range(_span),
            Static = parsed.GetValue(_static),
            MinSize = (int?)parsed.Number(_minSize, 0, int.MaxValue) ?? 2,
            MinDuration = parsed.GetValue(_minDuration) is { } duration ? TimeArgument.Length(_minDuration.Name, duration) : null,
            Containing = parsed.GetValue(_containing) ?? [],
            Limit = parsed.Number(_limit, 1),
            Top = (int?)parsed.Number(_top, 1, int.MaxValue),
            RankBy = ranking ?? Ranking.Size,
        };

        Flags.Refuse(request.Static && request.Deltas.Count > 0, "--static cannot be combined with --delta: it ignores time");
        Flags.Refuse(request.Static && request.Gamma > 1, "--static cannot be combined with --gamma: it ignores time");
        Flags.Refuse(
            request.Top is not null && request.Limit is not null, "--top cannot be combined with --limit: it is a limit itself");
        Flags.Refuse(request.Top is null && ranking is not null, "--by needs --top K");
        Flags.Refuse(request.Containing.Contains(""), "--containing was empty; give the name of a node");
        return request;
    }
}
