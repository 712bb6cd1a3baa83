-- The paper's five tables and two line plots. Each study takes the largest n that it may use.
local reference = require "paper.reference"
local runs = require "paper.runs"

local FOLDER = "out/paper/"
local HALVED, QUARTERED = { 4, 8, 16, 32, 64 }, { 4, 16, 64, 256 }

local TABLES = {
  { case = "vortex", power = 1, sizes = { 8, 16, 32, 64, 128 }, viscosities = { 1e-10 },
    schemes = { "ST-BE", "SR-BE", "FPR-BE" }, has_velocity = true },
  { case = "polynomial", power = 1, sizes = HALVED, viscosities = { 1, 1e-6 },
    schemes = { "FPR-BE" } },
  { case = "polynomial", power = 1 / 2, sizes = QUARTERED, viscosities = { 1, 1e-6 },
    schemes = { "FPR-CN" } },
  { case = "polynomial", power = 1, sizes = HALVED, viscosities = { 1e-6 },
    schemes = { "FPR-BE", "FPR-CN" } },
  { case = "polynomial", power = 1 / 2, sizes = QUARTERED, viscosities = { 1e-6 },
    schemes = { "FPR-BE", "FPR-CN", "FPR-CN-PI" } },
}

-- Columns: a title, and the key in a run's row or in the reference's.
local VELOCITY = { { "u − U", "velocity" }, { "u − u_h", "velocity_raw" },
                   { "printed", "published_u" } }
local DISCRETE = { { "R(Πu − u_h)", "velocity_discrete" }, { "printed R", "published_Re" },
                   { "p, by mean", "pressure_history" }, { "p, pinned", "pressure_history_pinned" },
                   { "printed p", "published_p" } }

-- The rows of every scheme at every viscosity.
local function rows_of(study, largest_n)
  local sizes, rows = {}, {}
  for _, n in ipairs(study.sizes) do sizes[#sizes + 1] = n <= largest_n and n or nil end
  for _, scheme in ipairs(study.schemes) do
    for _, viscosity in ipairs(study.viscosities) do
      local series = { case = study.case, power = study.power, scheme = scheme,
                       viscosity = viscosity }
      local refined = runs.refine(series, sizes)
      table.move(refined, 1, #refined, #rows + 1, rows)
    end
  end
  return rows
end

local function tabulate(rows, columns)
  local shown, titles = {}, { "steps" }
  for i, row in ipairs(rows) do
    local printed = reference.find(row) or {}
    shown[i] = { scheme = row.scheme, ["μ"] = row.viscosity, n = row.n, steps = row.steps,
                 failure = row.failure }
    for j, column in ipairs(columns) do
      local title, key = table.unpack(column)
      titles[j + 1], shown[i][title] = title, (key:find("^published") and printed or row)[key]
    end
  end
  return eg.results(shown, { varied = { "scheme", "μ", "n" }, columns = titles })
end

local function show(heading, results, name)
  print(heading .. "\n\n" .. results:format("text", { digits = 4 }))
  io.stdout:flush()
  results:write(FOLDER .. name .. ".md", { digits = 4 })
end

-- Plots need gnuplot, and the figures are worth having without it.
local function draw(plot, ...)
  local drawn, problem = pcall(plot, ...)
  if not drawn then io.stderr:write("warning: no plot: ", problem, "\n") end
end

local studies = { names = {}, by_name = {} }

local function add(name, study)
  studies.names[#studies.names + 1], studies.by_name[name] = name, study
end

for number, study in ipairs(TABLES) do
  local name = "table" .. number
  add(name, function(largest_n)
    local rows = rows_of(study, largest_n)
    local heading = ("Table %d: the %s, h = 1/n, τ = %s"):format(number, study.case,
                                                                 study.power == 1 and "h" or "√h")
    if study.has_velocity then
      show(heading .. "; velocity", tabulate(rows, VELOCITY):rates "n", name .. "-velocity")
    end
    show(heading, tabulate(rows, DISCRETE):rates "n", name)
  end)
end

add("viscosity", function(largest_n)
  local rows = rows_of({
    case = "polynomial", power = 1, sizes = { 16 }, schemes = { "FPR-BE", "FPR-CN" },
    viscosities = { 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10 },
  }, largest_n)
  local results = tabulate(rows, { { "velocity", "velocity_discrete" },
                                   { "pressure", "pressure_history" } })
  show("Errors against viscosity: the polynomial, h = τ = 1/16", results, "viscosity")
  draw(results.plot, results, {
    x = "μ", y = { "velocity", "pressure" }, by = "scheme", log = true, slopes = false,
    xlabel = "viscosity μ", ylabel = "error", title = "Errors at h = τ = 1/16",
    file = FOLDER .. "viscosity.png",
  })
end)

-- Both divergences after each step, over t², by which the exact velocity grows.
local function scaled_history(rows)
  local points = {}
  for _, row in ipairs(rows) do
    for _, step in ipairs(row.history or {}) do
      points[#points + 1] = { scheme = row.scheme, t = step.t, ["div u_h"] = step.raw / step.t ^ 2,
                              ["div U"] = step.reconstructed / step.t ^ 2 }
    end
  end
  return eg.results(points, { varied = { "scheme", "t" } })
end

add("divergence", function(largest_n)
  local rows = rows_of({ case = "cube", power = 1, sizes = { 4, 8 }, viscosities = { 1, 1e-6 },
                         schemes = { "FPR-BE", "FPR-CN" } }, largest_n)
  local errors = tabulate(rows, { VELOCITY[1], DISCRETE[1], DISCRETE[3] })
  show("The cube, h = τ = 1/n", errors:rates "n", "cube")
  local history = scaled_history(eg.results(rows):filter { n = 8, viscosity = 1e-6 })
  show("Divergence over t²: the cube, μ = 1e-6, h = τ = 1/8", history, "divergence")
  draw(history.plot, history, {
    x = "t", y = { "div u_h", "div U" }, by = "scheme", log = "y", ylabel = "L² norm over t²",
    title = "Divergence in the cube at μ = 1e-6, h = τ = 1/8", file = FOLDER .. "divergence.png",
  })
end)

return studies
