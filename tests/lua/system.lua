local system = require "eg.core.system"
local temporary = require "eg.temporary"
local test = require "support.testing"

test.case("a program gets its words as they are, and gives its status and output", function()
  local word = [[-é "it's" $HOME; *]]
  local status, output = system.run { "sh", "-c", 'printf %s "$0"; echo ! >&2; exit 3', word }
  test.equal(status, 3)
  test.equal(output, word .. "!\n")
  test.equal(system.run { "sh", "-c", "kill -TERM $$" }, 128 + 15)
end)

test.case("a large input comes back whole, and may be left unread", function()
  local input = ("line\0\n"):rep(200000)
  test.equal(select(2, system.run({ "cat" }, input)) == input, true)
  test.equal(system.run({ "true" }, input), 0)
  test.equal(select(2, system.run { "cat" }), "")
end)

test.case("a missing program gives nil, and one that cannot run is an error", function()
  test.equal(system.run { "no such program" }, nil)
  test.write("plain", "")
  test.fails(function() system.run { "./plain" } end, "cannot run './plain'")
  test.fails(function() system.run {} end, "no program")
end)

test.case("a file is written with its folders, and a full disk is an error", function()
  system.write_file("a b/c/d.txt", "x\0y", true)
  test.equal(test.read("a b/c/d.txt"), "x\0y")
  test.fails(function() system.write_file("/dev/full", "x") end, "No space left")
end)

test.case("a temporary folder goes, even after an error", function()
  local path
  test.fails(function()
    local folder <close> = temporary.folder()
    path = folder.path
    system.write_file(path .. "/inner/file", "x")
    error("stop")
  end, "stop")
  test.equal(io.open(path), nil)
end)

test.finish()
