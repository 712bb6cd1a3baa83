-- The simulations behind the studies. Those that two tables share are run once.
local solutions = require "paper.solutions"

local PENALTY = 3 -- the published tables' rho

local runs = {}

local finished, by_name = {}, {}

-- Adds what the paper reports beyond the usual errors: the pressure's error when it is matched in
-- the last cell, which lies in the far corner, and both divergences after each step.
local function observe(sim, row, dim)
  local last_cell = (dim == 2 and 2 or 6) * row.n ^ dim
  local pinned = sim:errors { pin = last_cell }.pressure_discrete
  row.pressure_history_pinned = math.sqrt((row.pressure_history_pinned or 0) ^ 2
                                          + row.dt * pinned ^ 2)
  local reconstructed, raw = sim:divergence()
  row.steps, row.divergence_raw, row.history = sim.steps, raw, row.history or {}
  table.insert(row.history, { t = sim.time, reconstructed = reconstructed, raw = raw })
end

-- The rows of a refinement to t = 1, with dt = h ^ series.power.
function runs.refine(series, sizes)
  local name = ("%s %s %g %g %s"):format(series.case, series.scheme, series.viscosity,
                                         series.power, table.concat(sizes, ","))
  if not by_name[name] then
    local exact = solutions[series.case]
    by_name[name] = eg.convergence {
      exact = exact, n = sizes, dt = function(n) return n ^ -series.power end,
      vary = { scheme = { series.scheme }, viscosity = { series.viscosity } },
      penalty = PENALTY, errors = "all",
      each = function(sim, row) observe(sim, row, #exact.velocity) end,
    }
    for _, row in ipairs(by_name[name]) do
      row.case = series.case
      finished[#finished + 1] = row
    end
  end
  return by_name[name]
end

-- The rows of every run so far.
function runs.all()
  return finished
end

return runs
