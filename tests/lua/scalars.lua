-- Scalars that the flow carries, and which do not act on it.
local flows = require "support.flows"
local test = require "support.testing"

local with, c = flows.with, eg.scalar "c"
local SIDES = { "left", "right", "bottom", "top" }

local function total_flux(sim, names)
  local sum = 0
  for _, name in ipairs(names) do sum = sum + sim:flux(name, { of = "c" }) end
  return sum
end

local function cavity(order, scalars, more)
  return eg.navier_stokes(with({ mesh = eg.mesh.rectangle { n = 12 }, order = order, dt = 0.05,
                                 viscosity = 0.01, boundary = { top = { 1, 0 } },
                                 scalars = scalars }, more or {}))
end

local function channel(order, scalar, more)
  return eg.navier_stokes(with({
    mesh = eg.mesh.rectangle { n = { 24, 8 }, size = { 3, 1 } }, order = order, viscosity = 0.05,
    dt = 0.05, boundary = { left = { 4 * y * (1 - y), 0 }, right = "outflow" },
    scalars = { c = scalar },
  }, more or {}))
end

test.case("a steady scalar converges at full order, with all three conditions", function()
  local exact, k = sin(2 * x + y) + x * y, 0.5 + x * y + c ^ 2 / 10
  local own_k, slope = 0.5 + x * y + exact ^ 2 / 10, eg.grad(exact, 2)
  for order = 1, 2 do
    local function error_at(n)
      return eg.stokes {
        mesh = eg.mesh.rectangle { n = n }, order = order, viscosity = 1,
        exact = { velocity = { 1 + y, x } },
        scalars = { c = { diffusivity = k, exact = exact, initial = 0, boundary = {
          top = { flux = own_k * slope[2] },
          right = { transfer = 3, ambient = exact + own_k * slope[1] / 3 } } } },
      }:steady():errors().scalars.c
    end
    test.near(math.log(error_at(8) / error_at(16), 2), order + 1, 0.15)
  end
end)

test.case("each scheme keeps its order in time, also when the flow feels the scalar", function()
  local exact = (x ^ 2 + x * y) * cos(3 * t) + t
  local velocity = { y ^ 2 * sin(2 * t + 1), x * cos(t) }
  local force = require("eg.manufactured").force(velocity, 0, 0.1, 2, { convection = true })
  force[2] = force[2] + 5 * (c - exact)
  for scheme, order in pairs { BE = 1, CN = 2, BDF2 = 2, BDF3 = 3 } do
    local function errors(dt)
      return eg.navier_stokes {
        mesh = eg.mesh.rectangle { n = 3 }, order = 2, viscosity = 0.1, dt = dt, force = force,
        scheme = "FPR-" .. scheme, exact = { velocity = velocity }, stabilise = false,
        scalars = { c = { diffusivity = 0.05, exact = exact } },
      }:run { to = 1 }:errors()
    end
    local coarse, fine = errors(1 / 160), errors(1 / 320)
    test.near(math.log(coarse.scalars.c / fine.scalars.c, 2), order, 0.2, scheme)
    test.above(math.log(coarse.velocity / fine.velocity, 2), order - 0.2, scheme)
  end
end)

test.case("a total is kept to rounding, and a constant stays, also with shortcuts", function()
  for order = 1, 2 do
    for _, shortcuts in ipairs { false, true } do
      local sim = cavity(order, { c = { diffusivity = 0, initial = exp(-20 * (y - 0.7) ^ 2) * x },
                                  one = { diffusivity = 1e-3, initial = 300 } },
                         { shortcuts = shortcuts })
      local total = sim:integrate(c)
      test.near(sim:step(30):integrate(c), total, 1e-14)
      local one = sim:extrema(eg.scalar "one")
      test.near(one.min, 300, 1e-10)
      test.near(one.max, 300, 1e-10)
    end
  end
end)

test.case("the boundaries' fluxes balance the change in the total", function()
  for order = 1, 2 do
    for _, bounds in ipairs { { -math.huge, math.huge }, { 0, 1 } } do
      for _, scheme in ipairs { "FPR-BE", "FPR-CN" } do
        local sim = channel(order, {
          diffusivity = 2e-3, bounds = bounds, source = 0.01,
          boundary = { left = where(y - 0.4, 1, 0), top = { transfer = 0.1, ambient = 0.5 },
                       bottom = { flux = 0.001 * x } },
        }, { scheme = scheme, shortcuts = true, initial = { 4 * y * (1 - y), 0 } })
        for _ = 1, 6 do
          local before = sim:integrate(c)
          local rate = (sim:step():integrate(c) - before) / sim.dt
          test.near(rate + total_flux(sim, SIDES), 0.03, 1e-12)
        end
      end
    end
  end
end)

