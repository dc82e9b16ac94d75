using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using static DistributedCliques.InputRules;

namespace DistributedCliques.Worker.Hosting;

/// <summary>The command-line options that the coordinator and the worker share.</summary>
internal sealed class SiloArguments
{
    private const int MaxThreads = 1024;

    private readonly Option<string?> _redis =
        Setting.Create<string?>("--redis", "HOST:PORT of the Redis that lists the cluster's members");
    private readonly Option<string?> _redisPasswordFile =
        Setting.Create<string?>("--redis-password-file", "File that holds the Redis password; or set CLIQUES_REDIS_PASSWORD");

    private readonly Option<bool> _redisTls = Setting.Create<bool>("--redis-tls", "Reach Redis over TLS");
    private readonly Option<string?> _redisCa =
        Setting.Create<string?>("--redis-ca", "PEM authority of Redis' certificate; implies --redis-tls");
    private readonly Option<int> _threads = Setting.Create("--threads", "Compute threads", Environment.ProcessorCount);
    private readonly Option<int> _port = Setting.Create<int>("--silo-port", "Port for the other silos; by default any free one");
    private readonly Option<string> _advertise =
        Setting.Create("--advertise", "Address at which the other silos reach this one", "127.0.0.1");
    private readonly Option<string?> _certificate =
        Setting.Create<string?>("--silo-certificate", "PEM certificate for mutual TLS between silos");
    private readonly Option<string?> _key =
        Setting.Create<string?>("--silo-key", "PEM key of that certificate, unless it is in the same file");
    private readonly Option<string?> _ca =
        Setting.Create<string?>("--silo-ca", "PEM authority that signs every silo's certificate");
    private readonly Option<bool> _insecure = Setting.Create<bool>("--insecure", "Go beyond loopback without TLS and credentials");
    private readonly Option<LogLevel> _logLevel = Setting.Create("--log-level", "The least that is logged", LogLevel.Information);
    private readonly Option<string> _logFormat = Setting.Create("--log-format", "text or json", "text");

    public SiloArguments(Command command)
    {
        Option[] options =
        [
            _redis, _threads, _port, _advertise, _redisPasswordFile, _redisTls, _redisCa,
            _certificate, _key, _ca, _insecure, _logLevel, _logFormat,
        ];
        Array.ForEach(options, command.Options.Add);
    }

    /// <exception cref="InvalidInputException">A value is wrong, or would expose the cluster without <c>--insecure</c>.</exception>
    public SiloSettings Read(ParseResult parsed)
    {
        var settings = new SiloSettings
        {
            Redis = parsed.GetValue(_redis) is { } redis ? ReadRedis(redis, parsed) : null,
            Threads = parsed.GetValue(_threads),
            Port = parsed.GetValue(_port),
            Advertise = Resolve(parsed.GetRequiredValue(_advertise)),
            Tls = ReadTls(parsed.GetValue(_certificate), parsed.GetValue(_key), parsed.GetValue(_ca)),
            Insecure = parsed.GetValue(_insecure),
            LogLevel = parsed.GetValue(_logLevel),
            JsonLogs = parsed.GetValue(_logFormat) == "json",
        };
        Require(settings.Threads is >= 0 and <= MaxThreads, $"--threads was {settings.Threads}; use 0 to {MaxThreads}");
        Require(settings.Port is >= 0 and <= IPEndPoint.MaxPort, $"--silo-port was {settings.Port}; use 0 to {IPEndPoint.MaxPort}");
        Require(
            parsed.GetValue(_logFormat) is "text" or "json", $"--log-format was {parsed.GetValue(_logFormat)}; use text or json");
        Require(
            IPAddress.IsLoopback(settings.Advertise) || settings.Tls is not null || settings.Insecure,
            $"--advertise {settings.Advertise} listens beyond loopback; add --silo-certificate and --silo-ca, or --insecure");
        Require(
            !settings.Advertise.Equals(IPAddress.Any) && !settings.Advertise.Equals(IPAddress.IPv6Any),
            $"--advertise was {settings.Advertise}; use an address that the other silos can reach");
        return settings;
    }

    public static X509Certificate2Collection Authorities(string path)
    {
        X509Certificate2Collection authorities = [];
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0 ? authorities : throw new CryptographicException("it holds no PEM certificate");
    }

    public static T Load<T>(string option, string path, Func<string, T> read)
    {
        try
        {
            return read(path);
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InvalidInputException($"{option} {path} cannot be used: {failure.Message}", failure);
        }
    }

    private static IPAddress Resolve(string host)
    {
        try
        {
            return IPAddress.TryParse(host, out IPAddress? address)
                ? address
                : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily).First();
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidInputException($"--advertise was {host}, which has no address", failure);
        }
    }

    private static (X509Certificate2, X509Certificate2Collection)? ReadTls(string? certificate, string? key, string? authority)
    {
        if ((certificate ?? key ?? authority) is null)
        {
            return null;
        }

        if (certificate is null || authority is null)
        {
            throw new InvalidInputException("mutual TLS needs both --silo-certificate and --silo-ca");
        }

        X509Certificate2 own = Load("--silo-certificate", certificate, path => X509Certificate2.CreateFromPemFile(path, key));
        return (own, Load("--silo-ca", authority, Authorities));
    }

    private ConfigurationOptions ReadRedis(string address, ParseResult parsed)
    {
        // The value is not repeated in the message: someone may have put a password into it.
        EndPoint endPoint = (address.AsSpan().ContainsAny(",=@/") ? null : EndPointCollection.TryParse(address))
            ?? throw new InvalidInputException(
                "--redis takes HOST:PORT; a password goes in CLIQUES_REDIS_PASSWORD or --redis-password-file");
        var redis = new ConfigurationOptions
        {
            EndPoints = { endPoint },
            Password = parsed.GetValue(_redisPasswordFile) is { } file
                ? Load("--redis-password-file", file, File.ReadAllText).TrimEnd('\r', '\n')
                : Environment.GetEnvironmentVariable("CLIQUES_REDIS_PASSWORD"),
            Ssl = parsed.GetValue(_redisTls),
            ReconnectRetryPolicy = new LinearRetry(500),
        };
        if (parsed.GetValue(_redisCa) is { } authority)
        {
            redis.Ssl = true;
            redis.CheckCertificateRevocation = false;
            redis.TrustIssuer(Load("--redis-ca", authority, Authorities)[0]);
        }

        bool isLocal =
            endPoint is DnsEndPoint { Host: "localhost" } || (endPoint is IPEndPoint ip && IPAddress.IsLoopback(ip.Address));
        Require(
            isLocal || (redis.Ssl && !string.IsNullOrEmpty(redis.Password)) || parsed.GetValue(_insecure),
            $"--redis {address} lies beyond loopback; add --redis-tls and a password (CLIQUES_REDIS_PASSWORD), or --insecure");
        return redis;
    }
}
