-- Any value as text that is the same in every process: no addresses, and keys in order.
local class = require "eg.class"
local json = require "eg.json"

local describe = {}

---@param number number
---@return string
local function number_text(number)
  if number ~= number then return "nan" end
  return math.abs(number) == math.huge and tostring(number) or json.number(number)
end

---@param object any
---@return string
local function object_text(object)
  local name = class.of(object)
  if name == "expression" then return tostring(object) end
  if name == "mesh" then return ("mesh of %d cells"):format(object:info().cells) end
  return name or type(object)
end

--- A value as a Lua constructor would have it. A string on its own is not quoted.
---@param value any
---@param show_object? fun(object: any): string for functions, meshes and the like
---@return string
function describe.value(value, show_object)
  local entered = {}
  ---@param item any
  ---@return string
  local function show(item)
    if type(item) == "string" then return json.encode(item) end
    if type(item) == "number" then return number_text(item) end
    if type(item) == "boolean" or item == nil then return tostring(item) end
    if type(item) ~= "table" or class.of(item) then return (show_object or object_text)(item) end
    if entered[item] then return "{...}" end
    entered[item] = true
    local parts = {}
    if json.is_list(item) then
      for i, part in ipairs(item) do parts[i] = show(part) end
    else
      for key, part in next, item do
        local is_name = type(key) == "string" and key:find("^[%a_][%w_]*$")
        parts[#parts + 1] = (is_name and key or "[" .. show(key) .. "]") .. " = " .. show(part)
      end
      table.sort(parts)
    end
    entered[item] = nil
    return "{" .. table.concat(parts, ", ") .. "}"
  end
  return type(value) == "string" and value or show(value)
end

--- "n = 8, scheme = FPR-BE"
---@param row table
---@param keys string[]
---@param labels table<any, string>
---@return string
function describe.case(row, keys, labels)
  local parts = {}
  for i, key in ipairs(keys) do
    parts[i] = key .. " = " .. (labels[row[key]] or describe.value(row[key]))
  end
  return table.concat(parts, ", ")
end

return describe
