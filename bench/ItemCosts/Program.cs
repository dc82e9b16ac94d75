// Expands every work item of a trace on one thread and prints what each cost, as input for the scaling simulation.
// Usage: DELTA TRACE. Each line is [key, hash, seconds, seconds to load its slice, runs in its slice, cliques].
using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using DistributedCliques;
using DistributedCliques.Client.Input;
using DistributedCliques.Cliques;
using DistributedCliques.Sweep;
using Trace = DistributedCliques.Client.Input.Trace;

var query = new Query { Delta = long.Parse(args[0], CultureInfo.InvariantCulture) };
using Trace trace = Trace.Read(new InputSettings { Files = [args[1]] }, 1, null, CancellationToken.None);
trace.Seal([], 1, CancellationToken.None);
(SweepExpander expander, CliqueBatch cliques, ArrayBufferWriter<byte> packed, long number) = (new(), new(), new(), 0);
foreach (Slice cut in new Slicer(query).Slices(trace.Links.Read()))
{
    byte[] sent = cut.ToBytes();
    long start = Stopwatch.GetTimestamp();
    var slice = Slice.FromBytes(sent);
    expander.Expand(query, slice, new SweepItem(default, 0, 0), cliques, []);
    double loading = Stopwatch.GetElapsedTime(start).TotalSeconds;
    for (Stack<SweepItem> pending = new([SweepItem.Whole(number++)]); pending.TryPop(out SweepItem? item);)
    {
        List<SweepItem> children = [];
        start = Stopwatch.GetTimestamp();
        expander.Expand(query, slice, item, cliques, children);
        packed.ResetWrittenCount();
        CliqueCodec.Pack(cliques, packed);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        string key = string.Join(',', [item.Key.Slice, .. item.Key.Path.ToArray().Select(child => (long)child)]);
        Console.WriteLine($"[[{key}],{item.Key.StableHash},{seconds},{loading},{slice.RunCount},{cliques.Found}]");
        children.Reverse();
        children.ForEach(pending.Push);
    }
}
