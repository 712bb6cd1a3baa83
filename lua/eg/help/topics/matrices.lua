return {
  title = "Vectors and matrices",
  order = 80,
  entries = {
    {
      name = "eg.vector",
      usage = "eg.vector(length [, value])  eg.vector{ 1, 2, 3 }",
      text = [[
A vector of numbers: zeros, one value repeated, or a copy of a list. `#v` is its
length and `v[i]` an entry, from 1; an index out of range is an error. A list of
indices selects several, `v[{1, 3}]`, and may be assigned a number or a vector.

`+ - * / ^` work entry by entry, with numbers, vectors or lists, and give new
vectors. `==` compares the entries, and `ipairs` visits them. A list of numbers
will do wherever a vector is an argument.]],
      example = [[
local v = eg.vector{ 1, 2, 3, 4 }
v[{ 1, 4 }] = 0
print(#v, v[2], 2 * v + 1)]],
    },
    {
      name = "vector:dot",
      usage = "vector:dot(other)",
      text = "The inner product.",
      example = [[print(eg.vector{ 1, 2 }:dot{ 3, 4 })]],
    },
    {
      name = "vector:norm",
      usage = "vector:norm([p])",
      text = "The p-norm: Euclid's by default, and the largest magnitude for `math.huge`.",
      example = [[
local v = eg.vector{ 3, -4 }
print(v:norm(), v:norm(1), v:norm(math.huge))]],
    },
    {
      name = "vector:sum",
      usage = "vector:sum()  vector:min()  vector:max()",
      also = { "vector:min", "vector:max" },
      text = "The sum of the entries, the least and the greatest.",
      example = [[
local v = eg.vector{ 3, -4, 2 }
print(v:sum(), v:min(), v:max())]],
    },
    {
      name = "vector:sub",
      usage = "vector:sub(first [, last])  vector:sub(indices)",
      text = "A copy of the entries from `first` to `last` (or the end), or of those listed.",
      example = [[print(eg.vector{ 10, 20, 30, 40 }:sub(2, 3))]],
    },
    {
      name = "vector:copy",
      usage = "vector:copy()  vector:table()",
      also = { "vector:table" },
      text = "A copy, as a vector or as a Lua list. Assignment, `w = v`, makes no copy.",
      example = [[
local v = eg.vector(3, 1)
local w = v:copy()
w[1] = 5
print(v, table.concat(w:table(), " "))]],
    },
    {
      name = "eg.matrix",
      usage = "eg.matrix{ {1, 2}, {3, 4} }  eg.matrix{ entries = { {i, j, value}, ... } }",
      text = [[
A sparse matrix, from a list of its rows or from the options. It never changes.
`#A` is the number of rows, and `A[i][j]` or `A[{i, j}]` is an entry. Matrices
add and subtract, multiply matrices, vectors and numbers, and divide by numbers.
`v * A` is the transpose of `A` times `v`, and `==` compares the entries.]],
      options = {
        { "entries", "a list of `{row, column, value}`; values at one place are added" },
        { "diagonal", "a vector to add along the diagonal" },
        { "rows", "the number of rows; by default just enough" },
        { "columns", "the number of columns; by default just enough" },
      },
      example = [[
local A = eg.matrix{ diagonal = { 2, 2, 2 }, entries = { { 1, 3, -1 } } }
print(A * A - A / 2)
print(A[1][3], A * eg.vector(3, 1))]],
    },
    {
      name = "eg.block",
      usage = "eg.block{ {A, Bt}, {B} }  eg.block{ u, p }",
      text = [[
Joins rows of matrices into one matrix. A block that is left out, or given as 0,
is zero. Given a list of vectors instead, it joins them end to end.]],
      example = [[
local A, B = eg.matrix{ { 2, 0 }, { 0, 2 } }, eg.matrix{ { 1, 1 } }
local saddle = eg.block{ { A, B:transpose() }, { B } }
print(saddle:solve(eg.block{ eg.vector{ 1, 3 }, eg.vector(1) }))]],
    },
    {
      name = "matrix:size",
      usage = "matrix:size()",
      text = "The numbers of rows and of columns.",
      example = [[print(eg.matrix{ { 1, 2, 3 } }:size())]],
    },
    {
      name = "matrix:transpose",
      usage = "matrix:transpose()",
      text = "The transpose.",
      example = [[print(eg.matrix{ { 1, 2, 3 } }:transpose())]],
    },
    {
      name = "matrix:sub",
      usage = "matrix:sub(rows, columns)",
      text = "The matrix of the rows and columns listed, in that order; `nil` stands for all.",
      example = [[print(eg.matrix{ { 1, 2, 3 }, { 4, 5, 6 } }:sub(nil, { 3, 1 }))]],
    },
    {
      name = "matrix:diagonal",
      usage = "matrix:diagonal()",
      text = "The diagonal, as a vector.",
      example = [[print(eg.matrix{ { 1, 2 }, { 3, 4 } }:diagonal())]],
    },
    {
      name = "matrix:norm",
      usage = "matrix:norm()",
      text = "The Frobenius norm: the root of the sum of the entries' squares.",
      example = [[
local A = eg.matrix{ { 1, 2 }, { 2, 4 } }
print(A:norm(), (A - A:transpose()):norm())]],
    },
    {
      name = "matrix:entries",
      usage = "matrix:entries()  matrix:table()",
      also = { "matrix:table" },
      text = [[
The matrix as a Lua table: its stored entries, each as `{row, column, value}`,
or a list of its rows with all their zeros.]],
      example = [[
local A = eg.matrix{ { 0, 2 }, { 3, 0 } }
for _, entry in ipairs(A:entries()) do print(table.unpack(entry)) end
print(A:table()[2][1])]],
    },
    {
      name = "matrix:write",
      usage = "matrix:write(path)  vector:write(path)",
      also = { "vector:write" },
      text = [[
Writes a Matrix Market file with every digit: `coordinate real general` for a
matrix, and `array real general` for a vector. SciPy's `mmread` reads both.]],
      example = [[eg.matrix{ { 1, 2 }, { 0, 3 } }:write("A.mtx")]],
    },
    {
      name = "matrix:factor",
      usage = 'matrix:factor(["auto" | "banded" | "sparse" | "mumps"])',
      text = [[
Factors a square matrix, for `factor:solve`: by Cholesky if it is symmetric and
positive definite, and otherwise by LU. `"banded"` is LAPACK's, after an order
that narrows the band; `"sparse"` is CHOLMOD's or UMFPACK's; `"mumps"` needs
`egflow-mpi`; and `"auto"`, the default, chooses.

A singular matrix is an error, and so is one whose condition number, with rows
and columns scaled, is found to be above 5e14.]],
      example = [[print(eg.matrix{ { 2, -1 }, { -1, 2 } }:factor("banded"))]],
    },
    {
      name = "factor:solve",
      usage = "factor:solve(b)  matrix:solve(b)",
      also = { "matrix:solve" },
      text = "The vector `x` with `A * x = b`. `matrix:solve` factors anew at each call.",
      example = [[
local factor = eg.matrix{ { 2, -1 }, { -1, 2 } }:factor()
print(factor:solve{ 1, 0 }, factor:solve{ 0, 1 })]],
    },
    {
      name = "factor:info",
      usage = "factor:info()",
      text = [[
A table of the `solver`, the `method` (`"Cholesky"` or `"LU"`), the matrix's
`size`, and the factor's `entries` and `bytes`.]],
      example = [[print(eg.matrix{ { 0, 1 }, { 1, 0 } }:factor():info().method)]],
    },
    {
      name = "factor:close",
      usage = "factor:close()",
      text = "Frees the factor now, without waiting for the collector; so does `<close>`.",
      example = [[
local factor = eg.matrix{ { 2 } }:factor()
factor:close()]],
    },
  },
}
