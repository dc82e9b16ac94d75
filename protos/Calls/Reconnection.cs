using System.Diagnostics;
using System.Security.Authentication;
using DistributedCliques.Remote.Wire;
using Grpc.Core;

namespace DistributedCliques.Remote.Calls;

/// <summary>Decides, for one operation, whether a failed call is made again, and words the failure when it is not.</summary>
internal sealed class Reconnection(Connection connection)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private long? _lostAt;
    private TimeSpan _pause = FirstPause;

    /// <summary>Repeats an attempt, which must be safe to repeat, until the coordinator answers it.</summary>
    public async Task<T> RunAsync<T>(Func<Task<T>> attempt, CancellationToken cancel)
    {
        while (true)
        {
            try
            {
                T answer = await attempt().ConfigureAwait(false);
                Answered();
                return answer;
            }
            catch (RpcException failure)
            {
                await PauseOrThrowAsync(failure, cancel).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Notes that the coordinator is there, so that the next loss gets the whole timeout again.</summary>
    public void Answered()
    {
        connection.HasAnswered = true;
        _lostAt = null;
        _pause = FirstPause;
    }

    /// <summary>Returns when the call should be made again.</summary>
    public async Task PauseOrThrowAsync(RpcException failure, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        if (!IsLoss(failure.Status))
        {
            throw Refusal(failure);
        }

        if (!connection.HasAnswered)
        {
            throw new CliquesServerException(
                StatusCode.Unavailable, $"cannot reach a coordinator at {connection.Address}: {Cause(failure.Status)}", failure);
        }

        if (_lostAt is null)
        {
            _lostAt = Stopwatch.GetTimestamp();
            connection.Notify?.Invoke(
                $"lost {connection.Address}; reconnecting for up to {connection.ReconnectTimeout.TotalSeconds} s");
        }

        if (Stopwatch.GetElapsedTime(_lostAt.Value) >= connection.ReconnectTimeout)
        {
            throw new CliquesServerException(
                StatusCode.Unavailable,
                $"the coordinator at {connection.Address} did not come back: {Cause(failure.Status)}",
                failure);
        }

        await Task.Delay(_pause, cancel).ConfigureAwait(false);
        _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
    }

    // A status that the server sent has no exception behind it; one that the transport made up has.
    private static bool IsLoss(Status status) =>
        status.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
        || status.DebugException is IOException or HttpRequestException or OperationCanceledException;

    private static string Cause(Status status)
    {
        if (status.StatusCode == StatusCode.DeadlineExceeded || status.DebugException is OperationCanceledException)
        {
            return "no answer in time";
        }

        return status.DebugException switch
        {
            null => status.Detail,
            HttpRequestException { InnerException: AuthenticationException refusal } => $"TLS failed: {refusal.Message}",
            HttpRequestException { HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError } failure =>
                failure.GetBaseException().Message,
            HttpRequestException => "it does not answer in gRPC; check the port, and http:// against https://",
            { } failure => failure.GetBaseException().Message,
        };
    }

    private Exception Refusal(RpcException failure) => failure.StatusCode switch
    {
        StatusCode.InvalidArgument =>
            new InvalidInputException(failure.Status.Detail, failure) { LateLink = LateLinkTrailers.Read(failure.Trailers) },
        StatusCode.Unauthenticated or StatusCode.Unimplemented or StatusCode.Unknown or StatusCode.Internal =>
            new CliquesServerException(failure.StatusCode, $"{connection.Address}: {failure.Status.Detail}", failure),
        _ => new CliquesServerException(failure.StatusCode, failure.Status.Detail, failure),
    };
}
