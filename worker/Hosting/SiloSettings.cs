using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace DistributedCliques.Worker.Hosting;

/// <summary>How a process takes part in a cluster. A class, not a record, so that it never prints its secrets.</summary>
internal sealed class SiloSettings
{
    /// <summary>Null for a cluster of this process alone.</summary>
    public ConfigurationOptions? Redis { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Zero takes any free port.</summary>
    public int Port { get; init; }

    public IPAddress Advertise { get; init; } = IPAddress.Loopback;

    /// <summary>This silo's certificate with its key, and the authorities that its peers' must come from.</summary>
    public (X509Certificate2 Own, X509Certificate2Collection Authorities)? Tls { get; init; }

    /// <summary>Whether the user accepts listening beyond loopback unprotected.</summary>
    public bool Insecure { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public bool JsonLogs { get; init; }
}
