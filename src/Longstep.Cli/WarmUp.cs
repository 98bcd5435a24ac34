using System.Text.Json;

namespace Longstep.Cli;

/// <summary>
/// Most of a short run's time goes to loading code on its first use. So a spare core reads a tiny case and writes
/// tiny files to nowhere, in the order in which the run will need that code.
/// </summary>
internal static class WarmUp
{
    private const string TinyCase = """
        equation.type = "burgers"
        mesh = { domain = [0, 1], elements = 1, degree = 1 }
        initial.u = "if(x < 0.5, 1, 0)"
        time = { end = 1, method = "sdc-si" }
        """;

    public static void Start(ProcessGroup processes)
    {
        if (processes.Cores > 1)
        {
            new Thread(Rehearse) { IsBackground = true }.Start();
        }
    }

    public static void Rehearse()
    {
        _ = Case.Parse(TinyCase).Identity;
        _ = Console.Out;

        var file = new Hdf5Writer(new SharedFile(new MemoryStream()));
        var column = new Column("group/table", 1);
        file.Attribute("integer", 1);
        file.Attribute("number", 1.0);
        file.Add("text", "text");
        file.Add("texts", TinyCase.Split('\n'));
        file.Add("numbers", new double[1]);
        file.Declare(column, 1);
        file.Begin();
        file.Fill(column, 0, [0]);
        file.Finish();

        using var json = new Utf8JsonWriter(Stream.Null, SummaryFile.Style);
        json.WriteStartObject();
        json.WriteString("text", "text");
        json.WriteFinite("number", 0.5);
    }
}
