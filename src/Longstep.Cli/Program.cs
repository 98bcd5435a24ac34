using Longstep.Cli;

if (args is ["run", ..])
{
    WarmUp.Start();
}

using var interrupts = new Interrupts();
return Tool.Run(args, Terminal.ForConsole(interrupts));
