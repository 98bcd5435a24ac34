// A sphere of diameter 1 in a far field of radius 15: six blocks of hexahedra, one on each face of a cube.
// Mesh it with: gmsh -3 sphere.geo

radius[] = {0.5, 15};
across = 3;     // elements along an edge of the cube
layers = 8;     // the first is about 0.1 thick
growth = 1.75;

// The cube's corners, the corners of each edge, and the edges around each face.
x[] = {-1, 1, 1, -1, -1, 1, 1, -1};
y[] = {-1, -1, 1, 1, -1, -1, 1, 1};
z[] = {-1, -1, -1, -1, 1, 1, 1, 1};
from[] = {1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4};
to[] = {2, 3, 4, 1, 6, 7, 8, 5, 5, 6, 7, 8};
around[] = {1, 2, 3, 4,  5, 6, 7, 8,  1, 10, -5, -9,  2, 11, -6, -10,  3, 12, -7, -11,  4, 9, -8, -12};

// The far field's points, curves and surfaces are numbered 20 above the sphere's.
Point(100) = {0, 0, 0};
For shell In {0:1}
  n = 20 * shell;
  r = radius[shell] / Sqrt(3);
  For i In {0:7}
    Point(n + 1 + i) = {r * x[i], r * y[i], r * z[i]};
  EndFor
  For i In {0:11}
    Circle(n + 1 + i) = {n + from[i], 100, n + to[i]};
  EndFor
  For i In {0:5}
    For k In {0:3}
      edge = around[4 * i + k];
      loop[k] = edge > 0 ? edge + n : edge - n;
    EndFor
    Curve Loop(n + 1 + i) = {loop[]};
    Surface(n + 1 + i) = {n + 1 + i} In Sphere {100};
  EndFor
EndFor

// What joins the two is numbered 40 above.
For i In {1:8}
  Line(40 + i) = {i, 20 + i};
EndFor
For i In {0:11}
  Curve Loop(41 + i) = {1 + i, 40 + to[i], -(21 + i), -(40 + from[i])};
  Plane Surface(41 + i) = {41 + i};
EndFor
For i In {0:5}
  For k In {0:3}
    sides[k] = 40 + Abs(around[4 * i + k]);
  EndFor
  Surface Loop(1 + i) = {1 + i, 21 + i, sides[]};
  Volume(1 + i) = {1 + i};
EndFor

Transfinite Curve{1:12, 21:32} = across + 1;
Transfinite Curve{41:48} = layers + 1 Using Progression growth;
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};
Mesh.ElementOrder = 2;

Physical Surface("sphere") = {1:6};
Physical Surface("farfield") = {21:26};
Physical Volume("fluid") = {1:6};
