using DistributedCliques.Coordinator.Jobs;
using DistributedCliques.Links;
using Grpc.Core;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Coordinator.Service;

/// <summary>The calls of <c>cliques.proto</c>. <see cref="StatusInterceptor"/> turns what they throw into statuses.</summary>
internal sealed class CoordinatorService(JobManager jobs, CallLimits limits, IHostApplicationLifetime lifetime)
    : V1.Coordinator.CoordinatorBase
{
    public override async Task<V1.Job> Submit(IAsyncStreamReader<V1.SubmitRequest> requestStream, ServerCallContext context)
    {
        using CancellationTokenSource call = UntilCallOrServerEnds(context);
        if (!await requestStream.MoveNext(call.Token) || requestStream.Current.Start is not { } start)
        {
            throw new InvalidInputException("the first message must be `start`");
        }

        (Job job, bool existed) = await jobs.StartJobAsync(start, live: false, limits);
        if (!existed)
        {
            await ReceiveAsync(job, requestStream, call.Token);
        }

        return job.Describe();
    }

    public override async Task Follow(
        IAsyncStreamReader<V1.FollowRequest> requestStream,
        IServerStreamWriter<V1.FollowResponse> responseStream,
        ServerCallContext context)
    {
        using CancellationTokenSource call = UntilCallOrServerEnds(context);
        V1.FollowRequest first = await requestStream.MoveNext(call.Token) ? requestStream.Current : new V1.FollowRequest();
        JobRequests.CheckCursor(first.Cursor);
        Job job = first switch
        {
            { Start: { } start } => (await jobs.StartJobAsync(start, live: true, limits)).Job,
            { Resume: { } resume } => jobs.Get(resume.JobId),
            _ => throw new InvalidInputException("the first message must be `start` or `resume`"),
        };
        if (!job.Spec.Live)
        {
            throw new InvalidInputException($"job {job.Id} is not live; read it with ReadResults");
        }

        using var live = new LiveCall(job, responseStream, call.Token);
        await live.RunAsync(requestStream, new LinkDecoder(job.Names, limits), first.Cursor, first.Packed);
    }

    public override async Task ReadResults(
        V1.ReadResultsRequest request, IServerStreamWriter<V1.Results> responseStream, ServerCallContext context)
    {
        using CancellationTokenSource call = UntilCallOrServerEnds(context);
        JobRequests.CheckCursor(request.Cursor);
        Job job = jobs.Get(request.JobId);

        // Tells a reconnecting reader at once that it is back, however long the next clique takes.
        await responseStream.WriteAsync(new V1.Results { Cursor = request.Cursor }, call.Token);
        await foreach (V1.Results message in job.ReadMessagesAsync(request.Cursor, request.Packed, call.Token))
        {
            await responseStream.WriteAsync(message, call.Token);
        }

        await responseStream.WriteAsync(job.Completion(), call.Token);
    }

    public override Task<V1.Job> GetJob(V1.JobRequest request, ServerCallContext context) =>
        Task.FromResult(jobs.Get(request.JobId).Describe());

    public override async Task ListJobs(
        V1.ListJobsRequest request, IServerStreamWriter<V1.Job> responseStream, ServerCallContext context)
    {
        foreach (Job job in jobs.List())
        {
            await responseStream.WriteAsync(job.Describe(), context.CancellationToken);
        }
    }

    public override async Task<V1.Job> CancelJob(V1.JobRequest request, ServerCallContext context)
    {
        Job job = jobs.Get(request.JobId);
        await job.CancelAsync();
        return job.Describe();
    }

    public override async Task<V1.DeleteJobResponse> DeleteJob(V1.JobRequest request, ServerCallContext context)
    {
        await jobs.DeleteAsync(request.JobId);
        return new V1.DeleteJobResponse();
    }

    public override Task<V1.ListWorkersResponse> ListWorkers(V1.ListWorkersRequest request, ServerCallContext context) =>
        Task.FromResult(new V1.ListWorkersResponse
        {
            Workers =
            {
                jobs.Workers.Select(worker => new V1.Worker
                {
                    Address = worker.Address,
                    Host = worker.Host,
                    Threads = worker.Threads,
                    Draining = worker.Draining,
                    Steps = worker.Steps,
                }),
            },
        });

    private async Task ReceiveAsync(Job job, IAsyncStreamReader<V1.SubmitRequest> requests, CancellationToken cancel)
    {
        using JobInput input = job.OpenInput();
        var decoder = new LinkDecoder(job.Names, limits);
        long bytes = 0;
        while (await requests.MoveNext(cancel))
        {
            if (requests.Current.End is { JoinedLinks: long joined })
            {
                InputRules.Require(joined >= 0 && joined <= long.MaxValue - decoder.Received, $"joined_links was {joined}");
                if (joined > 0)
                {
                    await input.AppendAsync(new LinkBatch(0), decoder.Received + joined, cancel);
                }

                await input.SealAsync(cancel);
                return;
            }

            V1.Links message = requests.Current.Links ?? throw new InvalidInputException("after `start`, send only `links` and `end`");
            LinkBatch links = decoder.Decode(message);

            // A link counts as a byte at least, since a few packed bytes can stand for millions of equal ones.
            bytes += Math.Max(message.CalculateSize(), links.Count);
            if (bytes > limits.MaxUploadBytes)
            {
                throw new JobException(
                    JobError.Limit, $"the upload is larger than the coordinator's --max-upload-bytes of {limits.MaxUploadBytes}");
            }

            await input.AppendAsync(links, decoder.Received, cancel);
        }

        throw new InvalidInputException("the upload stopped without `end`, so it was discarded");
    }

    // Without this, a reader that follows a job would hold up a shutdown for as long as the host allows.
    private CancellationTokenSource UntilCallOrServerEnds(ServerCallContext context) =>
        CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
}
