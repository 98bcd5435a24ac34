using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Longstep;

/// <summary>The JSON Schema of a case file, with which editors complete and check one.</summary>
internal static class CaseSchema
{
    public static string Json
    {
        get
        {
            JsonObject schema = Table("", CaseKeys.All);
            schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
            schema.Insert(1, "title", "Longstep case file");
            JsonNode sides = schema["properties"]!["boundary"]!;
            foreach (string side in CaseKeys.UsualSides)
            {
                sides["properties"]![side] = new JsonObject { ["$ref"] = "#/properties/boundary/additionalProperties" };
            }

            schema["required"] = new JsonArray("equation", "mesh", "time");
            return schema.ToJsonString(
                    new JsonSerializerOptions
                    {
                        WriteIndented = true,
                        NewLine = "\n",
                        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                    }
                ) + "\n";
        }
    }

    private static JsonObject Table(string prefix, IEnumerable<CaseKey> keys)
    {
        var properties = new JsonObject();
        var table = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["additionalProperties"] = false,
        };
        foreach (IGrouping<string, CaseKey> group in keys.GroupBy(key => key.Name[prefix.Length..].Split('.')[0]))
        {
            CaseKey? leaf = group.FirstOrDefault(key => key.Name == prefix + group.Key);
            CaseKey[] inner = [.. group.Where(key => key != leaf)];
            JsonObject node =
                leaf is null ? Table($"{prefix}{group.Key}.", inner)
                : inner.Length == 0 ? Value(leaf)
                : new JsonObject { ["anyOf"] = new JsonArray(Value(leaf), Table($"{prefix}{group.Key}.", inner)) };
            if (leaf is not null)
            {
                node.Insert(0, "description", leaf.Description);
            }

            (group.Key == "*" ? table : properties)[group.Key == "*" ? "additionalProperties" : group.Key] = node;
        }

        return table;
    }

    private static JsonObject Value(CaseKey key) =>
        key.Kind switch
        {
            KeyKind.Choice => new() { ["enum"] = Strings(key.Choices!()) },
            KeyKind.Integer => OfType("integer", "string"),
            KeyKind.Text => OfType("string"),
            KeyKind.Names => List(OfType("string", "integer", "array"), "string"),
            KeyKind.Numbers or KeyKind.Formulas => List(OfType("number", "string", "array"), "number", "string"),
            _ => OfType("number", "string"),
        };

    private static JsonObject OfType(params string[] types) => new() { ["type"] = Strings(types) };

    private static JsonObject List(JsonObject item, params string[] loneTypes) =>
        new() { ["type"] = Strings(["array", .. loneTypes]), ["items"] = item };

    private static JsonArray Strings(string[] values) => [.. values.Select(value => (JsonNode)value)];
}
