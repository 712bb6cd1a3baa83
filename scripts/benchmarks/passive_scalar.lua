-- What a dye adds to a Navier–Stokes step. A flow with one and a flow without take turns, so that
-- both meet the same load on the machine.
local START, TURNS, STEPS = 40, 16, 25
local here = arg[0]:match("^(.*/)") or ""

local function cavity(n)
  return function(order)
    return { mesh = eg.mesh.rectangle { n = n // order }, viscosity = 0.002, dt = 0.01,
             boundary = { top = { 1, 0 } } }, "left"
  end
end

local cases = {
  { "stirred square", function(order)
    return { mesh = eg.mesh.rectangle { n = 128 // order }, viscosity = 0.01, dt = 0.005,
             force = { sin(3 * y) * sin(t), x * x * t } }, "left"
  end },
  { "cavity, Re = 500", cavity(96) },
  { "small cavity, no shortcuts", cavity(32) },
  { "cylinder, Re = 100", function(order)
    return { mesh = eg.mesh.gmsh(here .. "../../examples/dfg.geo", { h = 0.01 * order },
                                 { curved = order == 2 }),
             viscosity = 1e-3, dt = 0.005,
             boundary = { inlet = { flow_rate = 0.41 }, outlet = "outflow" } }, "inlet"
  end },
  { "cubic cavity, Re = 100", function(order)
    return { mesh = eg.mesh.box { n = 16 // order }, viscosity = 0.01, dt = 0.01,
             boundary = { top = { 1, 0, 0 } } }, "left"
  end },
}

local function start(pose, order, diffusivity)
  local settings, source = pose(order)
  settings.order = order
  settings.scalars = diffusivity and {
    dye = { diffusivity = diffusivity, initial = x * y, boundary = { [source] = y } } }
  return eg.navier_stokes(settings):step(START)
end

print("| case | order | cells | step (ms) | with k = 1e-3 | with k = 1e-6 |")
print("|---|---|---|---|---|---|")
for _, case in ipairs(cases) do
  for order = 1, 2 do
    local sims = { start(case[2], order), start(case[2], order, 1e-3), start(case[2], order, 1e-6) }
    local seconds = { 0, 0, 0 }
    for _ = 1, TURNS do
      for k, sim in ipairs(sims) do
        local began = eg.clock()
        sim:step(STEPS)
        seconds[k] = seconds[k] + eg.clock() - began
      end
    end
    print(("| %s | %d | %d | %.1f | %+.0f%% | %+.0f%% |"):format(
      case[1], order, sims[1]:stats().cells, 1e3 * seconds[1] / (TURNS * STEPS),
      100 * (seconds[2] / seconds[1] - 1), 100 * (seconds[3] / seconds[1] - 1)))
    for _, sim in ipairs(sims) do sim:close() end
  end
end
