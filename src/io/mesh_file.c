// Telling the formats apart.
#include "io/mesh_file.h"

#include "base/file.h"
#include "base/object.h"
#include "io/encoding.h"
#include "io/mesh_readers.h"

#define FORMATS "the formats are Gmsh 2, 4.0 and 4.1, FreeFEM, Medit and legacy VTK"

typedef void Reader(MeshDraft *draft);

// Files that are often mistaken for ones that can be read.
static Status refuse_lookalikes(Span text) {
  static const struct {
    const char *start, *advice;
  } lookalikes[] = {
      {"\x1F\x8B", "it is compressed; unpack it with gunzip"},
      {"PK\x03", "it is a zip archive; unpack it"},
      {"\x01", "it seems to be binary Medit (.meshb); save it as text (.mesh)"},
      {"\x89HDF", "it is an HDF5 file; convert it to Gmsh's format, with meshio for example"},
      {"<", "it is XML; save it as legacy VTK (.vtk), or convert it to Gmsh's format"},
      {"$NOD", "it is in Gmsh's format 1; convert it with gmsh FILE -save -o NEW.msh"},
      {"version https://git-lfs", "it is a Git LFS pointer; fetch the file with git lfs pull"},
  };
  for (size_t i = 0; i < sizeof lookalikes / sizeof *lookalikes; i++)
    if (span_starts(text, lookalikes[i].start))
      return FAIL(STATUS_INVALID, "%s", lookalikes[i].advice);
  return STATUS_OK;
}

// The reader for the text that `in` is at the start of, or NULL.
static Reader *choose_reader(Scanner in) {
  Scanner header = in;
  if (scan_accept(&header, "#") && scan_accept(&header, "vtk")) return vtk_read;
  in.comments = true;
  const Span word = scan_peek(&in);
  if (span_starts(word, "$")) return gmsh_read;
  if (span_starts(word, "MeshVersion") || span_is(word, "Dimension")) return medit_read;
  if (word.size && *word.start >= '0' && *word.start <= '9' && scan_count_words(&in) == 3)
    return freefem_read;
  return NULL;
}

static Status parse(const char *bytes, size_t size, const char *origin, Mesh **result) {
  SCRATCH(scratch);
  const Span text = utf8_from_marked(scratch, (Span){bytes, size});
  TRY(object_status(scratch));
  OWNED MeshDraft *draft = draft_create(text.start, text.size);
  if (!draft) return STATUS_NO_MEMORY;
  const Span first = scan_peek(&draft->in);
  if (first.size == 0) return FAIL(STATUS_INVALID, "it is empty; copy or export it again");
  TRY(refuse_lookalikes((Span){first.start, (size_t)(draft->in.end - first.start)}));
  Reader *reader = choose_reader(draft->in);
  if (!reader)
    return FAIL(STATUS_INVALID,
                "it starts with '%s', as no known mesh file does; " FORMATS
                ", and a .geo file is for eg.mesh.gmsh",
                span_text(first).text);
  reader(draft);
  return draft_finish(draft, origin, result);
}

Status mesh_parse(const char *bytes, size_t size, const char *origin, Mesh **result) {
  const Status status = parse(bytes, size, origin, result);
  if (status == STATUS_OK || status == STATUS_CANCELLED) return status;
  return FAIL(status, "cannot read a mesh from '%s': %s", origin, status_message());
}

Status mesh_read(const char *path, const char *origin, Mesh **result) {
  OWNED FileContents *contents = NULL;
  TRY(file_read(path, &contents));
  return mesh_parse(contents->bytes, contents->size, origin, result);
}
