-- Repeats the manufactured-solution studies of S. Lee and L. Mu, "Fully discrete analysis of
-- pressure-robust enriched Galerkin methods for the time-dependent Stokes equations" (2026).
local reference = require "paper.reference"
local runs = require "paper.runs"
local studies = require "paper.studies"

local USAGE = [[
usage: egflow scripts/paper.lua [quick] [STUDY...]
  quick               only the meshes up to n = 32
  table1 ... table5   the paper's tables, beside the published figures
  viscosity           errors against viscosity, and their plot
  divergence          the divergence history in 3D, and its plot
With no study named, all are run. Tables and plots are also written to out/paper/.
]]

local chosen, largest_n = {}, math.huge
for _, word in ipairs(arg) do
  if word == "quick" then
    largest_n = 32
  elseif studies.by_name[word] then
    chosen[#chosen + 1] = word
  elseif word == "--help" then
    io.write(USAGE)
    os.exit(0)
  else
    io.stderr:write(("paper.lua: there is no study '%s'\n%s"):format(word, USAGE))
    os.exit(2)
  end
end

for _, name in ipairs(#chosen > 0 and chosen or studies.names) do
  studies.by_name[name](largest_n)
end

local report, passed = reference.verdict(runs.all())
print(report)
if not passed then os.exit(1) end
