-- Line plots: axes, the choice of curves, reference slopes, and the drawing in the terminal.
local Axis = require "eg.plot.axis"
local chart = require "eg.plot.chart"
local drawing = require "support.drawing"
local series = require "eg.plot.series"
local slopes = require "eg.plot.slopes"
local test = require "support.testing"

local function plotted(options)
  return (drawing.printed(function() eg.plot(options) end))
end

local function joined(list, key)
  local words = {}
  for i, item in ipairs(list) do words[i] = item[key] end
  return table.concat(words, " | ")
end

local study = eg.sweep{
  vary = { n = { 32, 8, 16 }, scheme = { "BE", "CN" } },
  run = function(case)
    local h = 1 / case.n
    return { h = h, error = case.scheme == "BE" and h or h ^ 2, drift = -h }
  end,
}

test.case("ticks are round, and have the digits to differ", function()
  test.equal(joined(Axis.new(0, 1):ticks(5), "text"), "0 | 0.2 | 0.4 | 0.6 | 0.8 | 1")
  test.equal(joined(Axis.new(-3e-7, 3e-7):ticks(3), "text"), "-2e-7 | 0 | 2e-7")
  test.equal(joined(Axis.new(1000, 1000.002):ticks(2), "text"), "1000 | 1000.001 | 1000.002")
  test.equal(joined(Axis.new(5e-5, 0.2, true):ticks(5), "text"), "1e-4 | 1e-3 | 1e-2 | 1e-1")
  test.equal(joined(Axis.new(1.5, 12, true):ticks(5), "text"), "2 | 5 | 10")
end)

test.case("a study's mesh sizes are its ticks", function()
  for x, expected in pairs { n = "8 | 16 | 32", h = "1/32 | 1/16 | 1/8" } do
    local chosen = { x = x, y = "error" }
    local laid = chart.lay_out("test", series.of_results(study, chosen), chosen)
    test.equal(joined(laid.x:ticks(6), "text"), expected)
  end
end)

test.case("points fall where they should, and the plot fills its size", function()
  local text = plotted { x = { 0, 1, 4 }, y = { 0, 3, 4 }, yrange = { 0, 4 }, size = { 50, 20 } }
  local rows = drawing.canvas(text)
  for _, point in ipairs { { 0, 0 }, { 0.251, 0.751 }, { 1, 1 } } do
    test.equal(drawing.at(rows, point[1], point[2]), "●")
  end
  test.equal(drawing.at(rows, 0.8, 0.2), " ")
  test.equal(table.concat({ drawing.extent(text) }, " "), "50 20")
end)

