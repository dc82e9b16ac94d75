using System.CommandLine;
using DistributedCliques.Coordinator.Hosting;
using Xunit;

namespace DistributedCliques.Tests.Service;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("--urls http://0.0.0.0:5000", "beyond loopback")]
    [InlineData("--urls http://*:5000", "beyond loopback")]
    [InlineData("--urls http://127.0.0.1:5000;http://[::]:5001", "beyond loopback")]
    [InlineData("--dashboard-url http://0.0.0.0:8080", "beyond loopback")]
    [InlineData("--urls http://localhost.example:5000", "an IP address, localhost or *")]
    [InlineData("--urls 127.0.0.1:5000", "use http:// or https://")]
    [InlineData("--urls https://127.0.0.1:5000", "needs --tls-certificate")]
    [InlineData("--tls-certificate missing.crt", "missing.crt")]
    [InlineData("--tls-key some.key", "needs --tls-certificate")]
    [InlineData("--token-file missing", "cannot read --token-file")]
    [InlineData("--otlp-endpoint collector", "takes a URL")]
    [InlineData("--max-jobs 0", "--max-jobs was '0'")]
    [InlineData("--max-message-bytes 65M", "from 1 to 64M")]
    [InlineData("--retention soon", "s m h d")]
    public void Read_BadOrUnsafeSetting_IsRefusedByName(string options, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Read(options)).Message, StringComparison.Ordinal);

    [Fact]
    public void Read_NoOptions_StaysOnLoopbackWithoutDashboard()
    {
        CoordinatorSettings settings = Read("");

        Assert.Equal("http://127.0.0.1:5000", Assert.Single(settings.Addresses).ToString());
        Assert.Null(settings.Dashboard);
    }

    [Fact]
    public void Read_InsecureAndUnits_AreTaken()
    {
        CoordinatorSettings settings = Read("--urls http://0.0.0.0:5000 --insecure --retention 90m --max-upload-bytes 2G");

        Assert.False(settings.Addresses[0].IsLoopback);
        Assert.Equal((TimeSpan.FromMinutes(90), 2L << 30), (settings.Jobs.Retention, settings.Limits.MaxUploadBytes));
    }

    [Fact]
    public async Task Start_MissingDataOrTakenPort_ExitsWithOneLine()
    {
        using var data = new TempFolder();
        using var taken = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, Loopback.FreePort());
        taken.Start();
        var environment =
            new Dictionary<string, string> { ["CLIQUES_DATA"] = data.Path, ["CLIQUES_URLS"] = $"http://{taken.LocalEndpoint}" };

        ProgramResult noData = await Programs.Coordinator.RunAsync([]);
        ProgramResult noPort = await Programs.Coordinator.RunAsync([], environment: environment);

        Assert.Equal((2, 1), (noData.ExitCode, noPort.ExitCode));
        Assert.Contains("--data is missing", noData.Errors, StringComparison.Ordinal);
        Assert.Contains($"{taken.LocalEndpoint}: address already in use", noPort.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", noPort.Errors, StringComparison.Ordinal);
    }

    /// <summary>Only reads: nothing here ever listens.</summary>
    internal static CoordinatorSettings Read(string options)
    {
        var command = new RootCommand();
        return new CoordinatorArguments(command).Read(command.Parse($"--data unused {options}"));
    }
}
