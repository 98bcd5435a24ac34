namespace Longstep;

internal sealed class Doubts
{
    public double Unmet { get; set; }

    public void AfterStep(Field result, double t, double dt, double unmetError, Scheme scheme) => Unmet += unmetError;
}
