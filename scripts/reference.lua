-- Writes the reference page from the help that is compiled into egflow.
--   egflow scripts/reference.lua [FILE]      (by default, docs/reference.md)
local catalogue = require "eg.help.catalogue"
local layout = require "eg.help.layout"

local path = arg[1] or (arg[0]:match "^.*/" or "") .. "../docs/reference.md"
local file = assert(io.open(path, "w"))
assert(file:write(layout.markdown(catalogue.topics)))
assert(file:close())
