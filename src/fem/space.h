// The discrete velocities and pressures on a mesh: an element, its numbering and its constraints.
#pragma once

#include "fem/constraints.h"
#include "fem/element.h"

#define PENALTY_AUTO 0.0

// An object, which holds its mesh.
struct Space {
  const Mesh *mesh;
  const Element *element;
  Numbering dofs;
  Constraints constraints;
  double penalty;      // ρ, or PENALTY_AUTO
  bool symmetric;      // the viscous stress is μ (∇u + ∇uᵀ), and not μ ∇u
  double *frictions;   // by boundary facet: 1 / the slip length of a slip wall, or else 0
  const void *tables;  // the element's own
  // The velocity's halo, if this is one rank's part of a space (fem/subdomain.h); or NULL.
  const Halo *halo;
};

// Which viscous stress to use. STRESS_AUTO is the symmetric one if a slip wall is curved.
typedef enum { STRESS_AUTO, STRESS_GRADIENT, STRESS_SYMMETRIC } Stress;

// The arrays are copied.
typedef struct {
  const FacetKind *kinds;   // by boundary facet; NULL makes them all walls
  const double *frictions;  // as in Space; NULL is zero
  double penalty;
  Stress stress;
} SpaceOptions;

// An element that does not follow curves gets the mesh's straight twin.
Status space_create(const Mesh *mesh, const Element *element, SpaceOptions options, Space **result);

// Whether those options would give the same space.
bool space_matches(const Space *space, SpaceOptions options);

static inline FacetKind space_facet_kind(const Space *space, int facet) {
  return facet < space->mesh->boundary_facet_count ? space->constraints.facet_kinds[facet]
                                                   : FACET_INTERIOR;
}

// ∫_e u^C·n
double continuous_flux(const Space *space, const double *velocity, int facet);

// ∫_e U·n, outwards.
double space_boundary_flux(const Space *space, const double *velocity, int facet);

// A quick test that U·n is zero all over a boundary facet. It knows walls at rest, and those at
// right angles to an axis.
bool space_seals(const Space *space, const double *velocity, int facet);

// Rewrites the δ_e of a velocity whose boundary facets had other kinds, so that U stays the same.
void space_carry_over(const Space *space, const FacetKind *old_kinds, double *velocity);
