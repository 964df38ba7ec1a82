// Turns a vehicle's reports into what its trip knows.
#pragma once

#include "core/policy/policy.h"
#include "core/solvers/belief/belief.h"

namespace recourse {

struct News {
  bool any = false;
  // It is not the outcome of an arc that the model has the vehicle learn here,
  // so no plan has allowed for it.
  bool surprising = false;
  bool off_model = false;  // A cost is none of its arc's.
};

// Adds the observation to the trip. A cost within `tolerance` of an outcome is
// not off the model.
News TakeNotes(const Course& course, const Observation& observation,
               double tolerance, Trip& trip);

// Notes the arcs that the vehicle should have reported here, and did not.
// Returns whether there were any.
bool NoteOmissions(const Belief& belief, const Observation& observation,
                   Trip& trip);

// What the trip knew when it had this many costs and passed arcs.
Knowledge KnowledgeOf(const Trip& trip, size_t seen = SIZE_MAX,
                      size_t passed = SIZE_MAX);

// 0 for equal costs, less than 1 for two open ones of one sign, and 2 where
// just one is closed.
double Difference(double reported, double modelled);

}  // namespace recourse
