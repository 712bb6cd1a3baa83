-- A line plot in the terminal.
local Axis = require "eg.plot.axis"
local Screen = require "eg.plot.screen"
local colours = require "eg.plot.colours"

local LARGEST = { 100, 28 }
local MARKS = { "●", "■", "▲", "◆", "▼", "○", "□", "△", "◇" }
local MARKS_ON_A_LINE = 8

---@param curve Series
---@return string mark, integer colour
local function look_of(curve)
  return MARKS[(curve.colour - 1) % #MARKS + 1], colours.distinct(curve.colour)
end

--- Marks a curve's points. Where colour cannot tell plain lines apart, they get a few marks too,
--- each curve at other places.
---@param screen Screen
---@param curves Series[]
---@param number integer
local function draw_marks(screen, curves, number)
  local curve, first, stride = curves[number], 1, 1
  if curve.style == "line" or curve.style == "dashed" then
    if #curves == 1 or screen.coloured and #curves <= colours.distinct_count then return end
    stride = math.max(1, #curve.x // MARKS_ON_A_LINE)
    first = 1 + stride * (number - 1) // #curves
  end
  for i = first, #curve.x, stride do
    screen.canvas:mark(curve.x[i], curve.y[i], look_of(curve))
  end
end

---@param canvas Canvas
---@param slope Slope
local function draw_slope(canvas, slope)
  local x, y = slope.x, slope.y
  canvas:line(x[1], y[1], x[2], y[2], colours.grey, "·")
  local text = Axis.number(slope.order, 3)
  local row = math.max((y[1] + y[2]) / 2 - 1 / canvas.rows, 0)
  for i = 1, #text do
    canvas:mark((x[1] + x[2]) / 2 + (i - 1) / canvas.columns, row, text:sub(i, i))
  end
end

---@param chart Chart
---@return string
return function(chart)
  local screen = Screen.new(chart, LARGEST)
  for _, curve in ipairs(chart.curves) do
    local mark, colour = look_of(curve)
    if curve.label then screen:explain(mark, colour, curve.label) end
  end
  if #chart.slopes > 0 then screen:explain("···", colours.grey, "reference slope") end
  local canvas = screen:make_canvas()
  for _, slope in ipairs(chart.slopes) do draw_slope(canvas, slope) end
  for _, curve in ipairs(chart.curves) do
    local x, y = curve.x, curve.y
    for i = 2, curve.style ~= "points" and #x or 0 do
      canvas:line(x[i - 1], y[i - 1], x[i], y[i], colours.distinct(curve.colour))
    end
  end
  for number in ipairs(chart.curves) do draw_marks(screen, chart.curves, number) end
  return screen:text()
end
