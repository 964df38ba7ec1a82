// The headers that the API uses beside "authorization". docs/api.md has more.
#pragma once

namespace recourse {

// From the client: the same for all calls about one network and destination.
inline constexpr const char* kRoutingKeyHeader = "recourse-key";
// From the client: the same for all its calls, by whichever way they come.
inline constexpr const char* kClientHeader = "recourse-client";
// From a server that has no replicas, in answer to a batch or a stream.
inline constexpr const char* kAloneHeader = "recourse-alone";
// Names a call in the log. The server gives it in the trailers of such a call.
inline constexpr const char* kRequestIdHeader = "x-request-id";

}  // namespace recourse
