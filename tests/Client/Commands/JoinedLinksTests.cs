using Xunit;

namespace DistributedCliques.Tests.Client.Commands;

/// <summary><c>submit</c> joins repeated links while it reads. <c>--follow</c> does not, so it gives the expected answer.</summary>
public sealed class JoinedLinksTests
{
    // Several chunks of three pairs that are linked every few ticks, with a decimal that first comes late.
    private static readonly string Rows = string.Concat(Enumerable.Range(0, 150_000).Select(
        row => $"{(2 * row) + (row % 7 / 3)}{(row < 90_000 ? "" : ".5")} {row % 11 % 3} {(row % 11 % 3) + 1}\n"));

    [Theory]
    [InlineData("--delta 7")]
    [InlineData("--delta 20,6.5")]
    [InlineData("--delta 7ms --time-unit ms")]
    [InlineData("--delta 6500ms")]
    [InlineData("--delta 14 --gamma 2")]
    [InlineData("--delta 60 --span 101,102")]
    public async Task Submit_RepeatedLinks_GivesTheCliquesAndTheCountOfAllLinks(string flags)
    {
        ProgramResult whole = await Submit.RunAsync(Rows, $"{flags} --columns t,u,v");
        ProgramResult followed = await Submit.RunAsync(Rows, $"{flags} --columns t,u,v --follow --lateness 3");

        Assert.NotEmpty(whole.Cliques());
        Assert.Equal(followed.Cliques(), whole.Cliques());
        Assert.Contains("from 150,000 links among 4 nodes", whole.Errors);
    }
}
