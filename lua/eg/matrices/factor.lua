-- The class "factor", and the matrix methods that make one.
local check = require "eg.check"
local class = require "eg.class"
local core = require "eg.core.factor"
local Matrix = require "eg.matrices.matrix"
local runtime = require "eg.core.runtime"
local vector = require "eg.matrices.vector"

local Factor = class.methods "factor"

local solver_kind = check.one_of("auto", "banded", "sparse", "mumps")

---@param solver? string
---@return userdata
function Matrix:factor(solver)
  check.self(self, "matrix", "matrix:factor")
  if solver == nil then solver = "auto" end
  return core.create(self, check.value(solver, solver_kind, "matrix:factor: the solver"))
end

---@param b userdata|number[]
---@return userdata
function Matrix:solve(b)
  check.self(self, "matrix", "matrix:solve")
  check.value(b, vector.kind, "matrix:solve: the right side")
  local factor <close> = self:factor()
  return core.solve(factor, b)
end

---@param b userdata|number[]
---@return userdata
function Factor:solve(b)
  check.self(self, "factor", "factor:solve")
  return core.solve(self, check.value(b, vector.kind, "factor:solve: the right side"))
end

---@return { solver: string, method: string, size: integer, entries: integer, bytes: integer }
function Factor:info()
  check.self(self, "factor", "factor:info")
  return class.printable(core.info(self))
end

function Factor:close()
  check.self(self, "factor", "factor:close")
  runtime.close(self)
end

class.metatable("factor").__tostring = function(self)
  local open, info = pcall(core.info, self)
  if not open then return "factor (closed)" end
  return ("%s %s factor of a %d by %d matrix: %d entries, %.3g MB"):format(
    info.solver, info.method, info.size, info.size, info.entries, info.bytes / 1e6)
end

return Factor
