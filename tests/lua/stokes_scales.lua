-- The answer does not depend on the units, the place or the proportions of the domain.
local flows = require "support.flows"
local test = require "support.testing"

-- A channel flow that starts from rest, with lengths in units of `length` and so on.
local function channel(make, length, speed, viscosity, origin)
  local s = (y - origin) / length
  local sim = make {
    mesh = eg.mesh.rectangle { n = { 24, 8 }, size = { 3 * length, length },
                               origin = { origin, origin } },
    viscosity = viscosity * length * speed, dt = 0.1 * length / speed, scheme = "FPR-BDF2",
    boundary = { left = { 6 * speed * s * (1 - s), 0 }, right = "outflow" },
    force = { 0, speed ^ 2 / length * sin((x - origin) / length) },
  }
  sim:run { to = 0.5 * length / speed }
  test.equal(sim.steps, 5)
  local probe = sim:probe { origin + 0.7 * length, origin + 0.3 * length }
  return {
    u = probe.velocity[1] / speed, v = probe.velocity[2] / speed, p = probe.pressure / speed ^ 2,
    energy = sim:energy() / (speed * length) ^ 2, outflow = sim:flux("right") / (speed * length),
    drag = sim:force("top")[1] / (speed ^ 2 * length), divergence = sim:divergence() / speed,
  }
end

local function check_rescaled(length, speed, viscosity, origin)
  for _, make in ipairs { eg.stokes, eg.navier_stokes } do
    local dimensionless = viscosity / (length * speed)
    local unit = channel(make, 1, 1, dimensionless, 0)
    local scaled = channel(make, length, speed, dimensionless, origin)
    test.below(scaled.divergence, 1e-11)
    test.near(scaled.outflow, 1, 1e-11)
    for _, name in ipairs { "u", "v", "p", "energy", "drag" } do
      test.near(scaled[name], unit[name], 1e-9 * math.max(1, math.abs(unit[name])), name)
    end
  end
end

test.case("a 10 µm channel of water, in SI units", function()
  check_rescaled(1e-5, 1e-3, 1e-6, 0)
  check_rescaled(1e-5, 1e-3, 1e-3, 0) -- with the dynamic viscosity
end)

test.case("a 1 km basin, far from the origin", function() check_rescaled(1e3, 0.1, 1e-6, 4e6) end)

test.case("a closed vortex has the same relative errors at every scale", function()
  local function relative_error(length, speed)
    local a, b, amplitude = pi * x / length, pi * y / length, speed * sin(t * speed / length)
    local sim = eg.stokes {
      mesh = eg.mesh.rectangle { n = 12, size = length },
      viscosity = 1e-8 * length * speed, dt = 0.125 * length / speed,
      exact = { velocity = { amplitude * sin(a) * cos(b), -amplitude * cos(a) * sin(b) },
                pressure = speed * amplitude * sin(a) * sin(b) },
    }
    return sim:step(8):errors().velocity / (length * speed)
  end
  local unit = relative_error(1, 1)
  test.below(unit, 1e-2)
  test.near(relative_error(1e-5, 1e-3) / unit, 1, 1e-8)
  test.near(relative_error(1e3, 0.1) / unit, 1, 1e-8)
end)

-- Poiseuille's flow rate between plates is H³ Δp / (12 μ L).
local function flow_rate_error(mesh, length)
  local sim = eg.stokes { mesh = mesh, viscosity = 0.5,
                          boundary = { left = { pressure = 3 * length }, right = "outflow" } }
  sim:steady()
  test.near(sim:flux("left"), -sim:flux("right"), 1e-12)
  test.below(sim:divergence(), 1e-11)
  test.near(sim:mean_pressure("left") / (3 * length), 1, 0.1)
  return math.abs(sim:flux("right") / 0.5 - 1)
end

test.case("a pressure drop gives Poiseuille's flow rate at second order", function()
  for _, channel_shape in ipairs { { 2, 2 }, { 100, 100 }, { 100, 2 } } do
    local length, columns, errors = channel_shape[1], channel_shape[2], {}
    for i, n in ipairs { 8, 16 } do
      local mesh = eg.mesh.rectangle { n = { columns * n, n }, size = { length, 1 } }
      errors[i] = flow_rate_error(mesh, length)
    end
    test.near(flows.order(errors[1], errors[2]), 2, 0.15)
    test.below(errors[2], 0.01)
  end
end)

test.case("a closed 100:1 channel, stepped and steady", function()
  local sim = eg.stokes {
    mesh = eg.mesh.rectangle { n = { 400, 8 }, size = { 100, 1 } }, viscosity = 1, dt = 0.5,
    scheme = "FPR-BE", exact = { velocity = { 6 * y * (1 - y), 0 }, pressure = -12 * x },
  }
  for _, advance in ipairs { function() sim:step(3) end, function() sim:steady() end } do
    advance()
    test.below(sim:divergence(), 1e-11)
    test.below(sim:errors().velocity / math.sqrt(2 * sim:energy()), 0.015)
    test.near((sim:mean_pressure("left") - sim:mean_pressure("right")) / 1200, 1, 0.02)
  end
end)

test.case("separate parts flow as they would alone: closed, open or touching", function()
  local function solve(mesh, outlet)
    if outlet then mesh = mesh:tag("outlet", function(x, y) return x > 1.99 and y > 1 end) end
    return eg.stokes { mesh = mesh, viscosity = 1e-6, dt = 0.1, force = { sin(3 * y) + x, x * x },
                       boundary = { outlet = outlet and "outflow" or nil } }:step(3)
  end
  local square = eg.mesh.rectangle { n = 12, size = 2 }
  for _, gap in ipairs { 0, 1 / 6 } do
    local function only(keep)
      return square:carve("cut", function(x, y) return not keep(x, y) end)
    end
    local function lower(x, y) return x < 1 and y < 1 end
    local function upper(x, y) return x > 1 + gap and y > 1 + gap end
    local both = only(function(x, y) return lower(x, y) or upper(x, y) end)
    test.equal(both:info().parts, 2)
    for _, outlet in ipairs { false, true } do
      local together = solve(both, outlet)
      test.below(together:divergence(), 1e-11)
      for point, alone in pairs { [{ 0.3, 0.6 }] = solve(only(lower)),
                                  [{ 1.4, 1.7 }] = solve(only(upper), outlet) } do
        test.near(together:probe(point).velocity[1], alone:probe(point).velocity[1], 1e-11)
        test.near(together:probe(point).pressure, alone:probe(point).pressure, 1e-10)
      end
    end
  end
end)

test.case("the smallest meshes, and one graded over six decades", function()
  local triangle = eg.mesh.new { vertices = { { 0, 0 }, { 1, 0 }, { 0, 1 } },
                                 cells = { { 1, 2, 3 } } }
  local graded = eg.mesh.rectangle { n = 32 }:map(function(x, y) return x ^ 4, y ^ 4 end)
  -- Rounding in the viscous form grows with the cells' aspect ratio.
  local aspects = { [triangle] = 1, [eg.mesh.rectangle { n = 1 }] = 1, [graded] = 1e5 }
  for mesh, aspect in pairs(aspects) do
    for _, viscosity in ipairs { 1e-10, 1 } do
      local sim = eg.stokes { mesh = mesh, viscosity = viscosity, dt = 0.1,
                              exact = { velocity = { y * t, x }, pressure = x * y } }
      test.below(sim:step(2):errors().velocity, 1e-14 * aspect)
      test.below(sim:divergence(), 1e-11)
    end
  end
end)

test.finish()
