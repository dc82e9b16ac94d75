using System.Diagnostics;
using System.Runtime.CompilerServices;
using Xunit;

namespace DistributedCliques.Tests.Jobs;

internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static async Task HoldsAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string spelt = "")
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
        {
            Assert.True(waited.Elapsed < Patience, $"never true: {spelt}");
        }
    }
}
