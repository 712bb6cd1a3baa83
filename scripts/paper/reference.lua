-- reference.tsv: each run's figures from an independent NumPy model of the method, and those that
-- the paper prints.
local reference = {}

local RELATIVE, ABSOLUTE = 0.005, 2e-10 -- a figure has to be within one or the other
local DIVERGENCE_BOUND = 1e-11
local FIGURES = { "velocity", "velocity_raw", "velocity_discrete", "pressure_history",
                  "pressure_history_pinned", "divergence_raw" }

local function name_of(row)
  return ("%s, %s, viscosity %g, n = %d, %s steps"):format(row.case, row.scheme, row.viscosity,
                                                           row.n, row.steps or "no")
end

local function read(path)
  local titles, by_name = nil, {}
  for line in io.lines(path) do
    local row, count = {}, 0
    for field in line:gmatch("%S+") do
      count = count + 1
      if field ~= "-" then row[titles and titles[count] or count] = tonumber(field) or field end
    end
    if titles then by_name[name_of(row)] = row else titles = row end
  end
  return by_name
end

local by_name = read((select(2, ...):gsub("lua$", "tsv")))

-- The reference's row for a run, if it has one.
function reference.find(row)
  return by_name[name_of(row)]
end

local function compare(row, expected, tally)
  for _, figure in ipairs(FIGURES) do
    local gap = math.abs(row[figure] - expected[figure])
    local agrees = gap <= math.max(RELATIVE * expected[figure], ABSOLUTE)
    if not agrees then
      table.insert(tally.misses, ("%s: %s is %.5e, not %.5e"):format(name_of(row), figure,
                                                                   row[figure], expected[figure]))
    end
    tally.figures = tally.figures + 1
    tally.gap = math.max(tally.gap, gap / expected[figure])
  end
end

local function judge(row, tally)
  if row.failure then return table.insert(tally.misses, name_of(row) .. ": " .. row.failure) end
  local expected, solenoidal = reference.find(row), row.divergence < DIVERGENCE_BOUND
  if expected then compare(row, expected, tally) end
  if not solenoidal then
    table.insert(tally.misses, ("%s: ‖div U‖ reaches %.1e"):format(name_of(row), row.divergence))
  end
  tally.divergence = math.max(tally.divergence, row.divergence)
end

-- A report on the runs, and whether they all agree with the reference and conserve mass.
function reference.verdict(rows)
  local tally = { misses = {}, figures = 0, gap = 0, divergence = 0 }
  for _, row in ipairs(rows) do judge(row, tally) end
  if #tally.misses > 0 then
    return ("FAILED, in %d places:\n  %s"):format(#tally.misses,
                                                  table.concat(tally.misses, "\n  ")), false
  end
  return ("All %d figures are within %g%% (or %g) of the reference; the widest gap is %.2g%%.\n" ..
          "‖div U‖ is below %g after every step of the %d runs; the largest is %.1e."):format(
    tally.figures, 100 * RELATIVE, ABSOLUTE, 100 * tally.gap, DIVERGENCE_BOUND, #rows,
    tally.divergence), true
end

return reference
