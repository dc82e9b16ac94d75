using DistributedCliques.Client.Input;
using DistributedCliques.Client.Terminal;
using DistributedCliques.Client.Times;
using DistributedCliques.Links;

namespace DistributedCliques.Client.Commands;

/// <summary>The user's question as typed. It becomes queries once the input has shown what a tick and a node id are.</summary>
internal sealed record QueryRequest
{
    /// <summary>Empty when <c>--delta</c> was not given.</summary>
    public IReadOnlyList<TimeArgument> Deltas { get; init; } = [];

    public int Gamma { get; init; } = 1;

    public (TimeArgument Begin, TimeArgument End)? Span { get; init; }

    public bool Static { get; init; }

    public int MinSize { get; init; } = 2;

    public TimeArgument? MinDuration { get; init; }

    public IReadOnlyList<string> Containing { get; init; } = [];

    public long? Limit { get; init; }

    public int? Top { get; init; }

    public Ranking RankBy { get; init; }

    public bool CountOnly { get; init; }

    public bool Follow { get; init; }

    public TimeArgument? Lateness { get; init; }

    public bool DropLate { get; init; }

    /// <summary>Times from flags that are not part of the question.</summary>
    public IReadOnlyList<TimeArgument> OtherTimes { get; init; } = [];

    /// <summary>Every time that the user gave, all of which the axis must hold exactly.</summary>
    public IEnumerable<TimeArgument> Times =>
        Deltas.Concat(OtherTimes).Concat(new[] { Span?.Begin, Span?.End, MinDuration, Lateness }.OfType<TimeArgument>());

    /// <summary>Reads and seals a whole trace, with progress and the reading on standard error. The caller disposes it.</summary>
    public (Trace Trace, IReadOnlyList<Query> Queries) Load(InputSettings input, int threads, CancellationToken cancel)
    {
        var trace = Trace.ReadShowingProgress(input, threads, cancel);
        try
        {
            Messages.Note(trace.Statement);
            using (Progress.Start("sorting"))
            {
                trace.Seal(Times, threads, cancel);
            }

            foreach (string note in trace.Notes)
            {
                Messages.Note(note);
            }

            return (trace, Resolve(trace));
        }
        catch
        {
            trace.Dispose();
            throw;
        }
    }

    /// <summary>One query for each Δ, on a sealed trace.</summary>
    /// <exception cref="InvalidInputException">The question does not suit this trace.</exception>
    public IReadOnlyList<Query> Resolve(Trace trace)
    {
        int namesInTrace = trace.Names.TextCount;
        IReadOnlyList<Query> queries = Resolve(trace.Axis, trace.Names, trace.HasDurations);
        foreach (int stranger in queries[0].Containing.Where(node => node < 0 ? ~node >= namesInTrace : !HasLink(trace, node)))
        {
            Messages.Note($"note: no link has the node '{trace.Names.NameOf(stranger)}' that --containing asks for");
        }

        if (Static && (queries[0].Span ?? trace.Links.Extent) is { } extent)
        {
            queries = [queries[0].OverStaticGraph(extent)];
        }

        foreach (Query query in queries)
        {
            query.Validate();
            trace.RequireFits(query);
        }

        return queries;
    }

    /// <summary>One query for each Δ, on any stream.</summary>
    /// <exception cref="InvalidInputException">The question does not suit this stream.</exception>
    public IReadOnlyList<Query> Resolve(TimeAxis axis, NodeNames names, bool hasDurations)
    {
        Flags.Refuse(
            Deltas.Count == 0 && !hasDurations && !Static, "--delta is needed, as in --delta 60, unless links have durations");
        Flags.Refuse(Gamma > 1 && hasDurations, "--gamma counts instants, so it cannot be used on links with durations");
        long[] deltas = Deltas.Count == 0 ? [0] : [.. Deltas.Select(axis.Ticks)];
        Flags.Refuse(deltas.Length > 1 && deltas.Distinct().Count() < deltas.Length, "--delta has the same value twice");
        TimeInterval? span = Span is var (begin, end) ? new TimeInterval(axis.Ticks(begin), axis.Ticks(end)) : null;
        Flags.Refuse(span?.Begin > span?.End, $"--span {Span?.Begin.Text},{Span?.End.Text} ends before it begins");

        var query = new Query
        {
            Gamma = Gamma,
            Span = span,
            MinSize = MinSize,
            MinDuration = MinDuration is null ? 0 : axis.Ticks(MinDuration),
            Containing = [.. Containing.Distinct().Select(node => names.Intern(node))],
            Limit = Limit,
            Top = Top,
            RankBy = RankBy,

            // Ranking needs the cliques themselves.
            CountOnly = CountOnly && Top is null,
        };
        query.Validate();
        return Array.ConvertAll(deltas, delta => query with { Delta = delta });
    }

    // A number is its own id, so only the links can tell whether it occurs.
    private static bool HasLink(Trace trace, int node) =>
        trace.Links.Read().Any(links => links.Sources.Contains(node) || links.Targets.Contains(node));
}
