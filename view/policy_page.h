#pragma once

#include <string_view>

#include "view/portrait.h"

namespace recourse::view {

// The data of a policy's page, for WritePage. `report` is the object that
// `recourse solve --json` prints.
std::string PolicyPageData(const Network& network, const Portrait& portrait,
                           std::string_view report);

}  // namespace recourse::view
