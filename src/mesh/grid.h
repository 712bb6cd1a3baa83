// Rectangles and boxes.
#pragma once

#include "mesh/mesh.h"

// The Kuhn triangulation: each of the squares or cubes is cut into dim! simplices round its
// diagonal from the lowest corner to the highest. `divisions` holds whole numbers. The boundaries
// are left and right (x), bottom and top (y), back and front (z).
Status mesh_grid(int dim, Vec3 divisions, Vec3 origin, Vec3 size, Mesh **result);
