using System.Buffers.Binary;
using System.Diagnostics;
using DistributedCliques.Coordinator.Storage;
using DistributedCliques.Links;
using DistributedCliques.Sweep;

namespace DistributedCliques.Coordinator.Jobs.Search;

/// <summary>Follows a live job's input log, and cuts a slice whenever there is new input and a worker to take it.</summary>
/// <remarks>Only durable input is searched, so a restart replays the same links and finds the same cliques.</remarks>
internal sealed class LiveRunner
{
    /// <summary>How many links of a backlog go into one cut.</summary>
    private const int LinksPerCut = 1 << 16;

    /// <summary>A cut copies and sends every live run, so a steady stream would otherwise keep all cores busy with small ones.</summary>
    private static readonly TimeSpan TimeBetweenCuts = TimeSpan.FromMilliseconds(10);

    private readonly Job _job;
    private readonly QueryWriter[] _writers;
    private readonly LiveSlicer[] _slicers;
    private readonly LinkBatch _links = new();
    private readonly LogPoint _start;

    private LiveRunner(Job job, JobOptions options)
    {
        (JobSpec spec, Checkpoint checkpoint) = (job.Spec, job.Record.Document.Checkpoint);
        (_job, _start) = (job, checkpoint.Input);
        _writers = [.. spec.Queries.Select((query, index) => new QueryWriter(job, index, query, options))];
        _slicers = [.. _writers.Select((writer, index) => checkpoint.Slicers.Count == 0
            ? new LiveSlicer(writer.Query, spec.Lateness, spec.DropLate, writer.ResumeFrom)
            : LiveSlicer.Restore(writer.Query, spec.Lateness, spec.DropLate, checkpoint.Slicers[index], writer.ResumeFrom))];
    }

    public static async Task RunAsync(Job job, JobContext context, CancellationToken cancel)
    {
        var runner = new LiveRunner(job, context.Options);
        long[] admitted = await SweepFeed.RunAsync(job, context, runner._writers, runner.Follow, cancel);
        job.Record.ChangeStatus(status => status with
        {
            Queries = [.. runner._writers.Select(writer => new QueryStats
            {
                Cliques = writer.Found,
                Seconds = (DateTimeOffset.UtcNow - status.Created).TotalSeconds,
                Partitions = admitted,
            })],
        });
    }

    private void Follow(SweepFeed feed)
    {
        RecordLog input = _job.Files.Input;
        using RecordReader reader = input.ReadFrom(_start);
        for (long saved = Stopwatch.GetTimestamp(), cut = 0; WaitForInput(reader, feed.Cancel);)
        {
            feed.WaitForIdleWorker();
            TimeSpan pause = TimeBetweenCuts - Stopwatch.GetElapsedTime(cut);
            if (pause > TimeSpan.Zero && input.Durable.Position - reader.At.Position < LinksPerCut)
            {
                Thread.Sleep(pause);
            }

            cut = Stopwatch.GetTimestamp();
            Exception? stop = null;
            (long end, long most) = (input.Durable.Offset, reader.At.Position + LinksPerCut);
            while (stop is null && reader.At.Offset < end && reader.At.Position < most)
            {
                stop = Take(reader.Read());
            }

            Feed(feed, slicer => slicer.Cut());
            if (stop is not null)
            {
                throw stop;
            }

            _job.Intake.Consumed(reader.At.Offset);
            if (Stopwatch.GetElapsedTime(saved) >= JobRunner.SavePeriod)
            {
                Checkpoint(feed, reader.At);
                saved = Stopwatch.GetTimestamp();
            }
        }

        Feed(feed, slicer => slicer.Finish());
    }

    /// <summary>False at the end of a sealed input.</summary>
    private bool WaitForInput(RecordReader reader, CancellationToken cancel)
    {
        while (true)
        {
            Task flushed = _job.Files.Input.Flushed.Next;
            bool isSealed = _job.Intake.Sealed.IsCompleted;
            if (reader.At.Offset < _job.Files.Input.Durable.Offset)
            {
                return true;
            }

            if (isSealed)
            {
                _job.Intake.Sealed.GetAwaiter().GetResult();
                return false;
            }

            Task.WaitAny([flushed, _job.Intake.Sealed], cancel);
        }
    }

    /// <summary>Returns why the job must stop here, if it must. What is final by then is still to be delivered.</summary>
    private Exception? Take(LogRecord record)
    {
        switch (record.Tag)
        {
            case JobFiles.AbandonTag:
                return new JobException(JobError.Cancelled, "the producer abandoned the job's input");
            case JobFiles.ClockTag:
                long time = BinaryPrimitives.ReadInt64LittleEndian(record.Payload.Span);
                Array.ForEach(_slicers, slicer => slicer.AdvanceTo(time));
                return null;
            default:
                LinkCodec.Unpack(record.Payload.Span, _links);
                return LiveSlicer.AddToEach(_slicers, _links);
        }
    }

    private void Feed(SweepFeed feed, Func<LiveSlicer, List<Slice>> cut)
    {
        for (int query = 0; query < _slicers.Length; query++)
        {
            foreach (Slice slice in cut(_slicers[query]).Where(_ => !_writers[query].IsSatisfied))
            {
                feed.Add(query, slice);
            }
        }

        long dropped = _slicers[0].DroppedLinks;
        if (dropped > _job.Record.Document.Status.DroppedLateLinks)
        {
            _job.Record.ChangeStatus(status => status with { DroppedLateLinks = dropped });
        }
    }

    private void Checkpoint(SweepFeed feed, LogPoint input)
    {
        byte[][] slicers = [.. _slicers.Select(slicer => slicer.Save())];
        feed.Then(() =>
        {
            if (_writers.All(writer => writer.IsLevel))
            {
                long[] found = [.. _writers.Select(writer => writer.Found)];
                _job.Record.Change(document => document with
                {
                    Checkpoint = new() { Results = _job.Files.Results.End, Found = found, Input = input, Slicers = slicers },
                });
            }
        });
    }
}
