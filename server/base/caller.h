#pragma once

#include <functional>
#include <string>

namespace recourse {

// Whether the caller has stopped waiting. It must be quick.
using Gone = std::function<bool()>;

// Who asks for some work. Work is shared fairly among groups, and within each
// among its members, so a caller gains nothing by posing as many members.
struct Caller {
  std::string group;   // A bearer token's name, or else a host.
  std::string member;  // One client or connection. It starts with the group.
  Gone gone = [] { return false; };
};

}  // namespace recourse
