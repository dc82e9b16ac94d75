using System.Xml.Linq;
using Xunit;

namespace DistributedCliques.Tests.Report;

public sealed class DrawTests
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    [Fact]
    public async Task Draw_Figure1_IsThePictureInTheDocs()
    {
        ProgramResult result = await DrawAsync("--delta 3 samples/figure1.txt");

        Assert.Equal(["{a, b}, [0, 9]", "{b, c}, [1, 7]", "{a, b, c}, [2, 7]", "{a, c}, [2, 8]"], CliquesIn(result));
        Assert.Equal(File.ReadAllText(Path.Combine(SharedTraces.RepositoryRoot, "docs", "figure1.svg")), result.Output);
    }

    [Theory]
    [InlineData("--window 4.5,5.5", "{b, c}, [3, 5]|{a, c}, [4, 6]|{a, b}, [5, 7]")]
    [InlineData("--node b --node a", "{a, b}, [2, 4]|{a, b}, [5, 7]")]
    [InlineData("--window 6,9 --limit 1", "{a, c}, [4, 6]")]
    public async Task Draw_PartOfTheStream_ShowsTheWholeCliquesInView(string flags, string expected) =>
        Assert.Equal(expected.Split('|'), CliquesIn(await DrawAsync($"--delta 1 {flags} samples/figure1.txt")));

    [Fact]
    public async Task Draw_NamesThatLookLikeMarkup_StayText()
    {
        ProgramResult result = await DrawAsync("--delta 1 --columns t,u,v", "1 <script>&amp; '/>\u0001\n");

        Assert.Equal(["{'/>\uFFFD, <script>&amp;}, [0, 2]"], CliquesIn(result));
    }

    [Theory]
    [InlineData("--delta 0", "at most 500 cliques")]
    [InlineData("--delta 1", "at most 100 nodes")]
    [InlineData("--delta 1 --window 9000,9001", "no link to draw")]
    [InlineData("--delta 1 --window 5,4", "ends before it begins")]
    [InlineData("--delta 1,2", "one Δ")]
    [InlineData("--delta 1 --output figure.png", ".png files are not written")]
    public async Task Draw_WhatCannotBeShown_IsRefusedWithTheCause(string flags, string cause)
    {
        string links = string.Concat(Enumerable.Range(0, 600).Select(time => $"{time} hub n{time / 2}\n"));

        ProgramResult result = await DrawAsync(flags, links);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Errors);
    }

    private static Task<ProgramResult> DrawAsync(
        string flags, string input = "") => Programs.Client.RunAsync($"draw {flags}".Split(' '), input);

    private static IEnumerable<string> CliquesIn(ProgramResult result) => XDocument.Parse(result.Succeeded().Output)
        .Descendants(Svg + "g").Where(group => group.Attribute("class")?.Value == "clique")
        .Select(group => group.Element(Svg + "title")!.Value);
}
