#include "flow/scalar_doubts.h"

#include "base/report.h"
#include "flow/extent.h"
#include "mesh/geometry.h"

enum { SWING_STEPS = 5 };

// For a wave of frequency ω, bend / change is (2 sin(ω dt / 2))². This is ten steps to a period.
static const double UNRESOLVED = 0.38;

Status scalar_check_inlets(const Scalar *scalar, const double *velocity) {
  const Flow *flow = scalar->flow;
  const Mesh *mesh = flow->mesh;
  for (int b = 0; b < mesh->boundary_count; b++) {
    const ScalarPiece *piece = &scalar->boundary->pieces[b];
    if (piece->condition.given != SCALAR_INSULATED) continue;
    double inflow = 0, both_ways = 0, negligible = 0;
    for (int i = 0; i < piece->facet_count; i++) {
      if (space_seals(flow->space, velocity, piece->facets[i])) continue;
      const double flux = space_boundary_flux(flow->space, velocity, piece->facets[i]);
      inflow -= flux;
      both_ways += fabs(flux);
    }
    if (inflow <= both_ways / 2) continue;
    for (int i = 0; i < piece->facet_count; i++)
      negligible += facet_geometry(mesh, piece->facets[i]).area *
                    fmax(1e-3 * scalar->cell_diffusivities[mesh->facets[piece->facets[i]].cells[0]],
                         1e-9 * flow->viscosity.number / flow->density);
    if (inflow * mesh_length(mesh) <= negligible) continue;
    TRY(report_warning(
        "fluid comes in by '%s', where the scalar '%s' has no value, so it brings "
        "whatever is just inside; give a value there, or { flux = 0 } if that is meant",
        mesh->boundaries[b].name, scalar->name));
  }
  return STATUS_OK;
}

// An overshoot of a scalar that has filled its bounds also spills, and rightly so.
Status scalar_check_spill(const Scalar *scalar, Spill spill, const double *values, double former) {
  const ScalarSpace *space = scalar->space;
  if (spill.amount == 0) return STATUS_OK;
  double size = 0;
  if (!spill.is_lost && scalar_supply(scalar, -1, &size) * spill.amount <= 0) return STATUS_OK;
  const double full =
      mesh_measure(scalar->flow->mesh) * fmax(former, magnitude_of(space->size, values));
  if (fabs(spill.amount) <= 1e-10 * full + 1e-100) return STATUS_OK;
  return report_warning("the total of the scalar '%s' no longer fits within its bounds, so it is "
                        "cut off; widen the bounds, or check its source and fluxes",
                        scalar->name);
}

Status scalar_check_swing(const Scalar *scalar, const HistoryEntry *values, Swing *swing) {
  double size = 0;
  for (size_t i = 0; i < values->size; i++) {
    const double now = values->levels[0][i], volume = scalar->space->volumes[i];
    const double change = values->next[i] - now, bend = change - (now - values->levels[1][i]);
    swing->change += volume * change * change;
    swing->bend += volume * bend * bend;
    size += volume * now * now;
  }
  if (++swing->steps < SWING_STEPS) return STATUS_OK;
  const bool grows = swing->earlier_change > 0 && swing->change > swing->earlier_change;
  const bool swings = swing->bend > UNRESOLVED * swing->change && swing->change > 1e-16 * size;
  *swing = (Swing){.earlier_change = swing->change};
  if (!grows || !swings) return STATUS_OK;
  return report_warning("the scalar '%s', which acts on the flow, changes too much from step to "
                        "step; use a smaller dt, which in a layering with the buoyancy "
                        "frequency N must be below about 0.5 / N",
                        scalar->name);
}
