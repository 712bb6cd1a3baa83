// The reader of each format. mesh_file.c chooses among them by the file's first word.
#pragma once

#include "io/mesh_draft.h"

void gmsh_read(MeshDraft *draft);
void freefem_read(MeshDraft *draft);
void medit_read(MeshDraft *draft);
void vtk_read(MeshDraft *draft);
