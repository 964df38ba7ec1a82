#include "client/cli/flags.h"

#include <filesystem>

#include "client/cli/output.h"
#include "core/formats/small_file.h"
#include "proto/names.h"

namespace recourse::cli {
namespace {

absl::StatusOr<TypedCost> ParsePrice(std::string_view text) {
  RECOURSE_ASSIGN_OR_RETURN(const TypedCost cost, ParseCost(text));
  if (cost.number < 0) return Invalid("may not be negative");
  return cost;
}

absl::StatusOr<int64_t> ParseBudget(std::string_view text) {
  const double work = ParseNumber(text).value_or(0);
  if (work >= 1 && work <= 1e15) return static_cast<int64_t>(work);
  return Invalid("expected a number from 1 to 1e15, found {}", Quote(text));
}

absl::StatusOr<std::string> ReadBearer(const std::string& path) {
  RECOURSE_ASSIGN_OR_RETURN(const std::string bytes, ReadSmallFile(path));
  TextReader reader(StringSource(bytes));
  std::string text;
  while (!reader.AtEnd()) text += reader.Take();
  text = Trim(text);
  if (text.empty() || text.find_first_of(" \t\r\n") != text.npos)
    return Invalid("{} must hold one token, and nothing else", Quote(path));
  return text;
}

absl::StatusOr<std::string> ReadPem(const std::string& path) {
  RECOURSE_ASSIGN_OR_RETURN(std::string pem, ReadSmallFile(path));
  if (pem.find("-----BEGIN ") != pem.npos) return pem;
  return Invalid("{} is not in PEM", Quote(path));
}

}  // namespace

bool& DeclareJson(const Command& command) {
  bool& json = command.Keep<bool>();
  command.Switch("--json", "Print JSON", json);
  return json;
}

void DeclareNodes(const Command& command, const Flag& flag,
                  std::vector<std::string>& nodes) {
  command.Repeated(flag, [&nodes](const std::string& node) {
    nodes.push_back(node);
    return ValidUtf8Prefix(node) == node.size()
               ? absl::OkStatus()
               : Invalid("{} is not UTF-8", Quote(node));
  });
}

absl::StatusOr<std::pair<std::string, std::string>> SplitAtArc(
    const std::string& text) {
  const size_t sign = text.rfind('=');
  if (sign == std::string::npos || ValidUtf8Prefix(text) < text.size())
    return Invalid("expected ARC=COST, found {}", Quote(text));
  return std::pair(text.substr(0, sign), text.substr(sign + 1));
}

void DeclareAnswerFlags(const Command& command, HopRequest& request) {
  command.Number(
      {"--route-ahead", "N", "Give this many arcs of the likely route"},
      request.route_ahead, 0, kLongestRouteAhead);
  command.Switch("--geometry", "Give each arc's course", request.geometry);
  command.Switch("--alternatives", "Rank the other choices too",
                 request.alternatives);
}

const ServerFlags& ServerFlags::Declare(const Command& command, bool always) {
  auto& flags = command.Keep<ServerFlags>();
  if (always) flags.address_ = kDefaultAddress;
  command.Heading("Server");
  command.Text(
      {"--server", "HOST:PORT",
       always ? fmt::format("The server (default: {})", kDefaultAddress)
              : "Ask this server"},
      flags.address_);
  ClientOptions& options = flags.options_;
  if (const char* token = std::getenv("RECOURSE_BEARER"))
    options.bearer_token = token;
  command.Parsed({"--bearer-file", "FILE",
                  "Holds a bearer token (default: $RECOURSE_BEARER)"},
                 options.bearer_token, ReadBearer);
  command.Switch("--tls", "Use TLS; the next flags imply it", options.tls);
  command.Parsed(
      {"--ca-cert", "FILE", "Trust these authorities, not the system's"},
      options.authorities, ReadPem);
  command.Parsed({"--client-cert", "FILE", "For mutual TLS"},
                 options.certificate, ReadPem);
  command.Parsed({"--client-key", "FILE", "Its key"}, options.key, ReadPem);
  command.Heading("Options");
  return flags;
}

const ResourceFlags& ResourceFlags::Declare(const Command& command) {
  auto& flags = command.Keep<ResourceFlags>();
  command.Text({"NETWORK", "", "An uploaded network's name", true},
               flags.network);
  command.Text({"POLICY", "", "A policy's id, from \"recourse list NETWORK\""},
               flags.policy);
  flags.server = &ServerFlags::Declare(command);
  return flags;
}

const NetworkFlags& NetworkFlags::Declare(const Command& command) {
  auto& flags = command.Keep<NetworkFlags>();
  command.Path(
      {"NETWORK", "",
       "A network file, or with --server an uploaded network's name", true},
      flags.network_);
  flags.server_ = &ServerFlags::Declare(command, /*always=*/false);
  flags.import_ = &ImportFlags::Declare(command);
  return flags;
}

absl::StatusOr<std::unique_ptr<Backend>> NetworkFlags::Open() const {
  if (server_->given()) {
    if (import_->any()) {
      return WrongCall(
          "the flags for reading a file do not apply with --server; give them "
          "to \"recourse upload\"");
    }
    return RemoteBackend(server_->Connect(), network_);
  }
  const absl::StatusOr<BuiltNetwork> read = import_->Read(network_);
  if (read.ok()) return LocalBackend(read->network);
  std::error_code error;
  if (reads_standard_input() || network_.find_first_of("./") != network_.npos ||
      std::filesystem::exists(network_, error)) {
    return read.status();
  }
  return NotFound("{}; for an uploaded network, add --server",
                  MessageOf(read.status()));
}

const PolicyFlags& PolicyFlags::Declare(
    const Command& command, bool needs_destination,
    std::vector<std::string>* destinations) {
  auto& flags = command.Keep<PolicyFlags>();
  PolicySpec& spec = flags.spec_;
  command.Heading("Policy");
  const Flag to = {"--to", "NODE",
                   "The destination: an id, or LON,LAT for the nearest node",
                   needs_destination};
  if (destinations != nullptr) {
    DeclareNodes(command, to, *destinations);
  } else {
    command.Text(to, spec.destination);
  }
  command.Parsed({"--model", "M",
                  "persistent, scenarios, failures, redraw, spatial or "
                  "spatial-lookahead (default: as the "
                  "network suggests)"},
                 spec.model, ParseModel);
  command.Parsed(
      {"--method", "M",
       "exact, search, forward, fixed-route, naive-adaptive, "
       "open-loop-feedback, partition, hybrid, or a paper's own: "
       "label-correcting, primal-dual, successive-approximation, "
       "policy-iteration, closed-form, acyclic or commit (default: auto)"},
      spec.method, ParseMethod);
  command.Parsed({"--give-up-cost", "C", "The price of ending a trip early"},
                 flags.give_up_cost_, ParsePrice);
  command.Number({"--max-revisits", "N",
                  "Take costs to stay after this many returns to a node"},
                 spec.max_revisits, 0);
  command.Parsed(
      {"--restart-cost", "C", "The price of a failure, besides its arc"},
      flags.restart_cost_, ParsePrice);
  command.Number(
      {"--depth", "N", "For hybrid: how far it is exact (default: 2)"},
      spec.depth, 0);
  command.Parsed({"--budget", "WORK",
                  "For each plan, in arcs looked at; 3e8 take about a second"},
                 spec.budget, ParseBudget);
  command.Number(
      {"--tolerance", "SHARE", "A cost this near to a scenario's fits it"},
      spec.tolerance, 0, 1);
  command.Switch("--learn-by-paying", "Vehicles see nothing ahead",
                 spec.learn_by_paying);
  command.Switch("--replan-from-origin",
                 "For naive-adaptive: go back to start each new route",
                 spec.replan_from_origin);
  command.Number({"--seed", "N", "For all that is random"}, spec.seed, 0);
  flags.time_ = &TimeFlags::Declare(command);
  command.Heading("Options");
  return flags;
}

absl::StatusOr<PolicySpec> PolicyFlags::SpecIn(const Units& units) const {
  const std::string& cost_unit = units.cost_unit;
  PolicySpec spec = spec_;
  RECOURSE_RETURN_IF_ERROR(time_->AddTo(spec, units));
  if (give_up_cost_) {
    RECOURSE_ASSIGN_OR_RETURN(
        spec.give_up_cost,
        Convert(*give_up_cost_, "--give-up-cost", cost_unit));
  }
  RECOURSE_ASSIGN_OR_RETURN(
      spec.restart_cost, Convert(restart_cost_, "--restart-cost", cost_unit));
  return spec;
}

absl::StatusOr<double> Convert(const TypedCost& cost, const std::string& flag,
                               const std::string& cost_unit) {
  if (cost.unit_seconds && cost_unit.empty()) {
    Warn({flag + ": the network has no cost_unit, so seconds are assumed"});
  }
  const absl::StatusOr<double> converted = cost.In(cost_unit);
  if (!converted.ok()) return At(flag, converted.status());
  return converted;
}

}  // namespace recourse::cli
