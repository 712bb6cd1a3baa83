-- The class "vector".
local check = require "eg.check"
local class = require "eg.class"
local core = require "eg.core.vector"

local Vector = class.methods "vector"
local metatable = class.metatable "vector"
local vector = {}

local SHOWN_AT_EACH_END = 5

vector.number = check.kind("a number", function(value) return type(value) == "number" end)

local numbers = check.list(vector.number)

vector.kind = check.kind("a vector or a list of numbers", function(value)
  return class.of(value) == "vector" or numbers.accepts(value)
end)

local operand = check.kind("a number, a vector or a list of numbers", function(value)
  return type(value) == "number" or vector.kind.accepts(value)
end)

local next_of_ipairs = ipairs {}

metatable.__len = core.length

metatable.__index = function(self, key)
  if type(key) == "string" then return Vector[key] end
  if type(key) ~= "number" then
    check.value(key, operand, "a vector's index")
  elseif key > #self then
    -- An index past the end is an error, but for ipairs, which stops only at a nil.
    local caller = debug.getinfo(2, "f")
    if caller and caller.func == next_of_ipairs then return nil end
  end
  return core.get(self, key)
end

metatable.__newindex = function(self, key, value)
  check.value(key, operand, "a vector's index")
  check.value(value, type(key) == "number" and vector.number or operand, "a vector's entry")
  core.set(self, key, rawequal(value, self) and self:copy() or value)
end

metatable.__pairs = function(self) return ipairs(self) end

for event, sign in pairs { __add = "+", __sub = "-", __mul = "*", __div = "/", __pow = "^" } do
  local what = "the other side of a vector's " .. sign
  metatable[event] = function(a, b)
    if sign == "*" and class.of(b) == "matrix" then return b:transpose() * a end
    return core.apply(check.value(a, operand, what), check.value(b, operand, what), sign)
  end
end

metatable.__unm = function(self) return core.apply(0, self, "-") end

metatable.__eq = function(a, b)
  return class.of(a) == class.of(b) and #a == #b and core.norm(a - b, math.huge) == 0
end

---@param other userdata|number[]
---@return number
function Vector:dot(other)
  check.self(self, "vector", "vector:dot")
  return core.dot(self, check.value(other, vector.kind, "vector:dot: the other vector"))
end

local exponent = check.kind("a number from 1 to math.huge", function(value)
  return type(value) == "number" and value >= 1
end)

---@param p? number
---@return number
function Vector:norm(p)
  check.self(self, "vector", "vector:norm")
  return core.norm(self, check.value(p == nil and 2 or p, exponent, "vector:norm: p"))
end

---@return number
function Vector:sum()
  check.self(self, "vector", "vector:sum")
  return core.dot(self, 1)
end

for name, start in pairs { min = math.huge, max = -math.huge } do
  Vector[name] = function(self)
    check.self(self, "vector", "vector:" .. name)
    return core.reduce(self, name, start)
  end
end

---@param first integer|integer[]|userdata
---@param last? integer
---@return userdata
function Vector:sub(first, last)
  check.self(self, "vector", "vector:sub")
  if last == nil and vector.kind.accepts(first) then return core.get(self, first) end
  return core.range(self, first, last == nil and #self or last)
end

---@return userdata
function Vector:copy()
  check.self(self, "vector", "vector:copy")
  return core.join { self }
end

---@return number[]
function Vector:table()
  check.self(self, "vector", "vector:table")
  return core.table(self)
end

---@param path string
function Vector:write(path)
  check.self(self, "vector", "vector:write")
  core.write(self, check.value(path, check.path, "vector:write: the path"))
end

---@param number number
---@return string
function vector.show(number)
  return number ~= number and "nan" or ("%.6g"):format(number == 0 and 0 or number)
end

metatable.__tostring = function(self)
  local open, size = pcall(core.length, self)
  if not open then return "vector (closed)" end
  local long, items = size > 2 * SHOWN_AT_EACH_END + 2, {}
  for i = 1, long and SHOWN_AT_EACH_END or size do items[i] = vector.show(self[i]) end
  if long then
    items[#items + 1] = "..."
    for i = size - SHOWN_AT_EACH_END + 1, size do items[#items + 1] = vector.show(self[i]) end
  end
  return ("vector of %d%s: {%s}"):format(
    size, long and ", norm " .. vector.show(self:norm()) or "", table.concat(items, ", "))
end

return vector
