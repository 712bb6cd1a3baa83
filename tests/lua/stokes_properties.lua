-- What the schemes promise on every mesh: here jittered, stretched, renumbered and inverted ones.
local flows = require "support.flows"
local test = require "support.testing"

local with = flows.with

local function swirl(dim, stretch)
  local s = x / stretch
  return { sin(3 * y) + s * t, cos(2 * s) - y * y, dim == 3 and s * y * z or nil }
end

test.case("a linear flow is reproduced to rounding", function()
  flows.on_rough_meshes(function(mesh, dim, stretch)
    local s = x / stretch
    for _, scheme in ipairs(flows.schemes) do
      -- SR tests the load and the time difference unlike, so it keeps only a steady flow exactly.
      local clock = scheme:find("^SR") and 0 or t
      local velocity = { (1 + clock) * (s + 2 * y), (1 + clock) * (3 * s - y / stretch),
                         dim == 3 and s - clock or nil }
      local sim = eg.stokes { mesh = mesh, viscosity = 0.1, dt = 0.25, scheme = scheme,
                              exact = { velocity = velocity } }
      local errors = sim:step(3):errors()
      test.below(errors.velocity, 1e-11, scheme)
      test.below(errors.pressure, 1e-9, scheme)
      test.below(sim:divergence(), 1e-11, scheme)
    end
  end)
end)

test.case("a gradient force of 1e6 leaves FPR's velocity alone, and spoils ST's", function()
  flows.on_rough_meshes(function(mesh, dim, stretch)
    local potential = 1e6 * ((x / stretch) ^ 3 * y - y ^ 4 + (dim == 3 and y * z ^ 2 or 0))
    local force, pushed = swirl(dim, stretch), eg.grad(potential, dim)
    for i = 1, dim do pushed[i] = pushed[i] + force[i] end
    local function change(scheme)
      local base = { mesh = mesh, viscosity = 1e-3, dt = 0.1, scheme = scheme }
      local forced = eg.stokes(with(base, { force = pushed })):step(3)
      test.below(forced:divergence(), scheme == "ST-BE" and 1e-8 or 1e-11)
      return flows.distance(eg.stokes(with(base, { force = force })):step(3), forced)
    end
    test.below(change("FPR-BE"), 1e-8)
    test.below(change("FPR-CN"), 1e-8)
    test.above(change("ST-BE"), 10)
  end)
end)

test.case("a higher quadrature keeps FPR free of a gradient of higher degree", function()
  local function speed(degree)
    return eg.stokes { mesh = flows.rough_mesh(2, 1, 1), viscosity = 1, quadrature = degree,
                       force = eg.grad(1e6 * x ^ 7 * y ^ 5, 2) }:steady():energy() ^ 0.5
  end
  test.above(speed(5), 1e-6)
  test.below(speed(12), 1e-11)
end)

test.case("without forcing, FPR's energy never grows after the first step", function()
  flows.on_rough_meshes(function(mesh, dim, stretch)
    for _, scheme in ipairs { "FPR-BE", "FPR-CN" } do
      for _, viscosity in ipairs { 1e-10, 1e-2 } do
        local sim = eg.stokes { mesh = mesh, viscosity = viscosity, dt = 0.2, scheme = scheme,
                                initial = swirl(dim, stretch) }
        local before = sim:step():energy()
        for _ = 1, 8 do
          test.below(sim:step():energy(), before * (1 + 1e-13), scheme)
          before = sim:energy()
        end
      end
    end
  end)
end)

test.case("the banded and sparse solvers agree", function()
  flows.on_rough_meshes(function(mesh, dim, stretch)
    local opened = mesh:tag("end", function(x) return x > stretch * 0.9999 end)
    for _, make in ipairs { eg.stokes, eg.navier_stokes } do
      for _, boundary in ipairs { {}, { ["end"] = "outflow" } } do
        local base = { mesh = opened, viscosity = 1e-3, dt = 0.1, force = swirl(dim, stretch),
                       boundary = boundary }
        local banded = make(with(base, { solver = "banded" })):step(3)
        local sparse = make(with(base, { solver = "sparse" })):step(3)
        test.equal(banded:stats().solver, "banded")
        test.equal(sparse:stats().solver, "sparse")
        test.below(flows.difference(banded:velocity(), sparse:velocity()), 1e-9)
        test.below(flows.difference(banded:pressure(), sparse:pressure()), 1e-9)
      end
    end
  end)
end)

local function as_function(components, dim)
  return function(...)
    local at, values = { ... }, {}
    local point = { x = at[1], y = at[2], z = dim == 3 and at[3] or nil, t = at[dim + 1] }
    for i, component in ipairs(components) do values[i] = component(point) end
    return table.unpack(values)
  end
end

test.case("expressions and functions agree", function()
  flows.on_rough_meshes(function(mesh, dim, stretch)
    local force = swirl(dim, stretch)
    force[1] = force[1] + sin(y * t) -- which does not separate
    local velocity = { cos(y + t), t * sin(x / stretch), dim == 3 and y * t or nil }
    local pressure = x * y * t
    local base = { mesh = mesh, viscosity = 0.01, dt = 0.1 }
    local symbolic = eg.stokes(with(base, {
      force = force, exact = { velocity = velocity, pressure = pressure },
    })):step(2)
    local general = eg.stokes(with(base, {
      force = as_function(force, dim),
      exact = { velocity = as_function(velocity, dim), pressure = as_function({ pressure }, dim) },
    })):step(2)
    test.below(flows.difference(symbolic:velocity(), general:velocity()), 1e-10)
    local errors = general:errors()
    for name, value in pairs(symbolic:errors()) do
      test.near(errors[name] / value, 1, name == "energy" and 1e-7 or 1e-10, name)
    end
  end)
end)

test.case("one thread and two agree", function()
  local function solve(threads, make, mesh, force)
    eg.threads(threads)
    return make { mesh = mesh, viscosity = 1e-4, dt = 0.1, force = force }:step(3)
  end
  for _, case in ipairs {
    { eg.stokes, eg.mesh.rectangle { n = 80 }, swirl(2, 1) },
    { eg.stokes, eg.mesh.box { n = 9 }, swirl(3, 1) },
    { eg.navier_stokes, eg.mesh.rectangle { n = 36 }, swirl(2, 1) },
  } do
    local two, one = solve(2, table.unpack(case)), solve(1, table.unpack(case))
    test.below(flows.difference(one:velocity(), two:velocity()), 1e-9)
    test.below(flows.difference(one:pressure(), two:pressure()), 1e-9)
  end
end)

test.case("the errors fall at their orders", function()
  local function errors(n)
    return eg.stokes { mesh = eg.mesh.rectangle { n = n }, viscosity = 1, dt = 1 / n,
                       exact = flows.vortex }:run { to = 1 }:errors()
  end
  local coarse, fine = errors(16), errors(32)
  for name, order in pairs { velocity = 2, velocity_raw = 2, energy = 1, pressure = 1 } do
    test.near(flows.order(coarse[name], fine[name]), order, 0.35, name)
  end
  local interpolant = eg.stokes { mesh = eg.mesh.rectangle { n = 32 }, viscosity = 1, t0 = 1,
                                  exact = flows.vortex }:errors()
  test.below(fine.velocity, 2 * interpolant.velocity)
  test.below(interpolant.velocity_discrete, 1e-15)
end)

test.finish()
