// A tile of area 2 with wavy sides, periodic in both directions. With turned = 1, the top is the bottom rotated.
DefineConstant[turned = 0];
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1, 0}; Point(4) = {0, 1, 0};
Point(5) = {-2, 0.5, 0}; Point(6) = {0, 0.5, 0};
Line(1) = {1, 2}; Circle(2) = {2, 6, 3}; Line(3) = {4, 3}; Circle(4) = {1, 5, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Mesh.MeshSizeMin = 0.6; Mesh.MeshSizeMax = 0.6;
Periodic Curve{2} = {4} Translate {2, 0, 0};
If (turned)
  Periodic Curve{3} = {1} Rotate {{0, 0, 1}, {1, 0.5, 0}, Pi};
Else
  Periodic Curve{3} = {1};
EndIf
Physical Curve("left") = {4}; Physical Curve("right") = {2};
Physical Curve("bottom") = {1}; Physical Curve("top") = {3};
Physical Surface("tile") = {1};
