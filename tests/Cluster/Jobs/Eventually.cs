using System.Diagnostics;
using System.Runtime.CompilerServices;
using Xunit;

namespace DistributedCliques.Tests.Jobs;

internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static async Task HoldsAsync(
        Func<bool> condition, Func<Task>? meanwhile = null, [CallerArgumentExpression(nameof(condition))] string spelt = "")
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(meanwhile is null ? 10 : 100))
        {
            Assert.True(waited.Elapsed < Patience, $"never true: {spelt}");
            await (meanwhile?.Invoke() ?? Task.CompletedTask);
        }
    }
}
