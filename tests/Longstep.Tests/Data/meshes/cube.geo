// A box of 1 by 2 by 3, periodic in all directions: tetrahedra, or with hexahedra = 1 a single hexahedron.
DefineConstant[hexahedra = 0];
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 2, 3};
Transfinite Curve{:} = 2;
Mesh.MeshSizeMin = 3;
If (hexahedra) Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1}; EndIf
Periodic Surface{2} = {1} Translate {1, 0, 0};
Periodic Surface{3} = {4} Translate {0, -2, 0};
Periodic Surface{6} = {5} Translate {0, 0, 3};
Physical Surface("x") = {1, 2}; Physical Surface("y") = {3, 4}; Physical Surface("z") = {5, 6};
Physical Volume("box") = {1};
