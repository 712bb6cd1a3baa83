#include "io/checkpoint.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>

#include "base/checksum.h"
#include "base/file.h"
#include "base/object.h"

// The file is a sequence of little-endian words of 8 bytes: integers, doubles and text.
enum { WORD = 8, PREAMBLE_WORDS = 3, HEADER_WORDS = 22, FACET_WORDS = 6 };
_Static_assert(EARLIER_LEVELS == 2, "another number of levels needs a new format");
static const char MAGIC[WORD] = {'E', 'G', 'F', 'L', 'O', 'W', 'C', 'K'};

// Writes words or reads them, so that one routine lays the file out for both.
typedef struct {
  FILE *stream;               // when writing,
  uint32_t crc;               // with the checksum so far
  const unsigned char *next;  // when reading
  bool unsound;               // a number read was not finite, or not in range
} Codec;

static void code_bytes(Codec *codec, void *bytes, size_t count) {
  if (codec->stream) {
    fwrite_unlocked(bytes, 1, count, codec->stream);
    codec->crc = checksum_crc32(codec->crc, bytes, count);
  } else {
    memcpy(bytes, codec->next, count);
    codec->next += count;
  }
}

// Writes `value` and returns it; or returns what is read.
static uint64_t code_word(Codec *codec, uint64_t value) {
  uint64_t stored = htole64(value);
  code_bytes(codec, &stored, WORD);
  return le64toh(stored);
}

static int64_t code_integer(Codec *codec, int64_t value, int64_t most) {
  const uint64_t word = code_word(codec, (uint64_t)value);
  codec->unsound |= word > (uint64_t)most;
  return word > (uint64_t)most ? 0 : (int64_t)word;
}

static void code_doubles(Codec *codec, double *values, size_t count) {
  for (size_t i = 0; i < count; i++) {
    uint64_t bits;
    memcpy(&bits, &values[i], WORD);
    bits = code_word(codec, bits);
    memcpy(&values[i], &bits, WORD);
    codec->unsound |= !isfinite(values[i]);
  }
}

static uint64_t hash_word(uint64_t hash, uint64_t word) {
  const uint64_t stored = htole64(word);
  return checksum_fnv(hash, &stored, WORD);
}

static uint64_t fingerprint(const Mesh *mesh) {
  uint64_t hash = CHECKSUM_FNV_START;
  for (int v = 0; v < mesh->vertex_count; v++)
    for (int i = 0; i < mesh->dim; i++) {
      const double coordinate = mesh->vertices[v].at[i] + 0.0;  // −0 counts as 0
      uint64_t bits;
      memcpy(&bits, &coordinate, WORD);
      hash = hash_word(hash, bits);
    }
  for (int cell = 0; cell < mesh->cell_count; cell++)
    for (int a = 0; a <= mesh->dim; a++) hash = hash_word(hash, mesh->cells[cell].vertices[a]);
  return hash;
}

static uint64_t file_size(const Space *space) {
  const Mesh *mesh = space->mesh;
  return WORD *
         (HEADER_WORDS + 3 * (uint64_t)space->size + 2 * (uint64_t)mesh->cell_count +
          space_cell_unknown(space, 0) + FACET_WORDS * (uint64_t)mesh->boundary_facet_count + 1);
}

static Status code_mesh(Codec *codec, const Mesh *mesh, const char *name) {
  const uint64_t own = fingerprint(mesh);
  const uint64_t dim = code_word(codec, mesh->dim), vertices = code_word(codec, mesh->vertex_count);
  const uint64_t cells = code_word(codec, mesh->cell_count);
  const bool same_size = dim == (uint64_t)mesh->dim && vertices == (uint64_t)mesh->vertex_count &&
                         cells == (uint64_t)mesh->cell_count;
  if (code_word(codec, own) == own && same_size) return STATUS_OK;
  return FAIL(STATUS_INVALID,
              "the checkpoint '%s' is from another mesh: that was %" PRIu64 "D with %" PRIu64
              " vertices and %" PRIu64 " cells, and this %s. Build the simulation on the same mesh",
              name, dim, vertices, cells,
              same_size ? "has the same counts but other coordinates or numbering" : "is not");
}

static void code_scalars(Codec *codec, CheckpointSettings *settings, FlowState *state) {
  code_bytes(codec, settings->scheme, CHECKPOINT_SCHEME_BYTES);
  double *const numbers[] = {&settings->viscosity, &settings->dt,          &state->time,
                             &state->origin_time,  &state->origin_dt,      &state->gaps[0],
                             &state->gaps[1],      &state->pressure_since, &state->solved_lag};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) code_doubles(codec, numbers[i], 1);
  state->steps = code_integer(codec, state->steps, INT64_MAX / 2);
  state->origin_steps = code_integer(codec, state->origin_steps, state->steps);
  state->has_pressure = code_integer(codec, state->has_pressure, 1);
  state->has_reaction = code_integer(codec, state->has_reaction, 1);
  codec->unsound |= state->gaps[0] < 0 || state->gaps[1] < 0 || state->solved_lag < 0 ||
                    state->pressure_since > state->time;
}

