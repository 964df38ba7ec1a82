#include "client/routing.h"
#include "proto/names.h"

namespace recourse {
namespace {

template <typename Request, typename Response>
absl::StatusOr<Response> Ask(
    const Connection& connection, const std::string& key,
    Connection::Unary<RoutingStub, Request, Response> method,
    const Request& request) {
  RoutingStub stub(connection.channel());
  Response response;
  RECOURSE_RETURN_IF_ERROR(connection.Persist([&] {
    grpc::ClientContext context;
    connection.Prepare(context, key);
    return (stub.*method)(&context, request, &response);
  }));
  return response;
}

}  // namespace

absl::StatusOr<HopAnswer> Client::NextHop(const std::string& network,
                                          const PolicySpec& spec,
                                          const HopRequest& request) const {
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::NextHopResponse response,
      Ask(*connection_, KeyOfHop(*connection_, network, request),
          &RoutingStub::NextHop, ToProto(network, spec, request)));
  return FromProto(response);
}

absl::StatusOr<LookedUp> Client::LookUp(const std::string& network,
                                        const PolicySpec& spec,
                                        const LookUps& vehicles) const {
  google::protobuf::Arena arena;
  auto& request =
      *google::protobuf::Arena::CreateMessage<v1::LookUpHopsRequest>(&arena);
  request.set_network(NetworkName(network));
  *request.mutable_spec() = ToProto(spec);
  for (const std::string_view id : vehicles.at)
    request.add_at(id.data(), id.size());
  for (const std::string_view id : vehicles.came_by)
    request.add_came_by(id.data(), id.size());
  request.mutable_costs()->Add(vehicles.costs.begin(), vehicles.costs.end());
  request.mutable_elapsed()->Add(vehicles.elapsed.begin(),
                                 vehicles.elapsed.end());
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::LookUpHopsResponse response,
      Ask(*connection_, connection_->KeyFor(network, spec.destination),
          &RoutingStub::LookUpHops, request));
  LookedUp answers = {
      .arcs = {response.arcs().begin(), response.arcs().end()},
      .expected_costs = {response.expected_costs().begin(),
                         response.expected_costs().end()},
      .off_model = {response.off_model().begin(), response.off_model().end()},
      .stale = response.stale(),
      .on_time = {response.on_time_probabilities().begin(),
                  response.on_time_probabilities().end()}};
  for (const int action : response.actions())
    answers.actions.push_back(static_cast<Action>(action));
  return answers;
}

}  // namespace recourse
