// A square of side 1, from the radius 1 to 2, swept through 60 degrees about the y axis.
// cells: 0 for tetrahedra, 1 for prisms and hexahedra, 2 for hexahedra, 3 for tetrahedra and pyramids.
DefineConstant[cells = 2];
Point(1) = {1, 0, 0}; Point(2) = {1.5, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {1.5, 1, 0}; Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {6, 4, -7, -2}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2};
If (cells > 0) Recombine Surface{1}; EndIf
If (cells == 2) Recombine Surface{2}; EndIf
If (cells == 0)
  Extrude {{0, 1, 0}, {0, 0, 0}, Pi / 3} { Surface{1, 2}; Layers{2}; }
ElseIf (cells == 3)
  Mesh.MeshSizeMin = 1;
  Extrude {{0, 1, 0}, {0, 0, 0}, Pi / 3} { Surface{1, 2}; }
Else
  Extrude {{0, 1, 0}, {0, 0, 0}, Pi / 3} { Surface{1, 2}; Layers{2}; Recombine; }
EndIf
sides[] = Abs(CombinedBoundary{ Volume{1, 2}; });
sides[] -= {1, 2};
Physical Surface("inlet") = {1, 2};
Physical Surface("sides") = {sides[]};
Physical Volume("fluid") = {1, 2};
