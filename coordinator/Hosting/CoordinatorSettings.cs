using System.Security.Cryptography.X509Certificates;
using DistributedCliques.Coordinator.Jobs;
using DistributedCliques.Coordinator.Service;
using DistributedCliques.Worker.Hosting;
using static DistributedCliques.InputRules;

namespace DistributedCliques.Coordinator.Hosting;

/// <summary>All that a coordinator is told. A class, not a record, so that it never prints its secrets.</summary>
internal sealed class CoordinatorSettings
{
    public required IReadOnlyList<ListenAddress> Addresses { get; init; }

    public ListenAddress? Dashboard { get; init; }

    /// <summary>The certificate with its key, and the whole chain to send.</summary>
    public (X509Certificate2 Own, X509Certificate2Collection Chain)? Tls { get; init; }

    public string? Token { get; init; }

    /// <summary>The OpenTelemetry collector that gets the metrics.</summary>
    public Uri? Collector { get; init; }

    public required SiloSettings Silo { get; init; }

    public required JobOptions Jobs { get; init; }

    public CallLimits Limits { get; init; } = new();

    /// <exception cref="InvalidInputException">Two settings disagree, or they would expose the coordinator.</exception>
    public void Validate()
    {
        ListenAddress[] all = Dashboard is null ? [.. Addresses] : [.. Addresses, Dashboard];
        foreach (ListenAddress address in all)
        {
            Require(!address.IsTls || Tls is not null, $"{address} needs --tls-certificate");
            Require(
                address.IsLoopback || Silo.Insecure || (address.IsTls && Token is not null),
                $"{address} listens beyond loopback; use https with --tls-certificate, and a token (CLIQUES_TOKEN or --token-file), "
                + "or add --insecure");
        }

        Require(Tls is null || all.Any(address => address.IsTls), "--tls-certificate is given, but no address starts with https://");
        if (Dashboard is not null)
        {
            Require(Token is not null, "--dashboard-url needs a token (CLIQUES_TOKEN or --token-file), which guards it");
            Require(
                Dashboard.Port != 0 && Addresses.All(address => address.Port != Dashboard.Port),
                $"--dashboard-url was {Dashboard}; give it a fixed port of its own");
        }
    }
}
