# Writes the tables that src/bind/modules.h declares: the text of each file in lua/, and each
# BIND_MODULE in src/bind/. Run as: cmake -DROOT=<project> -DOUTPUT=<file> -P EmbedModules.cmake
set(code "#include \"bind/modules.h\"\n")

file(GLOB_RECURSE scripts RELATIVE ${ROOT}/lua ${ROOT}/lua/*.lua)
foreach(script ${scripts})
  string(REGEX REPLACE "(/init)?\\.lua$" "" name ${script})
  string(REPLACE "/" "." name ${name})
  string(MAKE_C_IDENTIFIER ${script} symbol)
  file(READ ${ROOT}/lua/${script} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND code "static const char ${symbol}[] = \"${bytes}\";\n")
  string(APPEND script_rows "  {\"${name}\", ${symbol}, sizeof ${symbol} - 1},\n")
endforeach()

file(GLOB bindings ${ROOT}/src/bind/*.c)
foreach(binding ${bindings})
  file(STRINGS ${binding} line REGEX "^BIND_MODULE\\(")
  if(line MATCHES "\\((.+)\\)")
    string(APPEND code "int luaopen_eg_core_${CMAKE_MATCH_1}(lua_State *L);\n")
    string(APPEND binding_rows
           "  {\"eg.core.${CMAKE_MATCH_1}\", luaopen_eg_core_${CMAKE_MATCH_1}},\n")
  endif()
endforeach()

file(WRITE ${OUTPUT} "${code}"
     "const ScriptModule script_modules[] = {\n${script_rows}  {NULL, NULL, 0}};\n"
     "const luaL_Reg binding_modules[] = {\n${binding_rows}  {NULL, NULL}};\n")
