// What the program tells eg.core.runtime.
#pragma once

// Makes `can_fork` false. Call it before the module is opened.
void runtime_forbid_fork(void);
