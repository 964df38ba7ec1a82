// The C++ client of a Recourse server.
//
//   const Client client("127.0.0.1:50051");
//   HopRequest request = {.destination = "depot", .at = "gate"};
//   absl::StatusOr<HopAnswer> answer = client.NextHop("city", {}, request);
//
// Networks and policies go by their ids, without "networks/". Errors carry the
// status codes that proto/recourse/v1 gives for each call.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "client/resources.h"
#include "core/base/progress.h"
#include "core/evaluation/flows.h"
#include "core/evaluation/matrix.h"
#include "core/formats/bytes.h"
#include "core/live/update.h"
#include "core/policy/hop.h"
#include "core/policy/look_up.h"
#include "core/solvers/redraw/sweep.h"

namespace recourse {

class Connection;

struct ClientOptions {
  // How long a call waits for the server to be reachable.
  absl::Duration connect_timeout = absl::Seconds(3);
  // How long vehicles keep asking a server that has gone away. A next hop can
  // be repeated safely, so their trips outlive a restart.
  absl::Duration routing_patience = absl::Seconds(30);
  // The same for other calls. A write is repeated under one request id, and so
  // is applied once.
  absl::Duration patience = absl::Seconds(5);
  // The deadline of each try of a call, but not of a HopStream.
  absl::Duration timeout = absl::InfiniteDuration();

  std::string bearer_token;
  // Any of the next three turns it on too. They are in PEM, and without
  // `authorities` the system's are trusted.
  bool tls = false;
  std::string authorities;
  std::string certificate;
  std::string key;
};

struct UploadOptions {
  std::string etag;
  std::string request_id;
  std::string spread;
  std::string encoding;
  std::map<std::string, std::string> columns;
  std::map<std::string, std::string> units;
  std::string decimal;
  bool skip_bad_rows = false;
  std::string vehicle;
  // Whether the file can be produced again, so that the upload can be repeated.
  bool repeatable = false;
};

struct UpdateOptions {
  std::string etag;
  std::string request_id;
  std::optional<double> clock;  // In seconds since 1970.
  bool wall_clock = false;
  bool skip_unknown_arcs = false;
};

// Asks for hops one after another on one stream, which is quicker than a call
// for each. It opens another stream where one breaks. Not thread-safe.
class HopStream {
 public:
  virtual ~HopStream() = default;
  virtual absl::StatusOr<HopAnswer> NextHop(const std::string& network,
                                            const PolicySpec& spec,
                                            const HopRequest& request) = 0;
};

// Thread-safe. Copies share one connection, which is made on first use. A call
// is repeated, after growing pauses, while the server is away or overloaded.
class Client {
 public:
  explicit Client(const std::string& address,
                  const ClientOptions& options = {});

  // OK if the server is serving.
  absl::Status CheckHealth() const;

  // `file` produces a network file in any format that the server reads.
  absl::StatusOr<Uploaded> Upload(const std::string& network,
                                  const ByteProducer& file,
                                  const UploadOptions& options = {}) const;
  absl::StatusOr<NetworkInfo> GetNetwork(const std::string& network) const;
  absl::StatusOr<std::vector<NetworkInfo>> ListNetworks() const;
  // The network as a JSON file. Dropping the source cancels the call.
  absl::StatusOr<ByteSource> Download(const std::string& network,
                                      bool as_uploaded = false) const;
  absl::Status DeleteNetwork(const std::string& network,
                             const std::string& etag = "") const;

  // One batch, of any size that the server takes.
  absl::StatusOr<UpdateResult> Update(const std::string& network,
                                      std::span<const ArcUpdate> updates,
                                      const UpdateOptions& options = {}) const;
  absl::StatusOr<std::vector<VersionInfo>> ListVersions(
      const std::string& network) const;
  absl::StatusOr<NetworkInfo> RollBack(const std::string& network,
                                       int64_t version,
                                       const std::string& etag = "") const;

  // Returns once the pin is durable, which may be before it is solved.
  absl::StatusOr<PolicyInfo> Pin(const std::string& network,
                                 const PolicySpec& spec) const;
  // Returns once the policy is ready or has failed.
  absl::StatusOr<PolicyInfo> AwaitPolicy(const std::string& network,
                                         const std::string& policy,
                                         const Progress& progress = {}) const;
  absl::StatusOr<PolicyInfo> GetPolicy(const std::string& network,
                                       const std::string& policy) const;
  absl::StatusOr<std::vector<PolicyInfo>> ListPolicies(
      const std::string& network) const;
  absl::StatusOr<ValueTable> ExportTable(const std::string& network,
                                         const std::string& policy) const;
  absl::Status DeletePolicy(const std::string& network,
                            const std::string& policy) const;
  absl::StatusOr<Solved> Solve(const std::string& network,
                               const SolveQuery& query,
                               const Progress& progress = {}) const;
  absl::StatusOr<Flows> GetFlows(const std::string& network,
                                 const PolicySpec& spec,
                                 const Demand& demand) const;
  absl::StatusOr<std::vector<SweepCurve>> Sweep(const std::string& network,
                                                const SweepQuery& query) const;
  absl::StatusOr<std::vector<MatrixColumn>> GetMatrix(
      const std::string& network, const MatrixQuery& query) const;

  // In these, the destination is the request's and not that of `spec`.
  absl::StatusOr<HopAnswer> NextHop(const std::string& network,
                                    const PolicySpec& spec,
                                    const HopRequest& request) const;
  // Takes any number of requests, and gives a result for each.
  absl::StatusOr<std::vector<absl::StatusOr<HopAnswer>>> NextHops(
      const std::string& network, const PolicySpec& spec,
      std::span<const HopRequest> requests) const;
  std::unique_ptr<HopStream> OpenStream() const;

  absl::StatusOr<LookedUp> LookUp(const std::string& network,
                                  const PolicySpec& spec,
                                  const LookUps& vehicles) const;

 private:
  std::shared_ptr<const Connection> connection_;
};

}  // namespace recourse
