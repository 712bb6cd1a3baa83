-- A private folder that is removed, with its contents, when its variable goes out of scope:
--
--   local folder <close> = temporary.folder()
--   local path = folder.path .. "/mesh.msh"
local system = require "eg.core.system"

local temporary = {}

local Folder = { __close = function(folder) system.remove_folder(folder.path) end }

---@return { path: string }
function temporary.folder()
  return setmetatable({ path = system.temporary_folder() }, Folder)
end

return temporary
