-- Sizes at the edges: too large to be tried, large but real, written as floats, or misreported.
local test = require "support.testing"

test.case("a mesh that cannot be held is refused, with an estimate and a remedy", function()
  test.fails(function() eg.mesh.rectangle { n = 1e9 } end, "2e+18 cells", "GB", "coarser")
  test.fails(function() eg.mesh.rectangle { n = 4 }:refine(20) end, "GB", "coarser")
end)

local function fourier_sum(sine, height, time)
  local sum = 0
  for k = 1, 10000 do sum = sum + sine(k * pi * height) * (1 + time) / k ^ 5 end
  return sum
end

local function after_a_step(settings)
  settings.mesh, settings.viscosity, settings.dt = eg.mesh.rectangle { n = 1 }, 1, 0.1
  return eg.stokes(settings):step():pressure()
end

test.case("10,000 Fourier terms drive a flow as the same sum in a function does", function()
  local expected = after_a_step { force = function(_, b, time)
    return fourier_sum(math.sin, b, time), 0
  end }
  local found = after_a_step { force = { fourier_sum(sin, y, t), 0 } }
  test.above(expected:norm(), 1e-5)
  test.below((found - expected):norm(), 1e-12 * expected:norm())
end)

test.case("10,000 Fourier terms in an exact solution give the force found by hand", function()
  local exact, force = { velocity = { fourier_sum(sin, y, t), 0 } }, 0
  for k = 1, 10000 do force = force + sin(k * pi * y) * (1 + (k * pi) ^ 2 * (1 + t)) / k ^ 5 end
  local expected = after_a_step { exact = exact, force = { force, 0 } }
  test.above(expected:norm(), 1e-5)
  test.below((after_a_step { exact = exact } - expected):norm(), 1e-12 * expected:norm())
end)

test.case("a whole number means the same when it is written as a float", function()
  local rows = eg.results { { error = 1 / 3 } }
  for _, kind in ipairs { "md", "tex" } do
    test.equal(rows:format(kind, { digits = 6 / 2 }), rows:format(kind, { digits = 3 }))
  end
  local study = eg.convergence { n = { 2 ^ 0, 2 ^ 1 }, viscosity = 1, steady = true,
                                 exact = { velocity = { y ^ 2, 0 } } }
  test.equal(math.type(study[2].n), "integer")
end)

test.case("a table whose length disagrees with its items is not a list", function()
  local short = setmetatable({ 1, 2 }, { __len = function() return 3 end })
  test.fails(function() eg.plot { y = short } end, "y must be a list of numbers")
  local padded = setmetatable({ { y = { 1, 2 } } }, { __index = { 1, 2 } })
  test.fails(function() eg.plot { series = padded } end, "series must be a list")
  test.fails(function() eg.plot { y = { 1, 2 }, xrange = short } end, "xrange must be two")
end)

test.finish()
