using Longstep.Cli;

using var interrupts = new Interrupts();
return Tool.Run(args, Terminal.ForConsole(interrupts));
