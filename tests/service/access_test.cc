// Bearer tokens, and who may do what.
#include <gmock/gmock.h>

#include "core/base/status.h"
#include "recourse/v1/network_service.pb.h"
#include "recourse/v1/policy_service.pb.h"
#include "recourse/v1/routing_service.pb.h"
#include "server/access/rules.h"
#include "tests/service/raw.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

namespace pb = google::protobuf;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kOperatorToken = "operator-0123456789";
constexpr const char* kVehicleToken = "vehicle-0123456789";
constexpr const char* kNorthToken = "north-only-0123456789";

class Access : public testing::Test {
 protected:
  Access() {
    for (const char* name : {"fork", "north"})
      Must(As(kOperatorToken).Upload(name, FileOf(kFork)));
  }

  Client As(const std::string& token) const {
    return Client(server_.address(), {.bearer_token = token});
  }

  // Makes each field that can name a network name "fork".
  static void NameTheFork(pb::Message& message) {
    const pb::Descriptor& type = *message.GetDescriptor();
    const pb::Reflection& fields = *message.GetReflection();
    const bool policy = type.name().find("Policy") != std::string::npos;
    for (const std::string name : {"name", "parent", "network", "header"}) {
      const pb::FieldDescriptor* field = type.FindFieldByName(name);
      if (field == nullptr) continue;
      if (name == "header")
        return NameTheFork(*fields.MutableMessage(&message, field));
      fields.SetString(&message, field,
                       policy && name == "name"
                           ? "networks/fork/policies/0123456789abcdef"
                           : "networks/fork");
    }
  }

  grpc::StatusCode Try(const pb::MethodDescriptor& method,
                       const std::string& token) {
    const std::unique_ptr<pb::Message> request(
        pb::MessageFactory::generated_factory()
            ->GetPrototype(method.input_type())
            ->New());
    NameTheFork(*request);
    grpc::ClientContext context;
    if (!token.empty()) context.AddMetadata("authorization", "bearer " + token);
    return CallByName(channel_, context,
                      "/" + method.service()->full_name() + "/" + method.name(),
                      *request)
        .error_code();
  }

  const HopRequest hop_ = {.destination = "t", .at = "s"};
  const TempFolder folder_;
  // As Notepad would save it.
  const std::string tokens_ = folder_.Write(
      "tokens",
      fmt::format(
          "\xEF\xBB\xBF# Who may call.\r\nops Operator {}\r\n\r\n"
          "vans\tvehicle\t{}  # All vans.\r\nnorth operator {} north, far",
          kOperatorToken, kVehicleToken, kNorthToken));
  Server server_{{"--tokens", tokens_, "--log-level", "debug"}};
  std::shared_ptr<grpc::Channel> channel_ = ChannelTo(server_);
};

TEST_F(Access, EveryMethodIsDeniedUnlessARuleAllowsIt) {
  size_t methods = 0;
  for (const pb::Descriptor* message :
       {v1::GetNetworkRequest::descriptor(), v1::GetPolicyRequest::descriptor(),
        v1::NextHopRequest::descriptor()}) {
    const pb::ServiceDescriptor& service = *message->file()->service(0);
    for (int i = 0; i < service.method_count(); ++i, ++methods) {
      const pb::MethodDescriptor& method = *service.method(i);
      SCOPED_TRACE(method.name());
      const AccessRule* rule = RuleFor(method.name());
      ASSERT_NE(rule, nullptr);
      EXPECT_EQ(Try(method, ""), grpc::UNAUTHENTICATED);
      EXPECT_EQ(Try(method, "operator-012345678"), grpc::UNAUTHENTICATED);
      const bool allowed =
          Try(method, kVehicleToken) != grpc::PERMISSION_DENIED;
      EXPECT_EQ(allowed, rule->role == BearerRole::kVehicle);
      EXPECT_FALSE(allowed && rule->writes);
      // These three answer for each network apart, as the next test shows.
      if (!std::set<std::string>{"ListNetworks", "BatchNextHop",
                                 "StreamNextHop"}
               .contains(method.name())) {
        EXPECT_EQ(Try(method, kNorthToken), grpc::PERMISSION_DENIED);
      }
      EXPECT_THAT(
          Try(method, kOperatorToken),
          Not(testing::AnyOf(grpc::UNAUTHENTICATED, grpc::PERMISSION_DENIED)));
    }
  }
  EXPECT_EQ(methods, AccessRules().size());
  EXPECT_THAT(server_.Log(), HasSubstr(R"("bearer": "vans")"));
  EXPECT_THAT(server_.Log() + server_.Fetch("/metrics"),
              Not(HasSubstr("-012345678")));
}

