using Grpc.Core;
using Xunit;
using static DistributedCliques.Tests.Service.PlainCalls;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Tests.Service;

public sealed class LimitTests
{
    [Fact]
    public async Task Calls_PastEachLimit_GetResourceExhaustedNamingIt()
    {
        await using CoordinatorProcess coordinator = await CoordinatorProcess.StartAsync(
            "--max-message-bytes", "16K", "--max-name-length", "8", "--max-name-memory", "4K", "--max-upload-bytes", "32K",
            "--max-result-bytes", "1K", "--max-jobs", "1");
        V1.Coordinator.CoordinatorClient rpc = coordinator.Rpc;
        var pair = new V1.Links { Nodes = { "12345678", "b" } };

        await RefusedAsync("--max-message-bytes", pair, Repeated(6000));
        await RefusedAsync("--max-name-length", new V1.Links { Nodes = { "1234567é" } });
        await RefusedAsync("--max-name-memory", new V1.Links { Nodes = { Enumerable.Range(0, 200).Select(i => $"n{i}") } });
        await RefusedAsync("--max-upload-bytes", [pair, .. Enumerable.Repeat(Repeated(2000), 5)]);
        await RefusedAsync("limit of 1024", pair, Repeated(2000));
        Assert.Equal(Figure1Cliques, (await rpc.ReadAsync((await rpc.SubmitAsync(Start(3), Figure1)).Id)).Lines().Sorted());

        using var occupant = rpc.Submit(cancellationToken: Cancel);
        await occupant.RequestStream.WriteAsync(new V1.SubmitRequest { Start = Start(3) }, Cancel);
        await coordinator.UntilJobsAsync(jobs => jobs.Exists(job => job.State == V1.JobState.Receiving));
        await FailsAsync(StatusCode.ResourceExhausted, "concurrent jobs", () => rpc.SubmitAsync(Start(3), Figure1));

        async Task RefusedAsync(string limit, params V1.Links[] links)
        {
            await FailsAsync(
                StatusCode.ResourceExhausted, limit, async () => await rpc.ReadAsync((await rpc.SubmitAsync(Start(0), links)).Id));
            await coordinator.UntilJobsAsync(jobs => jobs.TrueForAll(job => job.State == V1.JobState.Failed));
        }
    }

    private static V1.Links Repeated(int count) => new()
    {
        Times = { Enumerable.Range(0, count).Select(time => (long)time) },
        Sources = { Enumerable.Repeat(0u, count) },
        Targets = { Enumerable.Repeat(1u, count) },
    };
}
