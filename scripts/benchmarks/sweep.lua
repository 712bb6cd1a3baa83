-- Eight equal cases on one core and on two: egflow scripts/benchmarks/sweep.lua [N]
local n = tonumber(arg[1]) or 96
local REPEATS = 3

local function cavity(case)
  local sim <close> = eg.stokes {
    mesh = eg.mesh.rectangle { n = n }, viscosity = 1e-2, dt = 1 / 32,
    boundary = { top = { case.speed, 0 }, default = "noslip" },
  }
  sim:run { to = 1 }
  return { energy = sim:energy() }
end

-- The best time, and the rows.
local function timed(jobs, threads)
  local best, rows = math.huge, nil
  for _ = 1, REPEATS do
    local began = eg.clock()
    rows = eg.sweep { vary = { speed = { 1, 2, 3, 4, 5, 6, 7, 8 } }, run = cavity, jobs = jobs,
                      threads = threads }
    best = math.min(best, eg.clock() - began)
    assert(#rows:failures() == 0, "a case failed")
  end
  return best, rows
end

local timings, first = {}, nil
for i, setting in ipairs { { 1, 1 }, { 1, 2 }, { 2, 1 } } do
  local seconds, rows = timed(table.unpack(setting))
  first = first or { seconds = seconds, text = rows:format "csv" }
  timings[i] = { jobs = setting[1], threads = setting[2], seconds = seconds,
                 speed_up = first.seconds / seconds, same_bits = rows:format "csv" == first.text }
end
print(("Eight driven cavities, n = %d, 32 steps; the best of %d runs"):format(n, REPEATS))
local results = eg.results(timings, { columns = { "jobs", "threads", "seconds", "speed_up" } })
io.write(results:format("text", { digits = 3 }))
