using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Longstep.Cli.Tests;

/// <summary>Chromium, with no network.</summary>
public static partial class Browser
{
    /// <summary>
    /// Opens a page of the sandbox with a script added, which leaves what it saw in the title as JSON.
    /// </summary>
    public static JsonNode Read(Sandbox box, string name, string script)
    {
        Child.Need("chromium", "--version");
        string page = box.Write(
            "page.html",
            File.ReadAllText(box[name]).Replace("</body>", script + "</body>", StringComparison.Ordinal)
        );
        string[] offline =
        [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-quic",
            "--no-first-run",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ];
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        Outcome browser = Child
            .Run(
                box.Root,
                [
                    "chromium",
                    "--headless",
                    "--disable-gpu",
                    .. offline,
                    .. asRoot,
                    $"--user-data-dir={box["profile"]}",
                    "--enable-logging=stderr",
                    "--virtual-time-budget=5000",
                    "--dump-dom",
                    page,
                ]
            )
            .Expect(0);
        Assert.DoesNotContain(":CONSOLE", browser.Error, StringComparison.Ordinal);
        return JsonNode.Parse(WebUtility.HtmlDecode(Title().Match(browser.Output).Groups[1].Value))!;
    }

    [GeneratedRegex("<title>(.*?)</title>")]
    private static partial Regex Title();
}
