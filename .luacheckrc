std = "lua54"
max_line_length = 100
exclude_files = { "build*/" }

local script_globals = {
  "eg", "help", "x", "y", "z", "t", "pi", "where",
  "sin", "cos", "tan", "exp", "log", "sqrt", "abs", "sinh", "cosh", "tanh", "atan", "min", "max",
}
for _, folder in ipairs { "examples", "scripts", "tests" } do
  files[folder] = { read_globals = script_globals }
end