test.case("they balance in the step in which an inlet is shut", function()
  local sim = channel(2, { diffusivity = 0.01, initial = x, boundary = { left = { flux = 0 } } },
                      { scheme = "FPR-CN", initial = { 4 * y * (1 - y), 0 } }):step(3)
  sim:set { boundary = { left = { 0, 0 } } }
  local before = sim:integrate(c)
  local rate = (sim:step():integrate(c) - before) / sim.dt
  test.near(rate + total_flux(sim, SIDES), 0, 1e-12)
end)

-- With the longer steps the jumps outweigh the mass, and the factor must come to hold them.
test.case("shortcuts err less than the scheme, though the dye is too fine for the mesh", function()
  for _, dt in ipairs { 0.02, 0.5 } do
    local function dyed(step, shortcuts)
      local sim = cavity(2, { c = { diffusivity = 1e-7, initial = x * y,
                                    boundary = { left = y } } },
                         { mesh = eg.mesh.rectangle { n = 20 }, dt = step, shortcuts = shortcuts,
                           scheme = "FPR-BDF2" })
      return sim:run { to = 40 * dt }:integrate(c ^ 2)
    end
    local careful = dyed(dt, false)
    test.near(dyed(dt, true), careful, math.abs(dyed(dt / 2, false) - careful) / 3, "dt " .. dt)
  end
end)

test.case("a plug flow carries its inlet's profile with next to no diffusion", function()
  local sim = eg.navier_stokes {
    mesh = eg.mesh.rectangle { n = { 12, 6 }, size = { 2, 1 } }, order = 2, viscosity = 1, dt = 0.1,
    stabilise = false, scalars = { c = { diffusivity = 1e-12, boundary = { left = y } } },
    boundary = { left = { 1, 0 }, right = "outflow", top = "slip", bottom = "slip" },
  }:steady()
  test.below(sim:integrate((c - y) ^ 2), 1e-12)
end)

test.case("a sharp front keeps its bounds and its total", function()
  for order = 1, 2 do
    local function stirred(bounds)
      local sim = cavity(order, { c = { diffusivity = 0, initial = where(x - 0.51, 1, 0),
                                        bounds = bounds } })
      local total = sim:integrate(c)
      test.near(sim:step(40):integrate(c), total, 1e-14)
      return sim:extrema(c)
    end
    local free, bounded = stirred(), stirred { 0, 1 }
    test.above(free.max - free.min, 1.1)
    test.near(bounded.min, 0, 1e-14)
    test.near(bounded.max, 1, 1e-14)
  end
end)

test.case("a wave crosses periodic sides", function()
  local function error_at(n)
    local mesh = eg.mesh.rectangle { n = n }:periodic("left", "right"):periodic("bottom", "top")
    local sim = eg.navier_stokes {
      mesh = mesh, order = 2, viscosity = 1, dt = 0.1 / n, scheme = "FPR-BDF3",
      initial = { 1, 0.5 },
      scalars = { c = { diffusivity = 0, source = 0,
                        exact = 1 + sin(2 * pi * (x - t)) * cos(2 * pi * (y - t / 2)) } },
    }:run { to = 0.5 }
    test.near(sim:integrate(c), 1, 1e-13)
    return sim:errors().scalars.c
  end
  test.above(error_at(8) / error_at(16), 6)
end)

test.case("stiff reactions are stable, and what one scalar loses the other gains", function()
  local a, b = eg.scalar "a", eg.scalar "b"
  local rate = 1e4 * (a - b / 3)
  local sim = cavity(2, { a = { diffusivity = 0.01, initial = 1 + x, source = -rate },
                          b = { diffusivity = 0.02, source = rate } }):step(8)
  test.near(sim:integrate(a + b), 1.5, 1e-13)
  test.near(sim:integrate(a), 1.5 / 4, 1e-6)
end)

