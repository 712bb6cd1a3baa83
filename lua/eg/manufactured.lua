-- The data for which a given velocity and pressure solve the equations.
local calculus = require("eg.expression").public
local check = require "eg.check"
local core = require "eg.core.expression"

local manufactured = {}

---@param velocity (number|userdata)[]
---@param dim integer
---@return userdata[][] rows ∂u_i/∂x_j at [i][j]
local function jacobian(velocity, dim)
  if #velocity ~= dim then
    check.fail("the exact velocity must have %d components on a %dD mesh, not %d", dim, dim,
               #velocity)
  end
  return calculus.grad(velocity, dim)
end

--- ∂u/∂t + (u·∇)u − μ Δu + ∇p, with the first term unless `steady`, and the second if `convection`.
---@param velocity (number|userdata)[]
---@param pressure? number|userdata
---@param viscosity number
---@param dim integer
---@param terms? { convection: boolean?, steady: boolean? }
---@return userdata[]
function manufactured.force(velocity, pressure, viscosity, dim, terms)
  terms = terms or {}
  local rows, force = jacobian(velocity, dim), calculus.grad(pressure or 0, dim)
  for i = 1, dim do
    force[i] = force[i] - viscosity * calculus.div(rows[i])
    if not terms.steady then force[i] = force[i] + core.differentiate(velocity[i], "t") end
    if terms.convection then
      for j = 1, dim do force[i] = force[i] + velocity[j] * rows[i][j] end
    end
  end
  return force
end

---@param velocity (number|userdata)[]
---@param dim integer
---@return userdata[] gradient ∂u_i/∂x_j at (i - 1) * dim + j
function manufactured.gradient(velocity, dim)
  local gradient = {}
  for _, row in ipairs(jacobian(velocity, dim)) do
    table.move(row, 1, dim, #gradient + 1, gradient)
  end
  return gradient
end

return manufactured
