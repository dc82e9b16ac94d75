using System.CommandLine;
using DistributedCliques.Worker.Hosting;
using Xunit;

namespace DistributedCliques.Tests.Faults;

public sealed class SiloSecurityTests
{
    [Theory]
    [InlineData("--advertise 0.0.0.0", "beyond loopback")]
    [InlineData("--advertise 0.0.0.0 --insecure", "an address that the other silos can reach")]
    [InlineData("--redis 0.0.0.0:6379", "beyond loopback")]
    [InlineData("--redis 0.0.0.0:6379 --redis-tls", "beyond loopback")]
    [InlineData("--redis 127.0.0.1:6379,password=hunter2", "HOST:PORT")]
    [InlineData("--redis 127.0.0.1:6379 --redis-password-file missing", "--redis-password-file missing")]
    [InlineData("--silo-certificate some.crt", "--silo-ca")]
    [InlineData("--silo-certificate missing.crt --silo-ca missing.crt", "--silo-certificate missing.crt")]
    [InlineData("--threads -1", "--threads was -1")]
    [InlineData("--silo-port 70000", "--silo-port was 70000")]
    public void Read_BadOrUnsafeSetting_IsRefusedBeforeAnySocketOpens(string options, string cause)
    {
        var command = new RootCommand();
        var arguments = new SiloArguments(command);
        string message = Assert.Throws<InvalidInputException>(() => arguments.Read(command.Parse(options))).Message;
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("CLIQUES_THREADS", "many", "CLIQUES_THREADS was 'many'")]
    [InlineData("CLIQUES_THREADS", "1", "--redis is missing")]
    public async Task Worker_WrongEnvironment_ExitsWithTheCause(string variable, string value, string cause)
    {
        ProgramResult result =
            await Programs.Worker.RunAsync([], environment: new Dictionary<string, string> { [variable] = value });
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Cluster_WithMutualTlsAndAGuardedRedis_WorksAndKeepsOutMisconfiguredWorkers()
    {
        using var cluster = new ProcessCluster();
        string ours = await MakeSecretsAsync(cluster, "ours"), theirs = await MakeSecretsAsync(cluster, "theirs");
        string password = File.ReadAllText($"{ours}/redis-password").Trim();
        await cluster.StartRedisAsync(
            "--port", "0", "--tls-port", $"{cluster.RedisPort}",
            "--tls-cert-file", $"{ours}/redis.crt", "--tls-key-file", $"{ours}/redis.key",
            "--tls-auth-clients", "no", "--requirepass", password);
        cluster.Environment["CLIQUES_REDIS_PASSWORD"] = password;
        cluster.Environment["CLIQUES_REDIS_CA"] = cluster.Environment["CLIQUES_SILO_CA"] = $"{ours}/ca.crt";
        cluster.Environment["CLIQUES_SILO_CERTIFICATE"] = $"{ours}/silo.crt";
        cluster.Environment["CLIQUES_SILO_KEY"] = $"{ours}/silo.key";
        cluster.Environment["CLIQUES_LOG_LEVEL"] = "Debug";
        await Task.WhenAll(cluster.StartCoordinatorAsync(), cluster.AddWorkerAsync());
        ProgramResult counted = await cluster.ClientAsync("submit", "--delta", "3", "--count", "samples/figure1.txt");
        Assert.Equal(["4"], counted.Succeeded().Lines);

        RunningProgram stranger =
            cluster.StartWorker("--silo-certificate", $"{theirs}/silo.crt", "--silo-key", $"{theirs}/silo.key");
        ProgramResult[] refused = await Task.WhenAll(
            cluster.StartWorker("--redis-password-file", $"{theirs}/redis-password").WaitForExitAsync(),
            cluster.StartWorker("--redis-ca", $"{theirs}/ca.crt").WaitForExitAsync());
        Assert.All(refused, result => Assert.Equal(1, result.ExitCode));
        Assert.All(refused, result => Assert.Contains("cannot use Redis", result.Errors, StringComparison.Ordinal));
        await cluster.Coordinator.WaitForErrorAsync("refused a silo");
        await cluster.UntilWorkersAsync(1);
        Assert.DoesNotContain("joined the cluster", stranger.Errors, StringComparison.Ordinal);
        Assert.All(
            [cluster.Coordinator.Errors, cluster.Workers[0].Errors, stranger.Errors, refused[1].Errors],
            log => Assert.DoesNotContain(password, log, StringComparison.Ordinal));
    }

    private static async Task<string> MakeSecretsAsync(ProcessCluster cluster, string name)
    {
        (await new ExternalProgram("openssl").RunAsync(["version"])).Succeeded();
        (await new ExternalProgram("bash").RunAsync(["deploy/make-secrets", cluster.Folder.PathOf(name)])).Succeeded();
        return cluster.Folder.PathOf(name);
    }
}
