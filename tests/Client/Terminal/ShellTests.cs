using DistributedCliques.Tests.Client.Commands;
using Xunit;

namespace DistributedCliques.Tests.Client.Terminal;

/// <summary>The client among signals, pipes and redirections. A search of 3³⁰ cliques stands for one that never ends.</summary>
public sealed class ShellTests : IDisposable
{
    private const string Count = "\"$0\" submit --delta 3 --count figure1.txt";

    private readonly TempFolder _folder = new();

    public ShellTests()
    {
        _folder.Write("figure1.txt", Submit.Figure1);
        _folder.Write("endless.txt", Submit.MoonMoser(30));
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    [InlineData("KILL", 137)]
    public async Task Signal_DuringASearch_EndsQuietlyAndLeavesNoFile(string signal, int exitCode)
    {
        Assert.SkipWhen(signal == "KILL" && !OperatingSystem.IsLinux(), "needs Linux's unnamed files");
        using var output = new TempFolder();
        using RunningProgram client = StartInterruptible(
            "--delta", "0", "--count", "--output", output.PathOf("count.txt"), "--stats", output.PathOf("stats.json"),
            _folder.PathOf("endless.txt"));
        await client.WaitForErrorAsync("\n");

        client.Signal(signal);

        ProgramResult result = await client.WaitForExitAsync();
        Assert.Equal(exitCode, result.ExitCode);
        Assert.DoesNotContain("cliques-client:", result.Errors);
        Assert.Empty(output.Entries);
    }

    [Fact]
    public async Task Interrupt_WhileBlockedOnInput_EndsQuietly()
    {
        using RunningProgram client = StartInterruptible("--delta", "1", "--follow");
        await client.Input.WriteAsync("10 a b\n20 c d\n");
        await client.WaitForOutputAsync("a,b 9,11\n");

        client.Signal("INT");

        ProgramResult result = await client.WaitForExitAsync();
        Assert.Equal((130, "# delta = 1\na,b 9,11\n"), (result.ExitCode, result.Output));
        Assert.DoesNotContain("cliques-client:", result.Errors);
    }

    [Fact]
    public async Task Interrupt_AfterLateLinksWereDropped_SaysHowMany()
    {
        using RunningProgram client = StartInterruptible("--delta", "1", "--follow", "--drop-late");
        await client.Input.WriteAsync("10 a b\n1 c d\n");
        await client.WaitForErrorAsync("1 late link dropped so far");

        client.Signal("INT");

        Assert.EndsWith("1 late link dropped in all\n", (await client.WaitForExitAsync()).Errors);
    }

    [Theory]
    [InlineData("--delta 0 endless.txt | head -n 2")]
    [InlineData("--delta 0 --count endless.txt | true")]
    [InlineData("--delta 0 | true")]
    [InlineData("--delta 0 --follow | true")]
    public async Task Pipe_ReaderLeaves_EndsQuietlyWith141(string rest)
    {
        using RunningProgram shell = StartBash($"set -o pipefail; \"$0\" submit {rest}");

        ProgramResult result = await shell.WaitForExitAsync();

        Assert.Equal(141, result.ExitCode);
        Assert.DoesNotContain("cliques-client:", result.Errors);
    }

    [Theory]
    [InlineData($"echo first >out; {Count} >>out; cat out", "first\n4\n")]
    [InlineData($"(echo first; {Count}; echo last) >out; cat out", "first\n4\nlast\n")]
    [InlineData($"(echo first; {Count} --output /dev/stdout; echo last) >out; cat out", "first\n4\nlast\n")]
    [InlineData($"{Count} >out 2>&1; grep -cx 4 out; grep -c '^4 cliques' out", "1\n1\n")]
    [InlineData($"{Count} | head -n 1", "4\n")]
    [InlineData($"{Count} --output >(cat)", "4\n")]
    [InlineData($"mkfifo fifo; cat fifo & {Count} --output fifo; wait; test -p fifo", "4\n")]
    [InlineData($"echo old >real; ln -s real link; {Count} --output link; test -L link; cat real", "4\n")]
    [InlineData($"echo old >private; chmod 600 private; {Count} --output private; ls -l private | cut -c1-10", "-rw-------\n")]
    public async Task Output_Redirected_LandsWhereTheShellExpects(string script, string expected)
    {
        using RunningProgram shell = StartBash($"set -eo pipefail; {script}");

        Assert.Equal(expected, (await shell.WaitForExitAsync()).Succeeded().Output);
    }

    // On a device node of the test's own, so that a regression cannot replace the machine's /dev/null.
    [Fact]
    public async Task Output_IsADevice_IsWrittenAndNotReplaced()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux's device numbers");
        using RunningProgram shell = StartBash($"mknod null c 1 3 && echo >null || exit 77; {Count} --output null && test -c null");

        ProgramResult result = await shell.WaitForExitAsync();

        Assert.SkipWhen(result.ExitCode == 77, "needs the right to make a device node");
        Assert.Equal("", result.Succeeded().Output);
    }

    [Fact]
    public async Task Output_DiskFull_ExitsWith1AndSaysSo()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "needs /dev/full");
        using RunningProgram shell = StartBash($"{Count} >/dev/full");

        ProgramResult result = await shell.WaitForExitAsync();

        Assert.Equal(1, result.ExitCode);
        Assert.EndsWith("cliques-client: cannot write the output: No space left on device\n", result.Errors);
    }

    [Fact]
    public async Task Output_FileCannotGrow_ExitsWith1AndKeepsTheOldFile()
    {
        string output = _folder.Write("result.txt", "old");

        // The runtime keeps its compiled code in a file of its own unless told otherwise, and the limit would hit that first.
        using RunningProgram shell = StartBash(
            "trap '' XFSZ; ulimit -f 100; DOTNET_EnableWriteXorExecute=0 \"$0\" submit --delta 0 --output result.txt endless.txt");

        ProgramResult result = await shell.WaitForExitAsync();
        Assert.Contains("cannot write 'result.txt'", result.Errors);
        Assert.Equal((1, "old"), (result.ExitCode, File.ReadAllText(output)));
    }

    // A test run in the background inherits an ignored SIGINT, which no shell can undo.
    private static RunningProgram StartInterruptible(params string[] arguments) =>
        new ExternalProgram("perl").Start(["-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV", Programs.Client.Path, "submit", .. arguments]);

    private RunningProgram StartBash(string script) =>
        new ExternalProgram("bash").Start(["-c", $"cd \"$1\"; {script}", Programs.Client.Path, _folder.Path]);
}