// A boundary facet is stored by its cell and corner, which do not depend on how facets are
// numbered.
static void code_facet(Codec *codec, const Space *space, int facet, FlowState *state, bool *open) {
  const Mesh *mesh = space->mesh;
  const int64_t cell = code_integer(codec, mesh->facets[facet].cells[0], mesh->cell_count - 1);
  const int stored =
      mesh->cell_facets[cell][code_integer(codec, mesh->facets[facet].corners[0], mesh->dim)];
  if (stored < mesh->boundary_facet_count)
    facet = stored;
  else
    codec->unsound = true;
  open[facet] = code_integer(codec, open[facet], 1);
  code_doubles(codec, &state->velocity[space_facet_unknown(space, facet)], 1);
  for (int k = 0; k < EARLIER_LEVELS; k++)
    code_doubles(codec, &state->earlier[k][space_facet_unknown(space, facet)], 1);
}

static void code_state(Codec *codec, const Space *space, CheckpointSettings *settings,
                       FlowState *state, bool *open) {
  code_scalars(codec, settings, state);
  code_doubles(codec, state->velocity, space->size);
  for (int k = 0; k < EARLIER_LEVELS; k++) code_doubles(codec, state->earlier[k], space->size);
  code_doubles(codec, state->pressure, space->mesh->cell_count);
  code_doubles(codec, state->solved_pressure, space->mesh->cell_count);
  code_doubles(codec, state->reaction, space_cell_unknown(space, 0));
  for (int facet = 0; facet < space->mesh->boundary_facet_count; facet++)
    code_facet(codec, space, facet, state, open);
}

Status checkpoint_save(const Flow *flow, const char *path) {
  OWNED OutputFile *file = NULL;
  TRY(output_open(path, &file));
  file->durable = true;
  Codec codec = {.stream = file->stream};
  char magic[WORD];
  code_bytes(&codec, memcpy(magic, MAGIC, WORD), WORD);
  code_word(&codec, CHECKPOINT_FORMAT);
  code_word(&codec, file_size(flow->space));
  TRY(code_mesh(&codec, flow->mesh, path));
  CheckpointSettings settings = {.viscosity = flow->settings.viscosity, .dt = flow->settings.dt};
  snprintf(settings.scheme, sizeof settings.scheme, "%s-%s", flow->settings.scheme.family->name,
           flow->settings.scheme.rule->name);
  code_state(&codec, flow->space, &settings, flow->state, flow->space->open);
  code_word(&codec, codec.crc);
  if (codec.unsound)
    return FAIL(STATUS_INVALID, "'%s' was not written, because the state is not finite", path);
  return output_commit(file);
}

// All that can be checked without the mesh. It leaves the codec after the preamble.
static Status check_envelope(Codec *codec, const char *name, size_t size) {
  const unsigned char *bytes = codec->next;
  if (memcmp(bytes, MAGIC, size < WORD ? size : WORD) != 0)
    return FAIL(STATUS_INVALID, "'%s' is not an egflow checkpoint", name);
  if (size < (size_t)WORD * PREAMBLE_WORDS)
    return FAIL(STATUS_INVALID, "the checkpoint '%s' is truncated: it has only %zu bytes", name,
                size);
  codec->next += WORD;
  const uint64_t format = code_word(codec, 0), full_size = code_word(codec, 0);
  if (format > CHECKPOINT_FORMAT)
    return FAIL(STATUS_INVALID,
                "the checkpoint '%s' has format version %" PRIu64
                ", which is newer than this egflow's (%d); open it with a newer egflow",
                name, format, CHECKPOINT_FORMAT);
  if (size < full_size)
    return FAIL(STATUS_INVALID,
                "the checkpoint '%s' is truncated: it has %zu of its %" PRIu64 " bytes", name, size,
                full_size);
  Codec end = {.next = bytes + size - WORD};
  if (format == 0 || size != full_size || size <= (size_t)WORD * HEADER_WORDS ||
      code_word(&end, 0) != checksum_crc32(0, bytes, size - WORD))
    return FAIL(STATUS_INVALID,
                "the checkpoint '%s' is damaged or was altered: its checksum is wrong", name);
  return STATUS_OK;
}

Status checkpoint_restore_bytes(Flow *flow, const char *name, const void *bytes, size_t size,
                                CheckpointSettings *settings) {
  Codec codec = {.next = bytes};
  TRY(check_envelope(&codec, name, size));
  TRY(code_mesh(&codec, flow->mesh, name));
  SCRATCH(scratch);
  bool *was_open = ARRAY(scratch, bool, flow->mesh->boundary_facet_count);
  if (!was_open) return STATUS_NO_MEMORY;
  OWNED FlowState *state = NULL;
  TRY(flow_state_create(flow->space, &state));
  *settings = (CheckpointSettings){0};
  codec.unsound = size != file_size(flow->space);
  if (!codec.unsound) code_state(&codec, flow->space, settings, state, was_open);
  if (codec.unsound)
    return FAIL(STATUS_INVALID, "the checkpoint '%s' is damaged: it holds impossible values", name);
  flow_adopt_state(flow, state, was_open);
  return STATUS_OK;
}

Status checkpoint_restore(Flow *flow, const char *path, CheckpointSettings *settings) {
  OWNED FileContents *contents = NULL;
  TRY(file_read(path, &contents));
  return checkpoint_restore_bytes(flow, path, contents->bytes, contents->size, settings);
}
