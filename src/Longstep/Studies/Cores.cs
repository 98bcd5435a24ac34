using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Longstep;

/// <summary>Spreads independent runs over the cores.</summary>
internal static class Cores
{
    /// <summary>
    /// The results in the order of the items. The last item starts first, since studies list their longest run last.
    /// </summary>
    public static TResult[] Map<TItem, TResult>(IEnumerable<TItem> items, Func<TItem, TResult> work, int threads = 0)
    {
        TItem[] all = [.. items];
        var results = new TResult[all.Length];
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, all.Length).Reverse(), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions
                {
                    MaxDegreeOfParallelism =
                        threads > 0 ? Math.Min(threads, Environment.ProcessorCount) : Environment.ProcessorCount,
                },
                i => results[i] = work(all[i])
            );
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return results;
    }
}
