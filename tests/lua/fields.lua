local test = require "support.testing"
local field = require "eg.field"
local manufactured = require "eg.manufactured"

local function values(handle, point, time)
  return table.concat({ field.evaluate(handle, point, time) }, " ")
end

local function evaluate(value)
  return field.evaluate(field.vector(value, 2, "force"), { 0.25, 0.5 }, 2)
end

test.case("numbers, expressions and functions make the same fields", function()
  local function last(_, _, z, t) return z * t end
  for _, value in ipairs {
    { 7, x + y, z * t }, { 7, x + y, last }, function(x, y, z, t) return 7, x + y, z * t end,
  } do
    local handle = field.vector(value, 3, "u")
    collectgarbage()
    test.equal(values(handle, { 1, 2, 3 }, 4), "7.0 3.0 12.0")
  end
  test.equal(values(field.scalar(function(_, y, t) return y - t end, 2, "p"), { 1, 2 }, 5), "-3.0")
  test.equal(values(field.vector({ x, y, t, 0 }, 2, "gradient", 4), { 1, 2 }, 3), "1.0 2.0 3.0 0.0")
  assert(field.is_symbolic(1) and field.is_symbolic { x, 0 })
  assert(not field.is_symbolic(last) and not field.is_symbolic { x, last })
end)

test.case("what is not a field is refused by name", function()
  test.fails(function() evaluate { x, z } end, "force uses z", "2D")
  test.fails(function() evaluate { 1, 2, 3 } end, "force must have 2 components", "not 3")
  for _, value in ipairs { x, 1, {}, { 1, "2" }, { 0 / 0, 1 }, { 1, 2, x = 3 } } do
    test.fails(function() evaluate(value) end, "force must be a vector field")
  end
  test.fails(function() field.scalar({ 1 }, 2, "pressure") end, "pressure must be")
end)

test.case("a bad value is reported with the field, the place and the time", function()
  local unprintable = setmetatable({}, { __tostring = function() error "again" end })
  for message, value in pairs {
    ["my own words"] = function() error "my own words" end,
    ["table: "] = function() error {} end,
    ["failed"] = function() error(unprintable) end,
    ["returned nothing"] = function() end,
    ["returned nil"] = function() return 1, nil end,
    ["returned a string"] = function() return "1", 2 end,
    ["returned a table"] = function() return { 1, 2 } end,
    ["returned an expression"] = function() return t, 0 end,
    ["1 value instead of 2 numbers"] = function() return 1 end,
    ["5000 values"] = function() return table.unpack(eg.vector(5000):table()) end,
    ["component 2 returned 2 values"] = { 0, function() return 1, 2 end },
    ["NaN in component 2"] = function() return 0, 0 / 0 end,
    ["NaN in component 1"] = { max(sqrt(x - 1), 0), 0 },
    ["infinite"] = { 1 / (t - 2), print },
    ["yield"] = function() coroutine.yield() end,
  } do
    local run = coroutine.wrap(function() evaluate(value) end)
    test.fails(run, message, "force", "(0.25, 0.5)", "t = 2")
  end
end)

test.case("functions may evaluate fields, but not without end", function()
  test.equal(evaluate(function() return evaluate { t, y } end), 2)
  local function endless() return evaluate(endless) end
  test.fails(endless, "nested too deeply")
  test.equal(evaluate { y, 0 }, 0.5)
end)

test.case("a field whose function has gone fails cleanly", function()
  local orphan = require("eg.core.field").from_functions("orphan", 2, 1, { math.max })
  collectgarbage()
  test.fails(function() require("eg.core.field").evaluate(orphan, 2, { 0, 0 }, 0) end,
             "orphan", "no longer exists")
end)

test.case("a function that refers to its own field does not keep it alive", function()
  local watched = setmetatable({}, { __mode = "k" })
  do
    local handle
    handle = field.scalar(function() return handle and 1 end, 2, "p")
    watched[handle] = true
  end
  collectgarbage()
  collectgarbage()
  test.equal(next(watched), nil)
end)

test.case("Ctrl-C in a function is an interruption, not a fault of the field", function()
  local output, status = test.run(test.egflow, "-e", [[
    eg.space(eg.mesh.rectangle { n = 2 }):load(function()
      io.popen("kill -INT $PPID"):close()
      while true do end
    end)]])
  test.equal(status, 130, output)
  test.contains(output, "interrupted")
  assert(not output:find("the function failed"), output)
end)

test.case("the Taylor-Green vortex needs no force", function()
  local viscosity, at = 0.3, { x = 0.4, y = 1.1, t = 0.6 }
  local decay = exp(-2 * viscosity * t)
  local u = { sin(x) * cos(y) * decay, -cos(x) * sin(y) * decay }
  local p = (cos(2 * x) + cos(2 * y)) * decay ^ 2 / 4
  for i = 1, 2 do
    test.near(manufactured.force(u, p, viscosity, 2, { convection = true })[i](at), 0, 1e-15)
    test.near(manufactured.force(u, p, viscosity, 2)[i](at), eg.grad(p)[i](at), 1e-15)
    test.near(manufactured.force(u, nil, viscosity, 2, { steady = true })[i](at),
              2 * viscosity * u[i](at), 1e-15)
  end
end)

test.case("the gradient is listed row by row", function()
  local gradient = manufactured.gradient({ 2 * y, 0, 3 * x + 4 * z }, 3)
  test.equal(values(field.vector(gradient, 3, "gradient", 9), { 0, 0, 0 }),
             "0.0 2.0 0.0 0.0 0.0 0.0 3.0 0.0 4.0")
  test.fails(function() manufactured.gradient({ x, y }, 3) end, "must have 3 components")
end)

test.finish()
