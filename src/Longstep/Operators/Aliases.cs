global using GridRanges = Longstep.Ranges;
global using Magnitudes = Longstep.Ranges;