TEST_F(Access, ATokenSeesOnlyItsNetworks) {
  const Client north = As(kNorthToken);
  EXPECT_THAT(Must(north.ListNetworks()),
              testing::ElementsAre(testing::Field(&NetworkInfo::id, "north")));
  const auto stream = north.OpenStream();
  for (const std::string name : {"north", "fork", "absent"}) {
    const auto code = name == "north" ? absl::StatusCode::kOk
                                      : absl::StatusCode::kPermissionDenied;
    EXPECT_EQ(stream->NextHop(name, {}, hop_).status().code(), code);
    EXPECT_EQ(Must(north.NextHops(name, {}, {&hop_, 1}))[0].status().code(),
              code);
  }
}

TEST_F(Access, AWithdrawnTokenEndsAnOpenStream) {
  const auto stream = As(kVehicleToken).OpenStream();
  Must(stream->NextHop("fork", {}, hop_));
  folder_.Write("tokens", "vans vehicle short");
  Eventually("it logs the fault", [&] {
    return server_.Log().find("line 1: a token needs") != std::string::npos;
  });
  Must(stream->NextHop("fork", {}, hop_));
  folder_.Write("tokens", "vans vehicle a-new-one-0123456789");
  Eventually("the old token is refused", [&] {
    return absl::IsUnauthenticated(stream->NextHop("fork", {}, hop_).status());
  });
  Must(As("a-new-one-0123456789").NextHop("fork", {}, hop_));
}

TEST_F(Access, AVehicleUsesTheCommandLine) {
  const Arguments van =
      server_.flag() +
      Arguments{"--bearer-file",
                folder_.Write("van", std::string(kVehicleToken) + "\r\n")};
  EXPECT_EQ(CliJson(Arguments{"solve", "fork", "--to", "t", "--from", "s"} +
                    van)["expected_cost"],
            3.5);
  EXPECT_THAT(Cli(Arguments{"delete", "fork"} + van).err,
              HasSubstr("operator"));
  EXPECT_THAT(Cli(Arguments{"list"} + server_.flag()).err,
              HasSubstr("needs a bearer token"));
  EXPECT_EQ(Cli(Arguments{"health"} + server_.flag()).code, 0);
}

TEST(Exposure, AServerRefusesToStartOpenToAll) {
  const TempFolder folder;
  // The store is not one, so that a fault here would not get as far as
  // listening.
  const Arguments store = {"--store",
                           folder.Write("store", std::string(5000, 'x'))};
  for (const char* address : {"0.0.0.0:0", "[::]:0"}) {
    const Arguments open = store + Arguments{"--listen", address};
    EXPECT_THAT(RunProgram("recourse-server", open).err,
                HasSubstr("--allow-unauthenticated"));
    EXPECT_THAT(RunProgram("recourse-server",
                           open + Arguments{"--allow-unauthenticated"})
                    .err,
                HasSubstr("not a database"));
  }
  for (const auto& [file, cause] :
       {std::pair{"# None.", "no token"},
        {"a-secret-0123456789", "line 1: expected NAME"},
        {"a a-secret-0123456789 vehicle", "second word"},
        {"a vehicle a-secret-0123456789\nb operator a-secret-0123456789",
         "line 2"}}) {
    EXPECT_THAT(
        RunProgram("recourse-server",
                   store + Arguments{"--tokens", folder.Write("tokens", file)})
            .err,
        testing::AllOf(HasSubstr(cause), Not(HasSubstr("secret"))));
  }
}

}  // namespace
}  // namespace recourse::test
