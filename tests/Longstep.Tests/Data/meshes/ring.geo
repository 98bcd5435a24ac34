// Half a ring between the radii 1 and 2, in the plane z = 0.5. Its right quarter is anticlockwise, its left clockwise.
// quads: 0 for triangles, 1 for one quarter of each, 2 for quadrilaterals.
DefineConstant[quads = 2, mirrored = 0];
Point(1) = {0, 0, 0.5};
Point(2) = {1, 0, 0.5}; Point(3) = {0, 1, 0.5}; Point(4) = {-1, 0, 0.5};
Point(5) = {2, 0, 0.5}; Point(6) = {0, 2, 0.5}; Point(7) = {-2, 0, 0.5};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {5, 1, 6}; Circle(4) = {6, 1, 7};
Line(5) = {2, 5}; Line(6) = {3, 6}; Line(7) = {4, 7};
Curve Loop(1) = {5, 3, -6, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -6, 2}; Plane Surface(2) = {2};
Transfinite Curve{1:4} = 4; Transfinite Curve{5:7} = 3; Transfinite Surface{1, 2};
If (quads > 0) Recombine Surface{1}; EndIf
If (quads > 1) Recombine Surface{2}; EndIf
If (mirrored) Periodic Surface{2} = {1} Affine {-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}; EndIf
Physical Curve("inner wall", 1) = {1, -2};
Physical Curve("außen", 2) = {3, 4};
Physical Curve(30) = {5, 7};
Physical Curve("cut", 4) = {6};
Physical Surface("fluid", 1) = {1, 2};
Physical Surface("left half", 5) = {2};
