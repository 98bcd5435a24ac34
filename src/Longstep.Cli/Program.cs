using Longstep.Cli;

using var interrupts = new Interrupts();
if (Launch.Join(interrupts) is not { } processes)
{
    return ExitCode.BadInput;
}

if (args is [RunCommand.Name, ..])
{
    WarmUp.Start(processes);
}

int code = Tool.Run(args, Terminal.ForConsole(interrupts, processes));
processes.Leave();
return code;
