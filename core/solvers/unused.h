#pragma once

#include "core/network/network_builder.h"
#include "core/policy/spec.h"

namespace recourse {

// Names the parts of the network and of the spec that a solved policy ignores,
// or that its expected cost leaves out.
Warnings WarnOfUnusedParts(const Network& network, const PolicySpec& spec);

}  // namespace recourse