test.case("a value that is not finite leaves a gap", function()
  local rows = drawing.canvas(plotted { y = { 1, 1, 0 / 0, math.huge, 1, 1 } })
  for _, row in ipairs(rows) do test.equal(row[#row // 2], " ") end
  assert(drawing.at(rows, 0.1, 0.51) ~= " ")
end)

test.case("extreme data gets axes that hold it", function()
  for _, y in ipairs { { 5 }, { 0, 0 }, { 1, 1 + 1e-15 }, { -1e300, 1e300 }, { 1e-320, 2e-320 },
                       { 1e-200, 1e200 }, { math.mininteger, math.maxinteger } } do
    test.contains(plotted { y = y }, "●")
    if y[1] > 1e-300 then test.contains(plotted { y = y, log = true, slopes = true }, "●") end
  end
end)

test.case("series are named in a legend", function()
  test.contains(plotted { y = { lift = { 1, 2 }, drag = { 2, 1 } } }, "● drag  ■ lift")
  local list = { { y = { 1, 2 }, label = "z" }, { x = { 0, 3 }, y = { 2, 1 }, label = "a" } }
  test.contains(plotted { series = list }, "● z  ■ a")
end)

test.case("a label cannot command the terminal", function()
  local text = plotted { y = { ["a\27[2J\u{9b}\nb\xff"] = { 1, 2 } }, title = "\27]0;x\7" }
  assert(utf8.len(text) and not text:find("[\27\7]") and not text:find("\u{9b}"))
end)

test.case("results are split by the other varied keys, and sorted along x", function()
  local curves = series.of_results(study, { y = "error" })
  test.equal(joined(curves, "label"), "BE | CN")
  test.equal(table.concat(curves[2].x, " "), "8 16 32")
  test.equal(curves[2].y[1], 1 / 64)
  test.equal(joined(series.of_results(study, { x = "h", y = "error" }), "label"), "BE | CN")
  test.equal(joined(series.of_results(study, { x = "h", y = "error", by = "n" }), "label"),
             "n = 32 | n = 8 | n = 16")
  test.equal(joined(series.of_results(study, { y = { "error", "h" } }), "label"),
             "BE: error | CN: error | BE: h | CN: h")
end)

test.case("failed cases are left out", function()
  local rows = eg.results { { n = 1, e = 1 }, { n = 2, failure = "no" }, { n = 4, e = 2 } }
  test.equal(table.concat(series.of_results(rows, { x = "n", y = "e" })[1].x, " "), "1 4")
end)

test.case("reference slopes have the observed orders, and the curves' direction", function()
  for x, sign in pairs { n = -1, h = 1 } do
    local lines = slopes.beside(series.of_results(study, { x = x, y = "error" }), true)
    test.equal(#lines, 2)
    for order, line in ipairs(lines) do
      test.near(log(line.y[2] / line.y[1]) / log(line.x[2] / line.x[1]), sign * order, 1e-12)
      test.below(line.y[1], 32 ^ -order)
    end
  end
  test.equal(#slopes.beside({ { x = { 1, 2 }, y = { 3, 3.01 } } }, true), 0, "a level curve")
end)

test.case("results are log-log unless a value forbids it", function()
  local function text(options) return (drawing.printed(function() study:plot(options) end)) end
  test.contains(text { y = "error" }, "reference slope")
  assert(not text { y = "error", slopes = false }:find("reference slope"))
  test.contains(text { y = "drift" }, "-0.1")
end)

test.case("mistakes are named", function()
  test.fails(function() eg.plot {} end, "nothing to draw")
  test.fails(function() eg.plot { y = {} } end, "no finite point")
  test.fails(function() eg.plot { y = { 1, "2" } } end, "y must be a list of numbers")
  test.fails(function() eg.plot { x = { 1 }, y = { a = { 1, 2 } } } end, "'a'", "x has 1 values")
  test.fails(function() eg.plot { series = { { y = { 1 }, lable = "a" } } } end, "mean 'label'")
  test.fails(function() eg.plot { y = { 0, -1 }, log = "y" } end, "no y is positive")
  test.fails(function() eg.plot { y = { 1, 2 }, slopes = 2 } end, "log = true")
  test.fails(function() eg.plot { y = { 1, 2 }, xrange = { 2, 1 } } end, "the lesser first")
  test.fails(function() eg.plot { y = { 1, 2 }, size = { 1e9, 20 } } end, "from 10 to 1000")
  test.fails(function() study:plot { y = "eror" } end, "did you mean 'error'")
  test.fails(function() study:plot { y = "scheme" } end, "holds no numbers")
  test.fails(function() study:plot() end, "give y", "error")
  test.fails(function() study.plot { y = "error" } end, "colon")
end)

test.case("a profile has linear axes, unless log is given", function()
  local profile = eg.results { { x = 1, p = 100 }, { x = 2, p = 10 }, { x = 9, p = 1 } }
  local function text(log)
    return (drawing.printed(function() profile:plot { x = "x", y = "p", log = log } end))
  end
  test.equal(text(nil), text(false))
  assert(text(nil) ~= text(true))
end)

test.case("vectors are drawn as lists are", function()
  local xs, ys = { 1.5, 2.5, 4.5 }, { 3.5, 1.5, 2.5 }
  test.equal(plotted { x = eg.vector(xs), y = eg.vector(ys) }, plotted { x = xs, y = ys })
  test.equal(plotted { y = { a = eg.vector(ys) } }, plotted { y = { a = ys } })
end)

test.finish()
