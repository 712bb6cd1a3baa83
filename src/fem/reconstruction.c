#include "fem/reconstruction.h"

// w_T / c_T
static double enrichment_flux(const Mesh *mesh, int cell) {
  return mesh->dim * mesh->volumes[cell] / (mesh->dim + 1);
}

void cell_patch_unknowns(const Space *space, int cell, int *unknowns) {
  const Mesh *mesh = space->mesh;
  for (int a = 0; a <= mesh->dim; a++)
    for (int i = 0; i < mesh->dim; i++) *unknowns++ = mesh->cells[cell].vertices[a] * mesh->dim + i;
  *unknowns++ = space_cell_unknown(space, cell);
  for (int k = 0; k <= mesh->dim; k++) {
    const int neighbour = mesh_neighbour(mesh, cell, k);
    *unknowns++ = neighbour >= 0 ? space_cell_unknown(space, neighbour)
                                 : space_facet_unknown(space, mesh->cell_facets[cell][k]);
  }
}

CellPatch cell_patch(const Space *space, Representation representation, int cell) {
  const Mesh *mesh = space->mesh;
  CellPatch patch = {.dim = mesh->dim,
                     .own = mesh->dim * (mesh->dim + 1),
                     .size = cell_patch_size(mesh->dim),
                     .geometry = cell_geometry(mesh, cell)};
  cell_patch_unknowns(space, cell, patch.unknowns);
  const double flux = enrichment_flux(mesh, cell);
  for (int k = 0; k <= mesh->dim; k++) {
    const int neighbour = mesh_neighbour(mesh, cell, k);
    if (representation == STANDARD) {
      patch.own_flux[k] = flux;  // x − x_T is itself a Raviart–Thomas function
    } else if (neighbour >= 0) {
      patch.own_flux[k] = flux / 2;
      patch.other_flux[k] = -enrichment_flux(mesh, neighbour) / 2;
    } else {
      patch.own_flux[k] = space->open[mesh->cell_facets[cell][k]] ? flux : 0;
      patch.other_flux[k] = 1;
    }
  }
  return patch;
}

// Σ_k fluxes[k] φ_k, with φ_k = (x − x_k) / (d |T|).
static LinearField raviart_thomas(const CellPatch *patch, const double fluxes[4]) {
  const Vec3 *offsets = patch->geometry.offsets;
  const double scale = 1 / (patch->dim * patch->geometry.volume);
  double slope = 0;
  Vec3 at_centroid = {{0}};
  for (int k = 0; k <= patch->dim; k++) {
    slope += scale * fluxes[k];
    at_centroid = vec3_add_scaled(at_centroid, -scale * fluxes[k], offsets[k]);
  }
  LinearField field = {{{{0}}}};
  for (int a = 0; a <= patch->dim; a++)
    field.corners[a] = vec3_add_scaled(at_centroid, slope, offsets[a]);
  return field;
}

LinearField patch_field(const CellPatch *patch, const double *velocity) {
  const int *enriched = patch->unknowns + patch->own;
  double fluxes[4] = {0};
  for (int k = 0; k <= patch->dim; k++)
    fluxes[k] = patch->own_flux[k] * velocity[enriched[0]] +
                patch->other_flux[k] * velocity[enriched[1 + k]];
  LinearField field = raviart_thomas(patch, fluxes);
  for (int a = 0; a <= patch->dim; a++)
    for (int i = 0; i < patch->dim; i++)
      field.corners[a].at[i] += velocity[patch->unknowns[a * patch->dim + i]];
  return field;
}

void patch_basis(const CellPatch *patch, LinearField basis[CELL_PATCH_MAX]) {
  basis[patch->own] = raviart_thomas(patch, patch->own_flux);
  for (int a = 0; a <= patch->dim; a++) {
    double fluxes[4] = {0};
    fluxes[a] = patch->other_flux[a];
    basis[patch->own + 1 + a] = raviart_thomas(patch, fluxes);
    for (int i = 0; i < patch->dim; i++) {
      basis[a * patch->dim + i] = (LinearField){{{{0}}}};
      basis[a * patch->dim + i].corners[a].at[i] = 1;
    }
  }
}

void patch_divergences(const CellPatch *patch, double divergences[CELL_PATCH_MAX]) {
  divergences[patch->own] = 0;
  for (int a = 0; a <= patch->dim; a++) {
    for (int i = 0; i < patch->dim; i++)
      divergences[a * patch->dim + i] = patch->geometry.volume * patch->geometry.gradients[a].at[i];
    divergences[patch->own] += patch->own_flux[a];
    divergences[patch->own + 1 + a] = patch->other_flux[a];
  }
}

LinearField velocity_on_cell(const Space *space, Representation representation,
                             const double *velocity, int cell) {
  const CellPatch patch = cell_patch(space, representation, cell);
  return patch_field(&patch, velocity);
}

void velocity_carry_over(const Space *space, const bool *was_open, double *velocity) {
  for (int facet = 0; facet < space->mesh->boundary_facet_count; facet++) {
    const int cell = space->mesh->facets[facet].cells[0];
    const double w = enrichment_flux(space->mesh, cell) * velocity[space_cell_unknown(space, cell)];
    velocity[space_facet_unknown(space, facet)] += (was_open[facet] - space->open[facet]) * w;
  }
}

void linear_field_gradient(const LinearField *field, const CellGeometry *geometry, Vec3 rows[3]) {
  for (int i = 0; i < 3; i++) {
    rows[i] = (Vec3){{0}};
    for (int a = 1; a < 4; a++)
      rows[i] = vec3_add_scaled(rows[i], field->corners[a].at[i] - field->corners[0].at[i],
                                geometry->gradients[a]);
  }
}

// ∫_T λ_a λ_b = |T| (1 + δ_ab) / ((d + 1)(d + 2))
LinearField linear_field_moments(const LinearField *field, int dim, double volume) {
  const double scale = volume / ((dim + 1) * (dim + 2));
  Vec3 sum = {{0}};
  for (int a = 0; a <= dim; a++) sum = vec3_add(sum, field->corners[a]);
  LinearField moments = {{{{0}}}};
  for (int a = 0; a <= dim; a++)
    moments.corners[a] = vec3_scale(scale, vec3_add(sum, field->corners[a]));
  return moments;
}
