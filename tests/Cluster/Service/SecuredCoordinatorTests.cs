using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Grpc.Reflection.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Xunit;
using static DistributedCliques.Tests.Service.PlainCalls;
using V1 = DistributedCliques.Remote.V1;

namespace DistributedCliques.Tests.Service;

/// <summary>A coordinator with TLS, a token, the dashboard and metrics, all set through the environment.</summary>
public sealed class SecuredCoordinator : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private readonly StringBuilder _metrics = new();
    private WebApplication? _collector;

    public string Url { get; } = $"https://127.0.0.1:{Loopback.FreePort()}";

    public string DashboardUrl { get; } = $"https://127.0.0.1:{Loopback.FreePort()}";

    public string Token => File.ReadAllText(Secret("token")).Trim();

    /// <summary>All that the collector has received, as Latin-1 text.</summary>
    public string Metrics
    {
        get
        {
            lock (_metrics)
            {
                return _metrics.ToString();
            }
        }
    }

    internal RunningProgram Process { get; private set; } = null!;

    public string Secret(string name) => _folder.PathOf($"secrets/{name}");

    public async ValueTask InitializeAsync()
    {
        (await new ExternalProgram("openssl").RunAsync(["version"])).Succeeded();
        (await new ExternalProgram("bash").RunAsync(["deploy/make-secrets", Secret("")])).Succeeded();
        Process = Programs.Coordinator.Start([], new Dictionary<string, string>
        {
            ["CLIQUES_URLS"] = Url,
            ["CLIQUES_DASHBOARD_URL"] = DashboardUrl,
            ["CLIQUES_DATA"] = _folder.PathOf("data"),
            ["CLIQUES_TLS_CERTIFICATE"] = Secret("grpc.crt"),
            ["CLIQUES_TLS_KEY"] = Secret("grpc.key"),
            ["CLIQUES_TOKEN"] = Token,
            ["CLIQUES_LOG_FORMAT"] = "json",
            ["CLIQUES_LOG_LEVEL"] = "Debug",
            ["CLIQUES_OTLP_ENDPOINT"] = await StartCollectorAsync(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "500",
        });
        await Process.WaitForErrorAsync("for the dashboard");
    }

    public HttpClient CreateHttpClient()
    {
        var trust =
            new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        trust.CustomTrustStore.ImportFromPemFile(Secret("ca.crt"));
        return new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = trust } });
    }

    public async ValueTask DisposeAsync()
    {
        Process?.Dispose();
        await (_collector?.DisposeAsync() ?? ValueTask.CompletedTask);
        _folder.Dispose();
    }

    private async Task<string> StartCollectorAsync()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _collector = builder.Build();
        _collector.Run(async (HttpContext export) =>
        {
            string body = await new StreamReader(export.Request.Body, Encoding.Latin1).ReadToEndAsync();
            lock (_metrics)
            {
                _metrics.Append(body);
            }
        });
        await _collector.StartAsync();
        return $"{_collector.Urls.Single()}/v1/metrics";
    }
}

public sealed class SecuredCoordinatorTests(SecuredCoordinator coordinator) : IClassFixture<SecuredCoordinator>
{
    [Theory]
    [InlineData(null)]
    [InlineData("Bearer wrong")]
    public async Task Calls_WithoutTheToken_AreRefusedExceptHealth(string? authorization)
    {
        using HttpClient http = coordinator.CreateHttpClient();
        http.DefaultRequestHeaders.Authorization = authorization is null ? null : AuthenticationHeaderValue.Parse(authorization);
        using var channel = GrpcChannel.ForAddress(coordinator.Url, new GrpcChannelOptions { HttpClient = http });
        var rpc = new V1.Coordinator.CoordinatorClient(channel);

        Func<Task>[] calls =
        [
            () => rpc.SubmitAsync(Start(3), Figure1),
            () => rpc.Follow().ResponseStream.MoveNext(),
            () => rpc.ReadAsync("any"),
            () => rpc.GetJobAsync(new()).ResponseAsync,
            () => rpc.ListJobs(new()).ResponseStream.MoveNext(),
            () => rpc.CancelJobAsync(new()).ResponseAsync,
            () => rpc.DeleteJobAsync(new()).ResponseAsync,
            () => rpc.ListWorkersAsync(new()).ResponseAsync,
            () => new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo().ResponseStream.MoveNext(),
        ];
        foreach (Func<Task> call in calls)
        {
            await FailsAsync(StatusCode.Unauthenticated, "token", call);
        }

        HealthCheckResponse health = await new Health.HealthClient(channel).CheckAsync(new(), cancellationToken: Cancel);
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
    }

