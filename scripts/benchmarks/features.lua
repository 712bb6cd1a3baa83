-- What a step costs with each kind of boundary, beside plain walls on the same mesh.
local N, STEPS, ANGLE = 64, 40, 0.5

-- Tilted, so that slip ties the components together.
local square = eg.mesh.rectangle { n = N }:map(function(a, b)
  return a * cos(ANGLE) - b * sin(ANGLE), a * sin(ANGLE) + b * cos(ANGLE)
end)

local cases = {
  { "walls", boundary = {} },
  { "slip", boundary = { top = "slip", bottom = { slip_length = 0.1 } } },
  { "periodic", mesh = square:periodic("left", "right") },
  { "flow rate and Windkessel",
    boundary = { left = { flow_rate = 0.1 * sin(t) },
                 right = { resistance = 1, compliance = 1 } } },
}

local function step_seconds(make, case)
  local sim <close> = make {
    mesh = case.mesh or square, order = 2, viscosity = 0.01, dt = 0.005, boundary = case.boundary,
    force = { sin(3 * y) * sin(t), x * x * t },
  }
  sim:step(STEPS)
  local least = math.huge
  for _ = 1, 3 do
    local began = eg.clock()
    sim:step(STEPS)
    least = min(least, (eg.clock() - began) / STEPS)
  end
  return least
end

print("| case | Stokes step (ms) | Navier–Stokes step (ms) |\n|---|---|---|")
for _, case in ipairs(cases) do
  print(("| %s | %.1f | %.1f |"):format(case[1], 1e3 * step_seconds(eg.stokes, case),
                                        1e3 * step_seconds(eg.navier_stokes, case)))
end
