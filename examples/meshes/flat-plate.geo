// A plate from x = 0 to 1, with a plane of symmetry ahead of it. Elements are thin at the wall and short at the nose.
// gmsh -2 flat-plate.geo
Point(1) = {-0.4, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {1, 0, 0};
Point(4) = {1, 0.6, 0};
Point(5) = {0, 0.6, 0};
Point(6) = {-0.4, 0.6, 0};
Line(1) = {2, 1};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {5, 4};
Line(5) = {5, 6};
Line(6) = {1, 6};
Line(7) = {2, 5};
Curve Loop(1) = {-1, 7, 5, -6};
Curve Loop(2) = {2, 3, -4, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Transfinite Curve {1, 5} = 5 Using Progression 2.6;
Transfinite Curve {2, 4} = 10 Using Progression 1.5;
Transfinite Curve {3, 6, 7} = 11 Using Progression 2.05;
Transfinite Surface {1, 2};
Recombine Surface {1, 2};

Physical Curve("plate") = {2};
Physical Curve("symmetry") = {1};
Physical Curve("inflow") = {6};
Physical Curve("top") = {4, 5};
Physical Curve("outflow") = {3};
Physical Surface("air") = {1, 2};
