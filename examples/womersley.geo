// A pipe of radius 1 along x, with cells of size h.
SetFactory("OpenCASCADE");
DefineConstant[length = 1, h = 0.1];

Cylinder(1) = {0, 0, 0, length, 0, 0, 1};
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;

Physical Surface("wall") = {1};
Physical Surface("outlet") = {2};
Physical Surface("inlet") = {3};
Physical Volume("fluid") = {1};
