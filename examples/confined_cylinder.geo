// A cylinder of radius 1, midway between walls at y = -2 and y = 2.
// h is the size of the cells on the cylinder; they grow away from it.
DefineConstant[h = 0.025];

Point(1) = {-20, -2, 0}; Point(2) = {20, -2, 0}; Point(3) = {20, 2, 0}; Point(4) = {-20, 2, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};

Point(5) = {0, 0, 0}; Point(6) = {1, 0, 0}; Point(7) = {-1, 0, 0};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 6};

Curve Loop(1) = {1:4}; Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(Sqrt(x^2 + y^2), 8)", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("cylinder") = {5, 6};
Physical Surface("fluid") = {1};
