// A cylinder of diameter 1 in a stream along x, for a Reynolds number of 200 at degree 3 or 4.
// Mesh it with: gmsh -2 cylinder.geo

// Three circles: the wall, the rim of the rings around it, and the far field. Circle c has the curves 10c + 1 to 10c + 4.
radius[] = {0.5, 1.2, 30};
Point(100) = {0, 0, 0};
For c In {0:2}
  For i In {0:3}
    Point(10 * c + 1 + i) = {radius[c] * Cos(i * Pi / 2), radius[c] * Sin(i * Pi / 2), 0};
  EndFor
  For i In {0:3}
    Circle(10 * c + 1 + i) = {10 * c + 1 + i, 100, 10 * c + 1 + (i + 1) % 4};
  EndFor
EndFor

// The boundary layer: 4 rings of 24 elements. The first is 0.086 thick, and sets the time step.
For i In {0:3}
  Line(31 + i) = {1 + i, 11 + i};
EndFor
For i In {0:3}
  Curve Loop(1 + i) = {31 + i, 11 + i, -(31 + (i + 1) % 4), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1:4, 11:14} = 7;
Transfinite Curve{31:34} = 5 Using Progression 1.5;
Transfinite Surface{1:4};

// The rest is unstructured. Its elements grow slowly along the wake, and fast across it and upstream.
Curve Loop(5) = {21:24};
Curve Loop(6) = {11:14};
Plane Surface(5) = {5, 6};
Transfinite Curve{21:24} = 5;
Field[1] = MathEval;
Field[1].F = "0.36 + 0.03 * Abs(x) + 0.45 * Max(0, Sqrt(y^2 + (x - Min(Max(x, 0.4), 9))^2) - 1.5)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Recombine Surface{:};
Mesh.Smoothing = 10;
Mesh.ElementOrder = 3;

Physical Curve("cylinder") = {1:4};
Physical Curve("farfield") = {21:24};
Physical Surface("fluid") = {1:5};
