using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Connections.Security;

namespace DistributedCliques.Worker.Hosting;

/// <summary>
/// Mutual TLS between silos. They know each other by changing addresses, so a peer is trusted for its authority, not its name.
/// </summary>
internal sealed class SiloTls(X509Certificate2Collection authorities)
{
    private ILogger? _logger;

    public static void Require(ISiloBuilder silo, X509Certificate2 own, X509Certificate2Collection authorities)
    {
        var tls = new SiloTls(authorities);
        silo.UseTls(own, options =>
        {
            options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
            options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
            options.OnAuthenticateAsClient = (_, client) => client.TargetHost = SiloHosting.ClusterName;
            options.RemoteCertificateValidation = (peer, _, _) => tls.Trusts(peer);
        });

        // UseTls takes its options before there are services; the connection options are built later, and before any handshake.
        silo.Services.AddOptions<Orleans.Configuration.SiloConnectionOptions>()
            .Configure<ILogger<SiloTls>>((_, logger) => tls._logger = logger);
    }

    private bool Trusts(X509Certificate2 peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        bool trusted = chain.Build(peer);
        if (!trusted)
        {
            _logger?.PeerRefused(peer.Subject, chain.ChainStatus.FirstOrDefault().Status);
        }

        return trusted;
    }
}
