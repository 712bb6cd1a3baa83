local rows = require "support.rows"
local runtime = require "eg.core.runtime"
local test = require "support.testing"

local function sweep(options)
  return select(2, rows.warnings(eg.sweep, options))
end

local function process_number()
  return tonumber(test.read("/proc/self/stat"):match("%d+"))
end

local function awkward(case)
  local bytes = {}
  for byte = 0, 255 do bytes[#bytes + 1] = string.char(byte) end
  return {
    whole = case.n, float = case.n / 1, third = case.n / 3, least = math.mininteger, zero = -0.0,
    nan = 0 / 0, other_nan = -(0 / 0), huge = { math.huge, -math.huge }, no = false,
    bytes = table.concat(bytes), long = case.scheme:rep(40000), empty = {},
    nested = { { 1, { 2.0, "x" } }, { ["$float"] = "inf" }, { [3] = 1, [0.5] = 2, ["\255"] = 3 } },
  }
end

test.case("rows come in a fixed order, the last key changing fastest", function()
  local options = { vary = { scheme = { "b", "a" }, n = { 8, 4 } }, run = function() end }
  test.equal(eg.sweep(options):format "csv", "n,scheme\n8,b\n8,a\n4,b\n4,a\n")
  options.order = { "scheme" }
  test.equal(eg.sweep(options):format "csv", "scheme,n\nb,8\nb,4\na,8\na,4\n")
end)

test.case("rows hold exactly what run returned: in turn, in workers and resumed", function()
  local vary, expected = { n = { 1, 2, 3 }, scheme = { "ST", "FPR" } }, {}
  for _, n in ipairs(vary.n) do
    for _, scheme in ipairs(vary.scheme) do
      local row = awkward { n = n, scheme = scheme }
      row.n, row.scheme = n, scheme
      expected[#expected + 1] = row
    end
  end
  for _, options in ipairs { {}, { jobs = 1 }, { jobs = 4, journal = "a.jsonl" }, { jobs = "auto" },
                             { journal = "a.jsonl", run = error } } do
    options.vary, options.run = vary, options.run or awkward
    assert(rows.exact(sweep(options)) == rows.exact(expected))
  end
end)

test.case("each case has random numbers of its own, wherever it runs", function()
  local function draws(jobs)
    math.randomseed(7)
    local drawn = eg.sweep { vary = { i = { 1, 2, 3 } }, jobs = jobs,
                             run = function() return math.random(0) end }
    assert(drawn[1].value ~= drawn[2].value)
    return rows.exact { drawn, math.random(0) }
  end
  test.equal(draws(2), draws(nil))
end)

test.case("jobs are processes that run at the same time, and no more of them", function()
  local results = eg.sweep {
    vary = { i = { 1, 2, 3, 4 } }, jobs = 2,
    run = function(case)
      local began = eg.clock()
      test.write("here" .. case.i, "")
      local partner = "here" .. (case.i % 2 == 1 and case.i + 1 or case.i - 1)
      while not io.open(partner) do assert(eg.clock() - began < 60, "no partner came") end
      return { process = process_number(), began = began, ended = eg.clock() }
    end,
  }
  test.equal(#results:failures(), 0)
  assert(results[1].process ~= process_number() and results[1].process ~= results[2].process)
  test.above(results[3].began, math.min(results[1].ended, results[2].ended))
end)

test.case("the threads are shared out, and given back", function()
  local before = eg.threads()
  eg.threads(4)
  local function threads(options)
    options.vary, options.run = { i = { 1, 2, 3, 4, 5 } }, function() return eg.threads() end
    return eg.sweep(options)[5].value
  end
  test.equal(threads {}, 4)
  test.equal(threads { jobs = 2 }, 2)
  test.equal(threads { jobs = 3 }, 1)
  test.equal(threads { jobs = 5 }, 1)
  test.equal(threads { jobs = "auto" }, 1)
  test.equal(threads { threads = 1 }, 1)
  test.equal(eg.threads(), 4)
  eg.threads(before)
end)

test.case("a case that fails is recorded, in the same way everywhere", function()
  local exit, cycle = os.exit, {}
  cycle[1] = cycle
  local cases = {
    { "sweep.lua:%d+: boom", function() error("boom") end },
    { "^a table$", function() error {} end },
    { "sweep.lua:%d+: the case called os.exit%(3%)", function() os.exit(3) end },
    { "a mesh in 'm'", function() return { m = eg.mesh.rectangle { n = 1 } } end },
    { "holds itself", function() return { c = cycle } end },
    { "another i", function() return { i = 0 } end },
    { "named values", function() return { 1, a = 2 } end },
    { "^diverged$", function() return { failure = "diverged" } end },
  }
  for _, jobs in ipairs { false, 2 } do
    local warnings, results = rows.warnings(eg.sweep, {
      vary = { i = { 1, 2, 3, 4, 5, 6, 7, 8, 9 } }, jobs = jobs or nil,
      run = function(case) return cases[case.i] and cases[case.i][2]() or case end,
    })
    for i, case in ipairs(cases) do assert(results[i].failure:find(case[1]), results[i].failure) end
    test.equal(rows.exact(results[9]), '{"i"=9}')
    test.contains(warnings, "8 of 9 cases failed; the first (i = 1): ")
    test.equal(os.exit, exit)
  end
end)

test.case("a case cannot yield out of its sweep", function()
  local results = coroutine.wrap(sweep) { vary = { i = { 1 } }, run = coroutine.yield }
  test.contains(results[1].failure, "attempt to yield")
end)

test.case("a crash costs one case, even with one job", function()
  local exit = os.exit
  for jobs = 1, 2 do
    local results = sweep {
      vary = { how = { "KILL", "exit", "TERM", "well" } }, jobs = jobs,
      run = function(case)
        if case.how == "exit" then exit(0) end
        if case.how ~= "well" then os.execute("kill -" .. case.how .. " " .. process_number()) end
        return { survived = true }
      end,
    }
    test.contains(results[1].failure, "killed by signal 9")
    test.contains(results[2].failure, "exited with status")
    test.contains(results[3].failure, "killed by signal 15")
    test.equal(results[4].survived, true)
  end
end)

test.case("pending output is written once", function()
  local file = assert(io.open("log.txt", "a"))
  file:write("before ")
  eg.sweep { vary = { i = { 1, 2 } }, jobs = 1, run = function(case) file:write(case.i, " ") end }
  file:close()
  test.equal(test.read "log.txt", "before 1 2 ")
end)

test.case("a case may hold a sweep", function()
  local results = eg.sweep { vary = { a = { 1, 2 } }, jobs = 2, run = function(outer)
    collectgarbage()
    return eg.sweep { vary = { b = { 10, 20 } }, jobs = 2,
                      run = function(inner) return outer.a + inner.b end }:column "value"
  end }
  test.equal(rows.exact(results:column "value"), rows.exact { { 11, 21 }, { 12, 22 } })
end)

test.case("where the process cannot fork, cases run in it", function()
  runtime.can_fork = false
  local results = eg.sweep { vary = { i = { 1, 2 } }, jobs = 2, run = process_number }
  runtime.can_fork = true
  test.equal(results[2].value, process_number())
end)

test.case("rows keep varied meshes and functions, and tables show labels", function()
  local meshes = { eg.mesh.rectangle { n = 1 }, eg.mesh.rectangle { n = 2 } }
  local results = eg.sweep {
    vary = { mesh = meshes, f = { math.floor, math.ceil }, on = { false } },
    fixed = { shift = 0.5 }, jobs = 2,
    run = function(case) return { value = case.f(case.mesh:info().cells + case.shift) } end,
  }
  test.equal(results[2].mesh, meshes[2])
  test.equal(results[3].f, math.ceil)
  test.equal(results:format "csv", [[
f,mesh,on,value
function #1,mesh of 2 cells,false,2
function #1,mesh of 8 cells,false,8
function #2,mesh of 2 cells,false,3
function #2,mesh of 8 cells,false,9
]])
end)

test.case("shards share the cases out", function()
  local function shard(index, count)
    return table.concat(eg.sweep { vary = { i = { 1, 2, 3, 4, 5 } }, shard = { index, count },
                                   jobs = 2, run = function() end }:column "i", " ")
  end
  test.equal(shard(1, 2), "1 3 5")
  test.equal(shard(2.0, 2), "2 4")
  test.equal(shard(7, 8), "")
  test.fails(function() shard(3, 2) end, "no shard 3 of 2")
  test.fails(function() shard(0, 2) end, "shard must be")
end)

test.case("bad options are refused before any case runs", function()
  local function refused(options, ...)
    options.run = options.run or error
    test.fails(function() eg.sweep(options) end, "sweep.lua:", ...)
  end
  local thousand = {}
  for i = 1, 1000 do thousand[i] = i end
  refused({ vary = { a = thousand, b = thousand, c = { 1, 2 } } }, "2000000 cases", "1000000")
  refused({ vary = {} }, "vary is empty")
  refused({ vary = { n = 8 } }, "vary.n must be a list")
  refused({ vary = { n = {} } }, "vary.n must be a list")
  refused({ vary = { n = { 1, nil, 3 } } }, "no gaps")
  refused({ vary = { 1, 2 } }, "each key of vary")
  refused({ vary = { failure = { 1 } } }, "other than 'failure'")
  refused({ vary = { n = { 1 } }, fixed = { n = 1 } }, "both varied and fixed")
  refused({ vary = { scheme = { 1 } }, order = { "shceme" } }, "did you mean 'scheme'")
  refused({ vary = { n = { 1 } }, job = 2 }, "did you mean 'jobs'")
  refused({ vary = { n = { 1 } }, jobs = 0 }, "jobs must be")
  refused({ vary = { n = { 1 } }, run = 3 }, "run must be a function")
end)

test.finish()
