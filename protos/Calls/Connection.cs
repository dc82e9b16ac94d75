using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Net.Client;

namespace DistributedCliques.Remote.Calls;

/// <summary>The channel to one coordinator, and its short calls.</summary>
/// <remarks>Failures come as <see cref="InvalidInputException"/> or <see cref="CliquesServerException"/>.</remarks>
internal sealed class Connection : IDisposable
{
    private static readonly TimeSpan ShortCall = TimeSpan.FromSeconds(30);

    private readonly GrpcChannel _channel;
    private volatile bool _hasAnswered;

    /// <exception cref="InvalidInputException">The address or the token is malformed.</exception>
    public Connection(Uri server, CliquesClientOptions options)
    {
        if (!server.IsAbsoluteUri || server.Scheme is not ("http" or "https") || server.PathAndQuery != "/" || server.UserInfo != "")
        {
            throw new InvalidInputException("the server's address must have the form http://HOST:PORT or https://HOST:PORT");
        }

        if (options.Token is { } token && !BearerToken.IsWellFormed(token))
        {
            throw new InvalidInputException($"the token must be {BearerToken.Form}");
        }

        Address = server.GetLeftPart(UriPartial.Authority);
        ReconnectTimeout = options.ReconnectTimeout;

        // Given a client and not a handler, the channel leaves out its own back-off, which would delay reconnection.
        var http = new HttpClient(CreateHandler(server, options)) { Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization =
            options.Token is null ? null : new AuthenticationHeaderValue("Bearer", options.Token);
        _channel = GrpcChannel.ForAddress(server, new GrpcChannelOptions { HttpClient = http, DisposeHttpClient = true });
        Rpc = new V1.Coordinator.CoordinatorClient(_channel);
    }

    public string Address { get; }

    public TimeSpan ReconnectTimeout { get; }

    public V1.Coordinator.CoordinatorClient Rpc { get; }

    /// <summary>Takes a line for the user whenever the connection is lost.</summary>
    public Action<string>? Notify { get; init; }

    /// <summary>Whether the coordinator has ever answered. Until then a failure most likely means a wrong address.</summary>
    public bool HasAnswered
    {
        get => _hasAnswered;
        set => _hasAnswered = value;
    }

    public Task<V1.Job> GetJobAsync(string id, CancellationToken cancel) =>
        CallAsync(options => Rpc.GetJobAsync(new V1.JobRequest { JobId = id }, options), ShortCall, cancel);

    public Task<V1.Job> CancelJobAsync(string id, CancellationToken cancel) =>
        CallAsync(options => Rpc.CancelJobAsync(new V1.JobRequest { JobId = id }, options), ShortCall, cancel);

    public Task DeleteJobAsync(string id, CancellationToken cancel) =>
        CallAsync(options => Rpc.DeleteJobAsync(new V1.JobRequest { JobId = id }, options), ShortCall, cancel);

    /// <summary>Cheap and without effect, so it also serves to try the address and the token before longer work.</summary>
    public Task<V1.ListWorkersResponse> ListWorkersAsync(CancellationToken cancel) =>
        CallAsync(options => Rpc.ListWorkersAsync(new V1.ListWorkersRequest(), options), TimeSpan.FromSeconds(10), cancel);

    public Task<List<V1.Job>> ListJobsAsync(CancellationToken cancel) => new Reconnection(this).RunAsync(
        async () =>
        {
            using var call = Rpc.ListJobs(new V1.ListJobsRequest(), deadline: DateTime.UtcNow + ShortCall, cancellationToken: cancel);
            return await call.ResponseStream.ReadAllAsync(cancel).ToListAsync(cancel).ConfigureAwait(false);
        },
        cancel);

    /// <summary>Runs a call that tidies up after a failure or an interruption, which its own failure must not hide or hold up.</summary>
    public static async Task TidyUpAsync(Func<CancellationToken, Task> call)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await call(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _channel.Dispose();

    private static SocketsHttpHandler CreateHandler(Uri server, CliquesClientOptions options)
    {
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = TimeSpan.FromSeconds(5),
            KeepAlivePingDelay = TimeSpan.FromSeconds(20),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(20),
            EnableMultipleHttp2Connections = true,
            InitialHttp2StreamWindowSize = 4 << 20,
            AllowAutoRedirect = false,

            // A proxy carries HTTP/2 only through a TLS tunnel.
            UseProxy = server.Scheme == "https" && !server.IsLoopback,
        };
        if (options.TrustedAuthorities is { } authorities)
        {
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        return handler;
    }

    private Task<T> CallAsync<T>(Func<CallOptions, AsyncUnaryCall<T>> start, TimeSpan patience, CancellationToken cancel) =>
        new Reconnection(this).RunAsync(
            () => start(new CallOptions(deadline: DateTime.UtcNow + patience, cancellationToken: cancel)).ResponseAsync, cancel);
}
