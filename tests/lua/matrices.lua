local test = require "support.testing"
local runtime = require "eg.core.runtime"

local solvers = { "banded", "sparse" }

local function random_rows(rows, columns)
  local dense = {}
  for i = 1, rows do
    dense[i] = {}
    for j = 1, columns do dense[i][j] = math.random() < 0.3 and math.random(-9, 9) or 0 end
  end
  return dense
end

-- Second differences, with `corner` at both ends of the diagonal.
local function differences(n, corner)
  local entries = {}
  for i = 1, n do
    entries[#entries + 1] = { i, i, (i == 1 or i == n) and corner or 2 }
    if i > 1 then entries[#entries + 1] = { i, i - 1, -1 } end
    if i < n then entries[#entries + 1] = { i, i + 1, -1 } end
  end
  return eg.matrix { entries = entries }
end

test.case("vectors have lengths, entries and selections", function()
  local v = eg.vector { 10, 20, 30, 40 }
  test.equal(#v, 4)
  test.equal(v[2], 20)
  test.equal(v[{ 4, 1, 1 }], eg.vector { 40, 10, 10 })
  test.equal(v[eg.vector { 3 }], eg.vector { 30 })
  test.equal(v:sub(2, 3), eg.vector { 20, 30 })
  test.equal(v:sub(5), eg.vector(0))
  local copy = v:copy()
  v[1], v[{ 2, 3 }] = 1, { 2, 3 }
  v[{ 4, 3, 2, 1 }] = v
  test.equal(v, eg.vector { 40, 3, 2, 1 })
  v[{ 1, 2 }] = 7
  test.equal(table.concat(v:table(), " "), "7.0 7.0 2.0 1.0")
  test.equal(copy[1], 10)
  local sum = 0
  for i, value in ipairs(copy) do sum = sum + i * value end
  for _, value in pairs(copy) do sum = sum + value end
  test.equal(sum, 400)
  test.equal(eg.block { eg.vector(2, 5), { 6 } }, eg.vector { 5, 5, 6 })
end)

test.case("vectors' arithmetic is entry by entry", function()
  local v, w = eg.vector { 3, -4 }, eg.vector { 1, 2 }
  test.equal(2 * v - w / 2 + 1, eg.vector { 6.5, -8 })
  test.equal(-v * w ^ 2, eg.vector { -3, 16 })
  test.equal(1 / w, eg.vector { 1, 0.5 })
  test.equal(v == w, false)
  test.equal(v:dot(w), -5)
  test.equal(v:norm(), 5)
  test.equal(v:norm(1), 7)
  test.equal(v:norm(math.huge), 4)
  test.near(v:norm(3), 91 ^ (1 / 3), 1e-14)
  test.near((v * 1e300):norm(), 5e300, 1e286)
  test.equal(v:min() + 10 * v:max(), 26)
  test.near(eg.vector(1e6, 0.1):sum(), 1e5, 1e-9)
  local nan = eg.vector { 1, 0 / 0, 2 }
  assert(nan:norm() ~= nan:norm() and nan:max() ~= nan:max())
end)

test.case("sparse algebra agrees with its definitions", function()
  math.randomseed(4)
  for _ = 1, 20 do
    local m, n, l = math.random(9), math.random(9), math.random(9)
    local a, b, c = random_rows(m, n), random_rows(m, n), random_rows(n, l)
    local A, B, C = eg.matrix(a), eg.matrix(b), eg.matrix(c)
    local sum, product, turned = (3 * A - B / 2 + -A):table(), A * C, A:transpose()
    for i = 1, m do
      for j = 1, n do
        test.equal(sum[i][j], 2 * a[i][j] - b[i][j] / 2)
        test.equal(turned[{ j, i }], a[i][j])
      end
      for k = 1, l do
        local entry = 0
        for j = 1, n do entry = entry + a[i][j] * c[j][k] end
        test.equal(product[i][k], entry)
      end
      test.equal((A * b[1])[i], eg.vector(a[i]):dot(b[1]))
      test.equal(eg.vector(a[i]) * C, eg.vector(product:table()[i]))
    end
    test.equal(eg.matrix { rows = m, columns = n, entries = A:entries() }, A)
  end
end)

test.case("triplets add up, and blocks join", function()
  local A = eg.matrix { entries = { { 2, 2, 1 }, { 1, 2, 2 }, { 2, 2, 3 } }, diagonal = { 1, 0 } }
  test.equal(A, eg.matrix { { 1, 2 }, { 0, 4 } })
  test.equal(A:diagonal(), eg.vector { 1, 4 })
  test.equal(A:norm(), sqrt(21))
  local B = eg.matrix { { 5, 6 } }
  local saddle = eg.block { { A, B:transpose() }, { B } }
  test.equal(saddle, eg.matrix { { 1, 2, 5 }, { 0, 4, 6 }, { 5, 6, 0 } })
  test.equal(eg.block { { 0, B }, { A, nil } },
             eg.matrix { { 0, 0, 5, 6 }, { 1, 2, 0, 0 }, { 0, 4, 0, 0 } })
  test.equal(saddle:sub({ 3, 1 }, { 2, 2, 1 }), eg.matrix { { 6, 6, 5 }, { 2, 2, 1 } })
  test.equal(saddle:sub(nil, { 3 }), eg.matrix { { 5 }, { 6 }, { 0 } })
  test.equal(#B, 1)
  test.equal(#B[1], 2)
  test.equal(select(2, B:size()), 2)
end)

test.case("a factor is Cholesky's only for a symmetric positive definite matrix", function()
  local n = 60
  local definite, shift = differences(n, 2), eg.matrix { diagonal = eg.vector(n, 1) }
  local row = eg.matrix { eg.vector(n, 1) }
  local cases = {
    { definite, "Cholesky" }, { 1e-200 * definite, "Cholesky" }, { definite - 0.9 * shift, "LU" },
    { definite + eg.matrix { rows = n, columns = n, entries = { { 1, 2, 1e-6 } } }, "LU" },
    { eg.block { { 1e-12 * definite, row:transpose() }, { row } }, "LU", 1e-12 },
    { eg.matrix { { 0, 1e-30 }, { 1e30, 0 } }, "LU" },
  }
  for _, solver in ipairs(solvers) do
    for _, case in ipairs(cases) do
      local A, expected = case[1], eg.vector(#case[1])
      for i = 1, #A do expected[i] = sin(i) end
      expected[#A] = case[3] or 1
      local factor <close> = A:factor(solver)
      test.equal(factor:info().method, case[2])
      test.equal(factor:info().solver, solver)
      test.below((factor:solve(A * expected) - expected):norm(), 1e-10)
    end
  end
  test.below((eg.matrix { { 2, 1 }, { 1, 3 } }:solve { 4, 7 } - { 1, 2 }):norm(), 1e-15)
  test.equal(#eg.matrix {}:solve {}, 0)
end)

test.case("a singular matrix is refused, even when rounding hides it", function()
  for _, solver in ipairs(solvers) do
    for _, A in ipairs {
      eg.matrix { { 1, 2 }, { 2, 4 } }, eg.matrix { rows = 3, columns = 3 },
      eg.matrix { { 0.1, 0.2, 0.3 }, { 0.4, 0.5, 0.6 }, { 0.7, 0.8, 0.9 } },
      differences(500, 1) * 0.1, differences(77, 1) * (1e9 / 7),
    } do
      test.fails(function() A:factor(solver) end, "singular")
    end
  end
end)

test.case("Matrix Market files hold every digit", function()
  local path = "new folder/-é'.mtx"
  eg.matrix { { 0, 1 / 3, 0 }, { -2, 0, 0 } }:write(path)
  test.equal(test.read(path), "%%MatrixMarket matrix coordinate real general\n2 3 2\n" ..
                              "1 2 0.33333333333333331\n2 1 -2\n")
  eg.vector { 0.5, 2 }:write(path)
  test.equal(test.read(path), "%%MatrixMarket matrix array real general\n2 1\n0.5\n2\n")
end)

test.case("everything prints a short summary", function()
  test.equal(tostring(eg.vector { 1, 2.5 }), "vector of 2: {1, 2.5}")
  test.equal(tostring(eg.vector(10000, 1)),
             "vector of 10000, norm 100: {1, 1, 1, 1, 1, ..., 1, 1, 1, 1, 1}")
  test.equal(tostring(eg.matrix { { 1, -20 }, { 0, 3 } }),
             "2 by 2 matrix, 3 stored entries\n  1  -20\n  0    3")
  test.below(#tostring(differences(1000, 2)), 400)
  test.contains(tostring(differences(9, 2):factor "banded"), "banded Cholesky factor of a 9 by 9")
end)

test.case("bad input is named", function()
  local v, A = eg.vector(3), eg.matrix { { 1, 2 }, { 3, 4 } }
  local closed = A:factor()
  closed:close()
  for message, call in pairs {
    ["from 1 to 3, not 4"] = function() return v[4] end,
    ["from 1 to 3, not 0"] = function() v[0] = 1 end,
    ["from 1 to 3, not 1.5"] = function() return v[{ 1.5 }] end,
    ["entry must be a number"] = function() v[1] = "2" end,
    ["must have 3 entries, not 2"] = function() return v + eg.vector(2) end,
    ["colon"] = function() return v.norm() end,
    ["length must be a whole number"] = function() return eg.vector(-1) end,
    ["multiplies must have 2 entries, not 3"] = function() return A * v end,
    ["sizes 2 by 2 and 1 by 1"] = function() return A + eg.matrix { { 1 } } end,
    ["cannot multiply"] = function() return A * eg.matrix { { 1 } } end,
    ["+ must be a matrix, not 1"] = function() return A + 1 end,
    ["A:solve(b)"] = function() return 1 / A end,
    ["column number must be a whole number from 1 to 2"] = function() return A[1][3] end,
    ["row number must be a whole number from 1 to 2"] = function() return A:sub { 3 } end,
    ["never changes"] = function() A[1][1] = 0 end,
    ["row 2 has 1 entries"] = function() return eg.matrix { { 1, 2 }, { 3 } } end,
    ["entry (1, 1) must be a finite"] = function() return eg.matrix { { 0 / 0 } } end,
    ["row must be a whole number from 1 to 1"] = function()
      return eg.matrix { rows = 1, entries = { { 2, 1, 1 } } }
    end,
    ["block (1, 2) has 1 rows"] = function() return eg.block { { A, eg.matrix { { 1 } } } } end,
    ["column 1 of the blocks has no"] = function() return eg.block { { 0, A } } end,
    ["did you mean 'banded'"] = function() return A:factor "bandd" end,
    ["square"] = function() return A:sub { 1 }:factor() end,
    ["right side must have 2"] = function() return A:solve(v) end,
    ["entry 2 of the right side"] = function() return A:solve { 1, 1 / 0 } end,
    ["is closed"] = function() return closed:solve { 1, 2 } end,
    ["GB of memory"] = function() return eg.matrix { rows = 1e6, columns = 1e6 }:table() end,
  } do
    test.fails(call, message)
  end
end)

test.case("running out of memory anywhere is an error, with no leak", function()
  local function work()
    local A = differences(4, 2)
    local joined = eg.block { { A * A + A / 2, A:transpose() }, { A:sub() } }
    return A:factor "banded":solve((joined:factor "sparse":solve(eg.vector(8, 1))):sub(5))
  end
  local expected = work()
  collectgarbage()
  local before = runtime.memory()
  for count = 0, math.maxinteger do
    runtime.fail_after(count)
    local done, result = pcall(work)
    local failed = runtime.fail_after(-1) < 0
    if done then
      test.below((result - expected):norm(), 1e-12)
    else
      test.contains(result, "memory")
    end
    if not failed then break end
  end
  collectgarbage()
  test.equal(runtime.memory(), before)
end)

test.finish()
