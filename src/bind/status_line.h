// A line on standard error that is redrawn in place, and gives way to all other output.
#pragma once

#include <lua.h>
#include <stdbool.h>

// Turns it on if standard error is a terminal that can erase, and makes Lua's print, io.write,
// file:write and os.execute erase it first.
void status_line_install(lua_State *L);

bool status_line_available(void);

// Draws nothing while the program is in the background, or has left a line unfinished.
void status_line_draw(const char *text);

void status_line_erase(void);

// Ends a line that the user's output left unfinished.
void status_line_finish_output(void);
