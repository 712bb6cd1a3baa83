-- The paper's exact solutions, on the unit square and the unit cube.
local swell = sin(pi * t / 2)

return {
  vortex = {
    velocity = { sin(pi * x) * cos(pi * y) * swell, -cos(pi * x) * sin(pi * y) * swell },
    pressure = (sin(pi * x) * sin(pi * y) - 4 / pi ^ 2) * swell,
  },
  polynomial = {
    velocity = {
      10 * x ^ 2 * (x - 1) ^ 2 * y * (y - 1) * (2 * y - 1) * t ^ 2,
      -10 * y ^ 2 * (y - 1) ^ 2 * x * (x - 1) * (2 * x - 1) * t ^ 2,
    },
    pressure = 10 * (2 * x - 1) * (2 * y - 1) * t ^ 2,
  },
  cube = {
    velocity = {
      sin(pi * x) * (cos(pi * y) - cos(pi * z)) * t ^ 2,
      sin(pi * y) * (cos(pi * z) - cos(pi * x)) * t ^ 2,
      sin(pi * z) * (cos(pi * x) - cos(pi * y)) * t ^ 2,
    },
    pressure = pi ^ 3 * sin(pi * x) * sin(pi * y) * sin(pi * z),
  },
}