test.case("steady solves settle fast reactions, on the root that time would reach", function()
  local a, b = eg.scalar "a", eg.scalar "b"
  local function steady(scalars)
    return eg.stokes { mesh = eg.mesh.rectangle { n = { 20, 2 }, size = { 1, 0.1 } }, order = 2,
                       viscosity = 1, scalars = scalars }:steady()
  end
  local source = -1e8 * a * b
  local sheet = steady {
    a = { diffusivity = 1, source = source, boundary = { left = 1, right = 0 } },
    b = { diffusivity = 1, source = source, boundary = { left = 0, right = 1 } },
  }
  test.near(sheet:flux("left", { of = "a" }), -0.2, 1e-7)
  test.near(sheet:probe { 0.25, 0 }.b, 0, 1e-5)
  for _, case in ipairs { { rate = 1e4 }, { rate = 1e2, bounds = { 0, 2 } } } do
    source = -case.rate * a * b
    test.silent(function()
      local closed = steady {
        a = { diffusivity = 0.01, source = source, initial = 2 * x, bounds = case.bounds },
        b = { diffusivity = 0.1, source = source, initial = 0.5, bounds = case.bounds },
      }
      test.near(closed:mean(a), 0.5, 1e-9)
      test.near(closed:mean(b), 0, 1e-9)
    end)
  end
  local function bratu(rate)
    return steady { c = { diffusivity = 1, source = rate * exp(c),
                          boundary = { left = 0, right = 0 } } }:probe { 0.5, 0 }.c
  end
  local root = math.exp(bratu(3.4) / 2) -- cosh(θ / 4), where θ = √(2 λ) cosh(θ / 4)
  test.near(4 * math.log(root + math.sqrt(root ^ 2 - 1)) / root, math.sqrt(6.8), 1e-4)
  test.below(root, 1.8) -- the lower of the two solutions
  test.fails(function() bratu(3.6) end, "no steady state", "unchanged")
end)

test.case("a plug of dye spreads at Taylor and Aris's rate, in SI units", function()
  local gap, speed, k = 1e-4, 2e-4, 1e-9
  local sim = eg.stokes {
    mesh = eg.mesh.rectangle { n = { 40, 6 }, size = { 40 * gap, gap } }, order = 2, dt = 0.05,
    density = 998, viscosity = 1e-3,
    boundary = { left = { flow_rate = speed * gap }, right = "outflow" },
    scalars = { c = { diffusivity = k, initial = exp(-(x / gap - 12) ^ 2 / 4),
                      boundary = { left = 0 } } },
  }
  local function variance(time)
    local total = sim:run { to = time }:integrate(c)
    return sim:integrate(c * x * x) / total - (sim:integrate(c * x) / total) ^ 2
  end
  local early = variance(3)
  test.near((variance(5) - early) / 4 / k, 1 + (speed * gap / k) ^ 2 / 210, 0.01)
end)

test.case("plausible but wrong scalars draw warnings", function()
  test.warns(function() channel(1, { diffusivity = 0.01 }):step() end, "'left'", "no value")
  test.warns(function()
    cavity(1, { c = { diffusivity = 0.01, source = 10, bounds = { 0, 1 } } }):step(4)
  end, "no longer fits")
  test.warns(function()
    eg.navier_stokes { mesh = eg.mesh.rectangle { n = 6 }, viscosity = 1e-4, dt = 2,
                       force = { 0, c },
                       scalars = { c = { diffusivity = 0, initial = y + 1e-6 * x } } }:step(15)
  end, "buoyancy frequency")
end)

test.case("a sudden change does not ring under the default Crank–Nicolson", function()
  local sim = eg.stokes { mesh = eg.mesh.rectangle { n = 16 }, viscosity = 1, dt = 0.1, scalars = {
    c = { diffusivity = 10, boundary = { left = where(t - 0.55, 1, 0), right = 0 } } } }
  test.near(sim:run { to = 1.5 }:probe { 1 / 16, 0.5 }.c, 15 / 16, 1e-4)
  sim:set { scalars = { c = { boundary = { left = 3, right = 0 } } } }
  test.near(sim:step(6):probe { 1 / 16, 0.5 }.c, 45 / 16, 1e-4)
end)

test.case("a copper fin, in SI units and 3D, loses the heat that theory gives", function()
  local length, side, conductivity, h, capacity = 0.1, 0.005, 400, 25, 8960 * 385
  local sim = eg.stokes {
    mesh = eg.mesh.box { n = { 10, 2, 2 }, size = { length, side, side } }, order = 2,
    viscosity = 1,
    scalars = { c = { diffusivity = conductivity / capacity, boundary = {
      left = 373, right = { flux = 0 }, default = { transfer = h / capacity, ambient = 293 } } } },
  }:steady()
  local m = math.sqrt(4 * h / (conductivity * side))
  local watts = conductivity * side ^ 2 * m * 80 * (1 - 2 / (math.exp(2 * m * length) + 1))
  test.near(-capacity * sim:flux("left", { of = "c" }) / watts, 1, 2e-4)
end)

