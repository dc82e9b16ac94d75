using DistributedCliques.Remote.Calls;
using Grpc.Core;
using Xunit;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Tests.Service;

/// <summary>The calls as a program in another language would make them: from the contract alone, and unpacked.</summary>
internal static class PlainCalls
{
    public static readonly string[] Figure1Cliques = ["a,b 0,9", "a,b,c 2,7", "a,c 2,8", "b,c 1,7"];

    /// <summary>Not in time order.</summary>
    public static V1.Links Figure1 =>
        new() { Nodes = { "c", "a", "b" }, Times = { 6, 3, 4, 5 }, Sources = { 1, 1, 2, 1 }, Targets = { 2, 2, 0, 0 } };

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static DateTime Deadline => DateTime.UtcNow.AddMinutes(2);

    public static V1.Start Start(long delta, string key = "") =>
        new() { Spec = new V1.JobSpec { Deltas = { delta } }, IdempotencyKey = key };

    public static Task<V1.Job> SubmitAsync(this V1.Coordinator.CoordinatorClient rpc, V1.Start start, params V1.Links[] links) =>
        rpc.SendAsync(
            [new() { Start = start }, .. links.Select(each => new V1.SubmitRequest { Links = each }), new() { End = new() }]);

    public static async Task<V1.Job> SendAsync(this V1.Coordinator.CoordinatorClient rpc, V1.SubmitRequest[] requests)
    {
        using var call = rpc.Submit(deadline: Deadline);
        foreach (V1.SubmitRequest request in requests)
        {
            await call.RequestStream.TryWriteAsync(request);
        }

        await call.RequestStream.CompleteAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return await call;
    }

    public static async Task<List<V1.Results>> ReadAsync(this V1.Coordinator.CoordinatorClient rpc, string id, long cursor = 0)
    {
        using var call = rpc.ReadResults(new V1.ReadResultsRequest { JobId = id, Cursor = cursor }, deadline: Deadline);
        return await call.ResponseStream.ReadAllAsync().ToListAsync();
    }

    /// <summary>The cliques of one call's messages, in order, as lines like <c>a,b 0,9</c>.</summary>
    public static List<string> Lines(this IEnumerable<V1.Results> messages)
    {
        List<string> names = [], lines = [];
        foreach (V1.Results message in messages)
        {
            names.AddRange(message.Nodes);
            lines.AddRange(message.Cliques.Select(clique =>
                $"{string.Join(',', clique.Nodes.Select(node => names[(int)node]))} {clique.Begin},{clique.End}"));
        }

        return lines;
    }

    public static string[] Sorted(this IEnumerable<string> lines) => [.. lines.Order(StringComparer.Ordinal)];

    public static async Task FailsAsync(StatusCode status, string detail, Func<Task> call)
    {
        RpcException failure = await Assert.ThrowsAsync<RpcException>(call);
        Assert.True(status == failure.StatusCode, failure.Status.ToString());
        Assert.Contains(detail, failure.Status.Detail, StringComparison.Ordinal);
    }
}
