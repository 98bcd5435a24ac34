// The front half of a cylinder of radius 1, in a stream along x. At Mach 4 the shock stands about 0.5 before it,
// and leaves near y = 3 and -3; the inflow is ahead of it everywhere.
// Mesh it with: gmsh -2 bow-shock.geo

Point(1) = {0, 0, 0}; Point(2) = {0, -1, 0}; Point(3) = {-1, 0, 0}; Point(4) = {0, 1, 0};
Point(5) = {3, 0, 0}; Point(6) = {0, -4, 0}; Point(7) = {-2, 0, 0}; Point(8) = {0, 4, 0};
Circle(1) = {3, 1, 2}; Circle(2) = {3, 1, 4};
Circle(3) = {7, 5, 6}; Circle(4) = {7, 5, 8};
Line(5) = {2, 6}; Line(6) = {3, 7}; Line(7) = {4, 8};
Curve Loop(1) = {6, 3, -5, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};

Transfinite Curve{1, 2} = 17;
Transfinite Curve{3, 4} = 17 Using Progression 1.06;
Transfinite Curve{5:7} = 15;
Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 3;

Physical Curve("inflow") = {3, 4};
Physical Curve("outflow") = {5, 7};
Physical Curve("body") = {1, 2};
Physical Surface("fluid") = {1, 2};
