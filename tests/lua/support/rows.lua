-- Exact comparison of sweeps' rows, and the warnings that a sweep gives.
local runtime = require "eg.core.runtime"

local rows = {}

-- Text that differs if any type, bit or byte does.
function rows.exact(value)
  if math.type(value) == "float" then return ("%q"):format(string.pack("d", value)) end
  if type(value) == "string" then return ("%q"):format(value) end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, item in pairs(value) do
    parts[#parts + 1] = rows.exact(key) .. "=" .. rows.exact(item)
  end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

-- Calls `body`. Returns its warnings as one text, and then its results.
function rows.warnings(body, ...)
  local warn, messages = runtime.warn, {}
  local _ <close> = setmetatable({}, { __close = function() runtime.warn = warn end })
  runtime.warn = function(message) messages[#messages + 1] = message end
  local results = table.pack(body(...))
  return table.concat(messages, "\n"), table.unpack(results, 1, results.n)
end

return rows
