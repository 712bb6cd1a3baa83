-- eg.merge: one table from the journals of a sweep's shards.
local Journal = require "eg.sweep.journal"
local check = require "eg.check"
local describe = require "eg.sweep.describe"
local header = require "eg.sweep.header"
local results = require "eg.sweep.results"
local runtime = require "eg.core.runtime"

local MISSING = "missing: no journal has this case"
local MOST_NAMED = 3

---@param plan Plan
---@param missing integer[]
local function warn_of_missing(plan, missing)
  local named = {}
  for i = 1, math.min(#missing, MOST_NAMED) do
    named[i] = ("(%s)"):format(describe.case(plan:varied(missing[i]), plan.keys, plan.labels))
  end
  runtime.warn(("%d of %d cases are in no journal: %s%s"):format(
    #missing, plan.count, table.concat(named, ", "), #missing > #named and ", ..." or ""))
end

---@param paths string[]
---@return table results
---@return integer missing
return function(paths)
  local outcomes, head = {}, nil
  for _, path in ipairs(paths) do
    local found = Journal.read(path, head, outcomes)
    head = head or found
  end
  if not head then
    check.fail("eg.merge: the journal '%s' is empty, and no other names the sweep", paths[1])
  end
  local plan, missing = header.plan(head), {}
  for number = 1, plan.count do
    if not outcomes[number] then
      outcomes[number], missing[#missing + 1] = { failure = MISSING }, number
    end
  end
  if #missing > 0 then warn_of_missing(plan, missing) end
  return results.of_cases(plan, plan:numbers(), outcomes), #missing
end
