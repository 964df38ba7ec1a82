#include "client/cli/commands.h"
#include "client/cli/describe.h"
#include "client/cli/flags.h"

namespace recourse::cli {
namespace {

template <typename Info>
absl::Status ShowAll(const absl::StatusOr<std::vector<Info>>& all,
                     std::string_view key, bool as_json) {
  if (!all.ok()) return all.status();
  if (!as_json) return Print(Describe(std::span(*all)));
  JsonWriter json;
  json.BeginObject().Key(key).BeginList();
  for (const Info& info : *all) {
    Add(info, json.BeginObject());
    json.EndObject();
  }
  return PrintLine(json.EndList().EndObject());
}

}  // namespace

void AddList(const Command& root) {
  const Command command =
      root.Add("list", "List a server's networks, or one network's policies");
  auto& network = command.Keep<std::string>();
  command.Text({"NETWORK", "", "List this network's policies"}, network);
  const ServerFlags& server = ServerFlags::Declare(command);
  const bool& json = DeclareJson(command);
  command.Examples("\n  recourse list\n  recourse list city --json");

  command.Run([&] {
    const Client client = server.Connect();
    return network.empty()
               ? ShowAll(client.ListNetworks(), "networks", json)
               : ShowAll(client.ListPolicies(network), "policies", json);
  });
}

}  // namespace recourse::cli
