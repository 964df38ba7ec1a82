#include "server/telemetry/metrics.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>
#include <unistd.h>

#include <ctime>
#include <fstream>

namespace recourse {
namespace {

int64_t ResidentBytes() {
  int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

Metrics::Metrics()
    : calls_(
          prometheus::BuildCounter()
              .Name("recourse_requests_total")
              .Help("Calls, and requests on routing streams, by how they ended")
              .Register(registry_)),
      methods_(AccessRules().size()) {
  auto& seconds = prometheus::BuildHistogram()
                      .Name("recourse_request_seconds")
                      .Help("From reading a request to having its answer")
                      .Register(registry_);
  const prometheus::Histogram::BucketBoundaries bounds = {
      1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03,
      0.1,  0.3,  1,    3,    10,   30,   100};
  for (size_t i = 0; const AccessRule& rule : AccessRules())
    methods_[i++].seconds =
        &seconds.Add({{"method", std::string(rule.method)}}, bounds);
}

void Metrics::CountCall(const AccessRule& rule, absl::StatusCode code,
                        double seconds) {
  Method& method = methods_[&rule - AccessRules().data()];
  method.seconds->Observe(seconds);
  auto& counter = method.by_code.at(static_cast<size_t>(code));
  if (counter == nullptr) {
    counter = &calls_.Add({{"method", std::string(rule.method)},
                           {"code", absl::StatusCodeToString(code)}});
  }
  counter.load()->Increment();
}

void Metrics::CountDecisions(int64_t all, int64_t off_model, int64_t stale) {
  decisions_ += all;
  if (off_model > 0) off_model_ += off_model;
  if (stale > 0) stale_ += stale;
}

std::string Metrics::Text(const Readings& now) const {
  std::vector<prometheus::MetricFamily> families = registry_.Collect();
  const auto add = [&](const std::string& name, auto value, const char* help) {
    prometheus::ClientMetric metric;
    metric.counter.value = metric.gauge.value = static_cast<double>(value);
    families.push_back({name,
                        help,
                        name.ends_with("_total")
                            ? prometheus::MetricType::Counter
                            : prometheus::MetricType::Gauge,
                        {metric}});
  };
  const PolicyCache::Statistics& cache = now.cache;
  add("recourse_ready", now.ready, "1 when it should be sent vehicles");
  add("recourse_store_up", now.store_in_touch,
      "1 when it is in step with the store");
  add("recourse_networks", now.networks, "Networks in the store");
  add("recourse_damaged_networks", now.damaged_networks,
      "Those that cannot be read");
  add("recourse_decisions_total", decisions_.load(), "Decisions given");
  add("recourse_off_model_decisions_total", off_model_.load(),
      "Those for costs that the model rules out");
  add("recourse_stale_decisions_total", stale_.load(),
      "Those from a table that lags behind an update");
  add("recourse_streams", now.streams, "Open routing streams");
  add("recourse_backlog_bytes", now.backlog_bytes,
      "Held for requests that wait and answers not yet read");
  add("recourse_cache_policies", cache.policies, "Policies in the cache");
  add("recourse_cache_bytes", cache.bytes, "Their size");
  add("recourse_cache_limit_bytes", now.cache_limit_bytes,
      "The most that it may hold");
  add("recourse_cache_hits_total", cache.hits, "Look-ups that found a policy");
  add("recourse_cache_misses_total", cache.misses,
      "Look-ups that needed a solve");
  add("recourse_cache_evictions_total", cache.evictions,
      "Policies dropped for room");
  add("recourse_pins", cache.pins, "Pinned policies");
  add("recourse_unsolved_pins", cache.unsolved_pins,
      "Those that are yet to be solved");
  add("recourse_stale_tables", cache.stale,
      "Policies that lag behind an update");
  add("recourse_staleness_seconds", cache.stalest_seconds,
      "The longest that one has lagged");
  add("recourse_queued_solves", cache.queued_solves,
      "Solves that wait for a thread");
  add("recourse_solves_total", cache.solves, "Policies solved afresh");
  add("recourse_repairs_total", cache.repairs,
      "Policies repaired after an update");
  add("recourse_failed_solves_total", cache.failures,
      "Solves and repairs that failed");
  add("recourse_solve_seconds_total", cache.solve_seconds,
      "Time spent on solves and repairs");
  add("process_resident_memory_bytes", ResidentBytes(), "Resident memory");
  add("process_cpu_seconds_total",
      static_cast<double>(std::clock()) / CLOCKS_PER_SEC, "Processor time");
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace recourse
