-- Linear algebra at the prompt: eg.vector, eg.matrix and eg.block.
require "eg.matrices.factor"
local constructors = require "eg.matrices.constructors"

return { public = constructors }
