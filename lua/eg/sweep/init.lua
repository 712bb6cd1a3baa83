-- Sweeps: their public calls and options. The work is in this folder's other modules.
local check = require "eg.check"
local options = require "eg.options"
local results = require "eg.sweep.results"
local workers = require "eg.core.workers"

local public = { results = results.of_rows }

-- How and where cases run: the options that eg.sweep and eg.convergence share.
local RUNNING = {
  jobs = { check.either(check.integer(1, workers.limit), check.one_of "auto") },
  threads = { check.count },
  journal = { check.path },
  retry = { check.boolean, default = true },
  shard = { check.list(check.integer(1, 1000000), 2) },
}

---@param declaration table<string, Option>
---@return table<string, Option>
local function with_running(declaration)
  for key, option in pairs(RUNNING) do declaration[key] = option end
  return declaration
end

local sweep_options = options.declare("eg.sweep", with_running {
  vary = { check.table, required = true },
  run = { check.callable, required = true },
  fixed = { check.table },
  order = { check.list(check.name) },
})

---@param given table
---@return table results
function public.sweep(given)
  return require "eg.sweep.run"("eg.sweep", sweep_options(given))
end

local path_list = check.kind("a list of one file name or more", function(value)
  return check.list(check.path).accepts(value) and #value > 0
end)

---@param paths string|string[]
---@param ... string
---@return table results
---@return integer missing
function public.merge(paths, ...)
  if type(paths) == "string" then paths = { paths, ... } end
  return require "eg.sweep.merge"(check.value(paths, path_list, "eg.merge: the journals"))
end

return { public = public }
