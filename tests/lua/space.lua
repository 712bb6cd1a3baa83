local test = require "support.testing"

local function bend(x, y, z) return x + 0.2 * x * (1 - x) * y, y + 0.1 * y * (1 - y) * x, z end

-- Each fills the unit square or cube, and has a linear field with
-- ∫ |u|² = 17/3, ∫ |∇u|² = 14 and div u = 4.
local cases = {
  { mesh = eg.mesh.rectangle { n = 4 }:map(bend), u = { x + 2 * y, 3 * y } },
  { mesh = eg.mesh.box { n = 2 }:map(bend), u = { x + 2 * z, 3 * y, 0 } },
}

local function for_each_case(name, body)
  test.case(name, function()
    for _, case in ipairs(cases) do body(eg.space(case.mesh), case, case.mesh:info()) end
  end)
end

for_each_case("the unknowns are the vertices' components, then one for each cell",
  function(space, case, info)
    local dim, v = info.dim, space:interpolate(case.u)
    test.equal(#space, dim * info.vertices + info.cells)
    test.equal(#v, #space)
    test.equal(#space:free(), (dim == 2 and 18 or 3) + info.cells)
    test.equal(#space:fixed(), #space - space:info().free)
    for k, point in ipairs(case.mesh:vertices()) do
      test.equal(v[(k - 1) * dim + 2], 3 * point[2])
    end
    test.below(v:sub(dim * info.vertices + 1):norm(), 1e-12)
    test.contains(tostring(space), #space .. " velocity unknowns")
  end)

for_each_case("the forms have their exact values on a linear field", function(space, case)
  local v, A = space:interpolate(case.u), space:stiffness()
  test.near(v:dot(A * v), 14, 1e-12)
  test.below((A - A:transpose()):norm(), 1e-13)
  test.below((space:divergence() * v - 4 * space:volumes()):norm(), 1e-13)
  for _, kind in ipairs { "standard", "reconstructed" } do
    local M = space:mass(kind)
    test.near(v:dot(M * v), 17 / 3, 1e-12)
    test.below((M * v - space:load(case.u, 0, kind)):norm(), 1e-13)
  end
  test.above((space:mass() - space:mass "standard"):norm(), 1e-5)
  test.equal(A:sub(space:free(), space:free()):factor():info().method, "Cholesky")
end)

for_each_case("the mass matrix is that of the reconstruction", function(space, _, info)
  math.randomseed(7)
  local v, dim, volumes, integral = eg.vector(#space), info.dim, space:volumes(), 0
  for i = 1, #v do v[i] = math.random() end
  local corners = space:reconstruct(v)
  test.equal(#corners, info.cells * (dim + 1) * dim)
  -- For a linear f, ∫ f² = |T| (Σ f_a² + (Σ f_a)²) / ((d + 1)(d + 2)).
  for cell = 1, info.cells do
    for i = 1, dim do
      local f = eg.vector(dim + 1)
      for a = 1, dim + 1 do f[a] = corners[((cell - 1) * (dim + 1) + a - 1) * dim + i] end
      integral = integral + volumes[cell] * (f:dot(f) + f:sum() ^ 2) / ((dim + 1) * (dim + 2))
    end
  end
  test.near(integral, v:dot(space:mass "reconstructed" * v), 1e-13)
end)

test.case("options open boundaries, and set the penalty and the quadrature", function()
  local mesh = eg.mesh.rectangle { n = 4 }
  local closed, open = eg.space(mesh), eg.space(mesh, { open = { "right", "top" } })
  test.equal(#open:free() - #closed:free(), 2 * 7)
  local function stiffness(penalty) return eg.space(mesh, { penalty = penalty }):stiffness() end
  test.above((stiffness(4) - stiffness(3)):norm(), 0.01)
  test.below((stiffness(5) - 2 * stiffness(4) + stiffness(3)):norm(), 1e-13)
  local constant, force = closed:interpolate { 1, 0 }, { t * x ^ 11, 0 }
  test.near(eg.space(mesh, { quadrature = 12 }):load(force, 3):dot(constant), 1 / 4, 1e-14)
  local as_function = closed:load(function(x, _, t) return t * x ^ 11, 0 end, 3)
  test.below((as_function - closed:load(force, 3)):norm(), 1e-14)
end)

test.case("bad input is named", function()
  local mesh = eg.mesh.rectangle { n = 2 }
  local space = eg.space(mesh)
  test.fails(function() eg.space {} end, "must be a mesh")
  test.fails(function() eg.space(mesh, { open = { "rigth" } }) end, "'rigth'", "'right'")
  test.fails(function() eg.space(mesh, { penalty = 0 }) end, "penalty")
  test.fails(function() space.mass() end, "colon")
  test.fails(function() space:mass "standrad" end, "did you mean 'standard'")
  test.fails(function() space:load { 1, 2, 3 } end, "space:load", "2 components")
  test.fails(function() space:load({ 1, 2 }, "standard") end, "the time")
  test.fails(function() space:interpolate { log(x), 0 } end, "space:interpolate", "infinite")
  test.fails(function() space:reconstruct { 1 } end, "26 entries, not 1")
end)

test.case("a function may close the space that is calling it", function()
  local space = eg.space(eg.mesh.rectangle { n = 2 })
  local expected = space:load { 1, 0 }
  local load = space:load(function()
    local _ <close> = space
    collectgarbage()
    return 1, 0
  end)
  test.below((load - expected):norm(), 1e-15)
  test.fails(function() space:free() end, "closed")
end)

test.case("FPR-BE by hand matches the built-in scheme", function()
  local output, status = test.run(test.egflow, test.root .. "/examples/by_hand.lua")
  test.equal(status, 0, output)
  local velocity, pressure = output:match "velocity (%S+), pressure (%S+)"
  test.below(tonumber(velocity), 1e-9)
  test.below(tonumber(pressure), 1e-9)
end)

test.finish()
