using System.Runtime.ExceptionServices;
using DistributedCliques.Client.Input.Forms;
using DistributedCliques.Client.Input.Rows;
using DistributedCliques.Client.Input.Sources;
using DistributedCliques.Links;
using DistributedCliques.Sweep;

namespace DistributedCliques.Client.Input;

/// <summary>Parses one table into a spool on several threads.</summary>
/// <remarks>
/// Each thread takes the next chunk in turn and parses it alone. Reports reach the log in the order of their chunks, and
/// a failure only stops the taking of new ones, so the error shown is the first in the file whatever the timing.
/// </remarks>
/// <param name="reader">Stands at the first row.</param>
/// <param name="layout">How the rows are read.</param>
/// <param name="newParser">Called once on each thread.</param>
/// <param name="spool">Gets the links.</param>
/// <param name="log">Gets the reports.</param>
internal sealed class ParallelParse(ChunkReader reader, Layout layout, Func<ChunkParser> newParser, LinkSpool spool, ReadingLog log)
{
    // Before this many chunks, another thread and its buffers cost more than they save.
    private const int ChunksForOneThread = 3;

    private readonly Lock _taking = new();
    private readonly Lock _reporting = new();
    private readonly List<Thread> _helpers = [];
    private readonly Dictionary<int, Outcome> _early = [];
    private int _taken;
    private int _reported;
    private volatile bool _stopped;
    private Exception? _failure;

    /// <summary>Called before each chunk is read, by one thread at a time.</summary>
    public Action? OnProgress { get; init; }

    /// <summary>For a scale, the gap up to which a pair's links may be joined. Null leaves every link as it is.</summary>
    public Func<int, long>? JoiningGap { get; init; }

    public void Run(int threads, CancellationToken cancel)
    {
        Work(threads, cancel);
        lock (_taking)
        {
            // No helper is started after this.
            _stopped = true;
        }

        _helpers.ForEach(helper => helper.Join());
        if (_failure is not null)
        {
            ExceptionDispatchInfo.Throw(_failure);
        }
    }

    private void Work(int threads, CancellationToken cancel)
    {
        using var chunk = new Chunk();
        var joiner = new LinkJoiner();
        ChunkParser? parser = null;
        while (true)
        {
            int number = -1;
            try
            {
                if (!TryTake(chunk, threads, ref number, cancel))
                {
                    return;
                }

                parser ??= newParser();
                var report = new ChunkReport();
                foreach (LinkBatch links in parser.Parse(chunk, report))
                {
                    spool.Add(JoiningGap is null ? links : joiner.Join(links, JoiningGap(parser.Decimals)), parser.Decimals, links.Count);
                }

                Report(number, new Outcome(report, null));
            }
            catch (Exception failure)
            {
                Report(number, new Outcome(null, failure));
            }
        }
    }

    private bool TryTake(Chunk chunk, int threads, ref int number, CancellationToken cancel)
    {
        lock (_taking)
        {
            if (_stopped)
            {
                return false;
            }

            number = _taken++;
            bool isWhole = false;
            try
            {
                cancel.ThrowIfCancellationRequested();
                OnProgress?.Invoke();
                bool taken = reader.Next(chunk, layout.Splitter.Records);
                isWhole = chunk.Length > 0;
                if (isWhole && _taken >= ChunksForOneThread && _helpers.Count + 1 < threads && !reader.Ended)
                {
                    var helper = new Thread(() => Work(threads, cancel)) { IsBackground = true, Name = "input" };
                    helper.Start();
                    _helpers.Add(helper);
                }

                return taken;
            }
            finally
            {
                if (!isWhole)
                {
                    _stopped = true;
                }
            }
        }
    }

    private void Report(int number, Outcome outcome)
    {
        if (outcome.Report is null or { BadRow.IsFatal: true })
        {
            _stopped = true;
        }

        lock (_reporting)
        {
            _early[number] = outcome;
            for (; _failure is null && _early.Remove(_reported, out Outcome? next); _reported++)
            {
                try
                {
                    _failure = next.Failure;
                    log.Add(next.Report ?? new ChunkReport());
                }
                catch (InvalidInputException badRow)
                {
                    _failure = badRow;
                }
            }
        }
    }

    private sealed record Outcome(ChunkReport? Report, Exception? Failure);
}
