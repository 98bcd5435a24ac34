// A NACA 0012 airfoil from x = 0 to 1, with a closed trailing edge, for inviscid transonic flow at degree 3.
// Mesh it with: gmsh -2 naca0012.geo

far = 25;
samples = 120;

// Each side is a spline through points that crowd at the nose. Those of the lower side are numbered from 1001.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
For i In {1:samples - 1}
  x = (i / samples)^2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.1260 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(100 + i) = {x, y, 0};
  Point(1000 + i) = {x, -y, 0};
EndFor
Spline(1) = {1, 101:100 + samples - 1, 2};
Spline(2) = {1, 1001:1000 + samples - 1, 2};

Point(3) = {0.5, 0, 0};
Point(4) = {0.5 - far, 0, 0}; Point(5) = {0.5, far, 0}; Point(6) = {0.5 + far, 0, 0}; Point(7) = {0.5, -far, 0};
Circle(3) = {4, 3, 5}; Circle(4) = {5, 3, 6}; Circle(5) = {4, 3, 7}; Circle(6) = {7, 3, 6};
Line(7) = {1, 4}; Line(8) = {2, 6};
Curve Loop(1) = {1, 8, -4, -3, -7}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 8, -6, -5, -7}; Plane Surface(2) = {2};

// Elements are smallest at the nose, and stay small as far out as the shocks reach.
Field[1] = MathEval;
Field[1].F = "0.018 + 0.35 * Sqrt(x^2 + y^2)";
Field[2] = MathEval;
Field[2].F = "0.055 + 0.1 * Abs(y) + 0.55 * Max(0, Sqrt((x - 0.5)^2 + y^2) - 0.6)";
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;

Transfinite Curve{3:6} = 5;

Recombine Surface{:};
Mesh.Smoothing = 10;
Mesh.ElementOrder = 3;

Physical Curve("airfoil") = {1, 2};
Physical Curve("farfield") = {3:6};
Physical Surface("fluid") = {1, 2};
