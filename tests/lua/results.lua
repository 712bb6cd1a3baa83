local rows = require "support.rows"
local test = require "support.testing"

local ORDERS = { BE = 1, CN = 2 }

local function study(vary)
  return eg.sweep { vary = vary, run = function(case)
    local h = case.h or case.dt or 1 / case.n
    return { error = 3 * h ^ ORDERS[case.scheme or "CN"], cells = 7, spacing = h }
  end }
end

local function orders(results)
  local texts = {}
  for i, row in ipairs(results) do
    texts[i] = row.error_order and ("%.10g"):format(row.error_order) or "-"
  end
  return table.concat(texts, " ")
end

test.case("orders are taken within each group of the other keys", function()
  local results = study { n = { 8, 16, 48 }, scheme = { "BE", "CN" } }
  test.equal(results:rates "n", results)
  test.equal(orders(results), "- - 1 2 1 2")
  test.equal(table.concat(results:rates("n"):columns(), " "),
             "n scheme cells error error_order spacing spacing_order")
  test.equal(table.concat(results:varied(), " "), "n scheme")
end)

test.case("orders are positive for counts and for sizes, in any order", function()
  test.equal(orders(study { h = { 0.5, 0.25, 0.1 } }:rates "h"), "- 2 2")
  test.equal(orders(study { dt = { 4, 2, 1 } }:rates "dt"), "- 2 2")
  test.equal(orders(study { n = { 32, 8, 16 } }:rates "n"), "2 - 2")
  test.equal(orders(study { n = { 8, 8, 16 } }:rates "n"), "- - 2")
  test.equal(orders(study { n = { 8, 16 } }:rates("n", { kind = "size" })), "-2 -")
end)

test.case("the refined column may be one that run returned", function()
  local results = study { n = { 8, 16 }, scheme = { "BE", "CN" } }
  test.equal(orders(results:rates("spacing", { of = "error" })), "- - 1 2")
  test.equal(orders(results:rates("spacing", { by = "n" })), "- - - -")
end)

test.case("orders pass over failures and zeros", function()
  local results = eg.results {
    { n = 2, error = 1 / 4 }, { n = 4, failure = "fell" }, { n = 8, error = 1 / 64 },
    { n = 16, error = 0.0 }, { n = 32, error = 0 / 0 },
  }
  test.equal(orders(results:rates "n"), "- - 2 - -")
  test.equal(#results:failures(), 1)
  test.equal(orders(results:failures():rates("n", { of = "velocity" })), "-")
end)

test.case("filter, select, sort and column", function()
  local results = study { n = { 16, 8 }, scheme = { "CN", "BE" } }
  test.equal(results:filter { scheme = "BE" }:select("scheme", "n"):format "csv",
             "scheme,n\nBE,16\nBE,8\n")
  test.equal(#results:filter(function(row) return row.error < 0.1 end), 2)
  test.equal(table.concat(results:sort("scheme", "n"):column "n", " "), "8 16 8 16")
  test.equal(table.concat(results:sort { "n" }:column "scheme", " "), "CN BE CN BE")
  test.equal(rows.exact(results:select("error", "n"):varied()), rows.exact { "n" })
  test.equal(#eg.results { { size = { 1, 2 } }, { size = { 2, 1 } } }:filter { size = { 2, 1 } }, 1)
  results[1].added = 1
  test.equal(results:columns()[3], "added")
end)

test.case("they print as a table", function()
  local results = eg.results({
    { n = 8, mu = 1e-6, error = 1 / 30, drag = 16 / 3, name = "é" },
    { n = 16, mu = 1.0, error = 1 / 120, drag = 100 / 3, name = "a\27b" },
    { n = 32, mu = 1.0, failure = "two\nlines" },
  }, { varied = { "n" }, columns = { "mu" } }):rates("n", { of = "error" })
  test.equal(tostring(results), [[
 n     mu     drag       error  order  name  failure
 8  1e-06   5.3333  3.3333e-02         é
16      1  33.3333  8.3333e-03   2.00  a�b
32      1                                    two lines]])
  test.contains(results:format("text", { digits = 3 }), " 3.33e-02")
  test.equal(tostring(eg.results {}), "results with no rows")
end)

local function written(extension, list)
  eg.results(list):write("out/table." .. extension)
  return test.read("out/table." .. extension)
end

test.case("CSV keeps every digit, and formulas stay text", function()
  test.equal(written("csv", {
    { ["=k"] = "=1+1", b = -1 / 3 }, { ["=k"] = "+a", b = -2 }, { ["=k"] = "-1", b = 0 / 0 },
    { ["=k"] = " @x", b = -math.huge }, { ["=k"] = "\tx", b = false }, { ["=k"] = 'a,"b"\nc' },
    { ["=k"] = "a;=1", b = { 1, 2.5 } },
  }), [[
'=k,b
'=1+1,-0.3333333333333333
'+a,-2
'-1,nan
' @x,-inf
"'	x",false
"a,""b""
c",
"a;=1","{1, 2.5}"
]])
end)

test.case("Markdown is escaped", function()
  test.equal(written("md", { { a_b = "_x|*y*<i>\n[z]`$`&\\", n = 10 } }), [[
| a_b                             |   n |
| ------------------------------- | --: |
| \_x\|\*y\*\<i\> \[z\]\`\$\`\&\\ |  10 |
]])
end)

test.case("LaTeX is escaped, and numbers are mathematics", function()
  local text = written("tex", { { a_b = "[\\x{}$&#%^~<--", e = -1 / 3e5 }, { e = math.huge } })
  test.equal(text:gsub(" +", " "), [[
\begin{tabular}{lr}
\hline
a\_b & e \\
\hline
{[}\textbackslash{}x\{\}\$\&\#\%\textasciicircum{}\textasciitilde{}\textless{}-{}-{}]] .. [[
 & $-3.3333 \times 10^{-6}$ \\
 & $\infty$ \\
\hline
\end{tabular}
]])
end)

test.case("JSON is escaped", function()
  test.equal(written("JSON", { { a = 'q"\n\255', b = { 1, 0.1 } }, { a = 0 / 0, b = print } }), [[
[
  {"a":"q\"\n�","b":[1,0.1]},
  {"a":null,"b":"function"}
]
]])
end)

test.case("mistakes are named", function()
  local results = study { n = { 8, 16 }, scheme = { "BE" } }
  test.fails(function() results:rates "m" end, "results.lua:", "no column 'm'")
  test.fails(function() results:rates() end, "the refined column's name")
  test.fails(function() results:rates "scheme" end, "each scheme must be a positive")
  test.fails(function() results:rates("n", { of = "eror" }) end, "did you mean 'error'")
  test.fails(function() results:filter { shceme = "BE" } end, "did you mean 'scheme'")
  test.fails(function() results:select() end, "name one column or more")
  test.fails(function() results:write "a.xlsx" end, ".csv, .md, .tex, .json")
  test.fails(function() results:write "/dev/null/a.csv" end, "cannot")
  test.fails(function() results.write "a.csv" end, "colon")
  test.fails(function() eg.results { 1 } end, "the rows must be")
  results[3] = 5
  test.fails(function() print(results) end, "row 3 must be a table")
end)

test.finish()
