// Asks a server for a trip's first hop.
#include <iostream>

#include "client/client.h"

int main(int argc, char** argv) {
  if (argc != 5) {
    std::cerr << "Usage: remote HOST:PORT NETWORK FROM TO\n";
    return 2;
  }
  const recourse::Client client(argv[1]);
  const auto answer =
      client.NextHop(argv[2], {}, {.destination = argv[4], .at = argv[3]});
  if (!answer.ok()) {
    std::cerr << answer.status() << '\n';
    return 1;
  }
  std::cout << NameOf(answer->action) << ' ' << answer->step.arc << '\n';
}