    [Fact]
    public async Task Submit_WithTokenAndAuthority_SucceedsIsMeasuredAndLogsNoSecret()
    {
        ProgramResult result = await SubmitAsync("--token-file", coordinator.Secret("token"), "--ca", coordinator.Secret("ca.crt"));

        Assert.Equal(Figure1Cliques, result.Succeeded().Lines[1..].Sorted());
        foreach (string metric in new[] { "cliques.links.in", "cliques.cliques.out" })
        {
            Assert.True(SpinWait.SpinUntil(() => coordinator.Metrics.Contains(metric, StringComparison.Ordinal), 60_000), metric);
        }

        string log = coordinator.Process.Errors;
        Assert.DoesNotContain(coordinator.Token, log + coordinator.Metrics, StringComparison.Ordinal);
        Assert.All(log.Split('\n')[..^1], line => Assert.True(JsonElement.Parse(line).TryGetProperty("EventId", out _)));
    }

    [Fact]
    public async Task Submit_WithoutTokenOrAuthority_SaysWhichIsMissing()
    {
        ProgramResult noToken = await SubmitAsync("--ca", coordinator.Secret("ca.crt"));
        ProgramResult untrusted = await SubmitAsync("--token-file", coordinator.Secret("token"));
        ProgramResult otherAuthority =
            await SubmitAsync("--token-file", coordinator.Secret("token"), "--ca", coordinator.Secret("silo.crt"));

        Assert.Equal([1, 1, 1], [noToken.ExitCode, untrusted.ExitCode, otherAuthority.ExitCode]);
        Assert.Contains("CLIQUES_TOKEN", noToken.Errors, StringComparison.Ordinal);
        Assert.Contains("TLS failed", untrusted.Errors, StringComparison.Ordinal);
        Assert.Contains("TLS failed", otherAuthority.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Dashboard_OnItsOwnPort_NeedsTheToken()
    {
        using HttpClient http = coordinator.CreateHttpClient();
        foreach (string path in new[] { "/", "/DashboardCounters", "/grpc.health.v1.Health/Check" })
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync(coordinator.DashboardUrl + path, Cancel)).StatusCode);
        }

        http.DefaultRequestHeaders.Authorization =
            new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"anyone:{coordinator.Token}")));
        Assert.Contains("<html", await http.GetStringAsync(coordinator.DashboardUrl, Cancel), StringComparison.Ordinal);
        Assert.Contains(
            "hosts", await http.GetStringAsync(coordinator.DashboardUrl + "/DashboardCounters", Cancel), StringComparison.Ordinal);
    }

    [Fact]
    public void Settings_BeyondLoopback_NeedBothTlsAndToken()
    {
        string tls = $"--tls-certificate \"{coordinator.Secret("grpc.crt")}\" --tls-key \"{coordinator.Secret("grpc.key")}\"";
        string token = $"--token-file \"{coordinator.Secret("token")}\"";

        Assert.Throws<InvalidInputException>(() => SettingsTests.Read($"--urls https://0.0.0.0:5000 {tls}"));
        Assert.Throws<InvalidInputException>(() => SettingsTests.Read($"--urls http://0.0.0.0:5000 {token}"));
        Assert.Throws<InvalidInputException>(() => SettingsTests.Read("--dashboard-url http://127.0.0.1:8080"));
        Assert.NotNull(SettingsTests.Read($"--urls https://0.0.0.0:5000 {tls} {token}").Tls);
    }

    private Task<ProgramResult> SubmitAsync(params string[] options) =>
        Programs.Client.RunAsync(["submit", "--delta", "3", "samples/figure1.txt", "--server", coordinator.Url, .. options]);
}