test.case("Graetz's channel reaches its Nusselt number", function()
  local k = 0.01
  local sim = eg.stokes {
    mesh = eg.mesh.rectangle { n = { 30, 8 }, size = { 15, 1 } }, order = 2, viscosity = 1,
    boundary = { left = { 6 * y * (1 - y), 0 }, right = "outflow" },
    scalars = { c = { diffusivity = k, boundary = { left = 1, top = 0, bottom = 0 } } },
  }:steady()
  local decay = math.log(sim:probe { 11, 0.5 }.c / sim:probe { 13, 0.5 }.c) / 2
  test.near(decay / k, 7.5407, 0.008) -- conduction along the channel takes off 0.005
  test.near(total_flux(sim, SIDES), 0, 1e-13)
end)

test.case("scalars are probed, sampled, written, saved and handed on", function()
  local scalar = { diffusivity = 0.01, boundary = { left = y * sin(t) } }
  local sim = channel(2, scalar):step(5)
  local value = sim:evaluate(c, { 0.1, 0.5 })
  test.above(value, 0.01)
  test.equal(sim:probe { 0.1, 0.5 }.c, value)
  test.equal(sim:sample { from = { 0.1, 0.5 }, to = { 1, 0.5 }, n = 2 }[1].c, value)
  sim:write_vtk("scalars.vtk", { format = "ascii" })
  test.contains(test.read "scalars.vtk", "\nc 1 ")
  test.near(channel(1, scalar, { initial = sim }):probe { 0.125, 0.5 }.c,
            sim:probe { 0.125, 0.5 }.c, 1e-14)
  sim:save "scalars.checkpoint"
  local resumed = channel(2, scalar):restore "scalars.checkpoint"
  test.equal(resumed:flux("left", { of = "c" }), sim:flux("left", { of = "c" }))
  test.near(resumed:step(3):integrate(c), sim:step(3):integrate(c), 1e-14)
  test.warns(function()
    channel(2, nil, { scalars = { c = scalar, d = scalar } }):restore "scalars.checkpoint"
  end, "no scalar 'd'")
  test.near(sim:set { scalars = { c = { value = 2 * c + 1 } } }:integrate(c),
            2 * resumed:integrate(c) + 3, 1e-12)
end)

test.case("a convergence table has a column for each scalar", function()
  local rows = eg.convergence { n = { 4, 8 }, steady = true, viscosity = 1,
                                exact = { velocity = { y, x } },
                                scalars = { c = { diffusivity = 1, exact = exp(x + y) } } }
  test.near(rows[1].c / rows[2].c, 4, 0.2)
end)

test.case("bad data are refused with their place and time, and the state stays", function()
  local sim = cavity(1, { c = { diffusivity = 0.12 - t * x, initial = x } }):step(2)
  local total, energy = sim:integrate(c ^ 2), sim:energy()
  test.fails(function() sim:step() end, "diffusivity of the scalar 'c'", "t = 0.15", "negative")
  sim:set { scalars = { c = { diffusivity = 1, source = sqrt(c - 0.5) } } }
  test.fails(function() sim:step() end, "source of the scalar 'c'", "t = 0.15")
  sim:set { scalars = { c = { source = 1 } } }
  test.fails(function() sim:steady() end, "'c' has no steady state")
  test.equal(sim:integrate(c ^ 2), total)
  test.equal(sim:energy(), energy)
  test.fails(function() sim:flux("top", { of = "C" }) end, "no scalar 'C'")
  for message, scalar in pairs {
    ["did you mean 'diffusivity'"] = { difusivity = 1 },
    ["no boundary 'lid'"] = { diffusivity = 1, boundary = { lid = 1 } },
    ["ambient"] = { diffusivity = 1, boundary = { top = { transfer = 1 } } },
    ["outside its bounds"] = { diffusivity = 1, initial = 2, bounds = { 0, 1 } },
    ["no such scalar"] = { diffusivity = 1, source = eg.scalar "d" },
  } do
    test.fails(function() cavity(1, { c = scalar }) end, message)
  end
end)

test.finish()
