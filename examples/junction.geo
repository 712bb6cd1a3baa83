// A T-junction, in metres: a feed channel from above, a wide branch to the right and a narrow one
// to the left. Each of the three is `length` long, and h is the size of the cells.
DefineConstant[feed = 100e-6, wide = 100e-6, narrow = 60e-6, length = 600e-6, h = 5e-6];

edge = feed / 2;
Point(1) = {-edge, length, 0, h};
Point(2) = {-edge, 0, 0, h / 2};
Point(3) = {-edge - length, 0, 0, h};
Point(4) = {-edge - length, -narrow, 0, h};
Point(5) = {-edge, -narrow, 0, h / 2};
Point(6) = {edge, -wide, 0, h};
Point(7) = {edge + length, -wide, 0, h};
Point(8) = {edge + length, 0, 0, h};
Point(9) = {edge, 0, 0, h / 2};
Point(10) = {edge, length, 0, h};
For k In {1:10}
  Line(k) = {k, k % 10 + 1};
EndFor
Curve Loop(1) = {1:10};
Plane Surface(1) = {1};

Physical Curve("inlet") = {10};
Physical Curve("narrow") = {3};
Physical Curve("wide") = {7};
Physical Curve("walls") = {1, 2, 4, 5, 6, 8, 9};
Physical Surface("water") = {1};
