using System.Text.Json.Nodes;

namespace Longstep.Cli.Tests;

public sealed class CommandLineTests : RunTest
{
    [Fact]
    public void EveryCommandsHelpHasExamplesThatParse() =>
        Assert.All(Tool.Root().Subcommands.Where(command => !command.Hidden), command =>
        {
            string help = Sandbox.Run(command.Name, "--help").Expect(0).Output;
            Assert.Contains(
                $"Examples:\n  longstep {command.Name}",
                help.ReplaceLineEndings("\n"),
                StringComparison.Ordinal
            );
            Assert.All(Help.ExamplesOf(command), line => Assert.Empty(Tool.Root().Parse(line.Split(" > ")[0]).Errors));
        });

    [Theory]
    [InlineData("rnu sod", "Did you mean run?")]
    [InlineData("run sod --resum", "Did you mean --resume?")]
    [InlineData("run --qiet sod", "Did you mean --quiet?")]
    [InlineData("run", "longstep run --help")]
    [InlineData("run sdo", "no such file or example")]
    [InlineData("run sod --threads many", "whole number")]
    [InlineData("run sod --checkpoint-every -1", "0 or above")]
    [InlineData("run sod --set time.steps=0", "time.steps")]
    [InlineData("new nothing", "no example")]
    [InlineData("sample nowhere", "no such file")]
    [InlineData("completion csh", "bash")]
    public void BadUseExitsWith2AndSaysWhy(string line, string message)
    {
        Outcome outcome = Sandbox.Run(line.Split(' ')).Expect(2);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
        Assert.Empty(outcome.Output);
    }

    [Fact]
    public void NewWritesAnExampleAndNeverReplacesAFile()
    {
        Assert.Matches(@"\nsod +Sod's shock tube", Sandbox.Run("examples").Expect(0).Output);
        Sandbox.Run("new", "sod", Box["tube.toml"]).Expect(0);
        Assert.Contains(
            "exists already",
            Sandbox.Run("new", "shu-osher", Box["tube.toml"]).Expect(2).Error,
            StringComparison.Ordinal
        );
        Assert.Equal(Case.Load("sod").Text, Text("tube.toml"));
    }

    [Fact]
    public void TheSchemaIsJson() =>
        Assert.NotNull(JsonNode.Parse(Sandbox.Run("schema").Expect(0).Output)!["properties"]!["mesh"]);

    [Theory]
    [InlineData("longstep ru", "run")]
    [InlineData("longstep run --quiet shu", "shu-osher")]
    [InlineData("longstep run sod --res", "--resume")]
    [InlineData("longstep run sod --set mesh.deg", "mesh.degree=")]
    [InlineData("longstep run sod --set time.method=tv", "time.method=tvd-rk3")]
    [InlineData("longstep completion z", "zsh")]
    [InlineData("longstep run sod --out ", "")]
    [InlineData("longstep new sod ", "")]
    public void SuggestionsFitThePlace(string line, string expected) =>
        Assert.Equal(expected, Sandbox.Run("suggest", "--", line).Expect(0).Output.Trim());

    [Theory]
    [InlineData(
        "bash",
        "source script; COMP_LINE='longstep run shu'; COMP_POINT=16; _longstep; echo \"${COMPREPLY[@]}\""
    )]
    [InlineData(
        "zsh",
        "compdef() { }; compadd() { echo $found }; source ./script; words=(longstep run shu) CURRENT=3 PREFIX=shu; _longstep"
    )]
    [InlineData("fish", "source script; complete --do-complete 'longstep run shu'")]
    public void TheShellsCompleteAnExample(string shell, string session)
    {
        Child.Need(shell, "--version");
        Box.Write("script", Sandbox.Run("completion", shell).Expect(0).Output);
        Child
            .Run(
                Box.Root,
                "chmod",
                "+x",
                Box.Write("longstep", $"#!/bin/sh\nexec dotnet '{Child.Longstep[1]}' \"$@\"\n")
            )
            .Expect(0);
        string[] environment = [$"PATH={Box.Root}:{Environment.GetEnvironmentVariable("PATH")}", $"HOME={Box.Root}"];
        Assert.Equal("shu-osher\n", Child.Run(Box.Root, [.. environment, shell, "-c", session]).Expect(0).Output);
    }

    [Theory]
    [InlineData("NO_COLOR=", true)]
    [InlineData("NO_COLOR=1", false)]
    public void ATerminalGetsColourUnlessToldOtherwise(string setting, bool hasColor)
    {
        Child.Need("script", "--version");
        string screen = Child
            .Run(
                Box.Root,
                setting,
                "TERM=xterm",
                "script",
                "-qec",
                $"dotnet '{Child.Longstep[1]}' run nothing",
                "/dev/null"
            )
            .Expect(2)
            .Output;
        Assert.Contains("error:", screen, StringComparison.Ordinal);
        Assert.Equal(hasColor, screen.Contains("\e[31m", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(true, @"^\r█{12}░{12}  50%  step 7, about .* left *\r +\r$")]
    [InlineData(false, @"^sod: 50%  step 7, about [^\r]* left\r?\n$")]
    public void ProgressIsABarOnATerminalAndLinesInALog(bool isInteractive, string expected)
    {
        using var error = new StringWriter();
        using (
            var progress = new ProgressDisplay(
                new Terminal(TextWriter.Null, error, () => default) { IsInteractive = isInteractive },
                "sod",
                quiet: false
            )
        )
        {
            progress.Report(0);
            while (!progress.IsDue)
            {
                Thread.Sleep(20);
            }

            progress.Report(0.5, "step 7");
        }

        Assert.Matches(expected, error.ToString());
    }
}
