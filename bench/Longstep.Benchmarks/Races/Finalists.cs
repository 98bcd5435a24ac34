using System.Text.Json;

namespace Longstep.Benchmarks;

/// <summary>Keeps what the scans have found, so that a later pass can time the same settings.</summary>
internal sealed class Finalists(string path, bool reuses)
{
    private readonly Dictionary<string, Entry[]> known = File.Exists(path)
        ? JsonSerializer.Deserialize<Dictionary<string, Entry[]>>(File.ReadAllText(path))!
        : [];

    public Entry[] Of(string key, Func<Entry[]> scan)
    {
        if (!reuses || !known.TryGetValue(key, out Entry[]? entries))
        {
            double start = Timing.Now;
            known[key] = entries = scan();
            File.WriteAllText(path, JsonSerializer.Serialize(known));
            Console.Error.WriteLine($"  scanned {key} in {Timing.Now - start:F1} s");
        }

        return entries;
    }

    public bool Reuses => reuses;
}
