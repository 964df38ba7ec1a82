#include <gmock/gmock.h>

#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

class Tls : public testing::Test {
 protected:
  // Writes NAME.pem and NAME.key. Each certificate is its own authority.
  std::string Issue(const std::string& name) const {
    const Outcome made = RunProgram(
        "/usr/bin/openssl",
        {"req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
         "-nodes", "-days", "2", "-subj", "/CN=" + name, "-addext",
         "subjectAltName=IP:127.0.0.1", "-keyout", folder_.Path(name + ".key"),
         "-out", folder_.Path(name + ".pem")});
    if (made.code != 0) throw std::runtime_error(made.err);
    return folder_.Read(name + ".pem");
  }

  Arguments Flags() const {
    return {"--tls-cert", folder_.Path("server.pem"), "--tls-key",
            folder_.Path("server.key")};
  }

  static bool Connects(const Server& server, ClientOptions options) {
    options.connect_timeout = absl::Milliseconds(300);
    options.patience = absl::ZeroDuration();
    return Client(server.address(), options).ListNetworks().ok();
  }

  const TempFolder folder_;
};

TEST_F(Tls, ACertificateIsReplacedInPlace) {
  const std::string first = Issue("server");
  const Server server(Flags());
  const Client before(server.address(), {.authorities = first});
  Must(before.Upload("fork", FileOf(kFork)));
  EXPECT_FALSE(Connects(server, {}));
  const std::string second = Issue("next");
  EXPECT_FALSE(Connects(server, {.authorities = second}));

  folder_.Write("server.pem", second);
  Eventually("it sees that the key does not match", [&] {
    return server.Log().find("not that of the certificate") !=
           std::string::npos;
  });
  Must(Client(server.address(), {.authorities = first}).ListNetworks());
  folder_.Write("server.key", folder_.Read("next.key"));
  Eventually("it has the new one",
             [&] { return Connects(server, {.authorities = second}); });
  EXPECT_FALSE(Connects(server, {.authorities = first}));
  Must(before.NextHop("fork", {}, {"t", "s"}));
}

TEST_F(Tls, MutualTlsLetsInOnlyKnownClients) {
  const std::string authority = Issue("server");
  Issue("van");
  const Server server(Flags() +
                      Arguments{"--tls-client-ca", folder_.Path("van.pem")});
  EXPECT_EQ(Cli(Arguments{"list", "--ca-cert", folder_.Path("server.pem"),
                          "--client-cert", folder_.Path("van.pem"),
                          "--client-key", folder_.Path("van.key")} +
                server.flag())
                .code,
            0);
  EXPECT_FALSE(Connects(server, {.authorities = authority}));
  const ClientOptions stranger = {.authorities = authority,
                                  .certificate = Issue("stranger"),
                                  .key = folder_.Read("stranger.key")};
  EXPECT_FALSE(Connects(server, stranger));
  folder_.Write("van.pem", folder_.Read("van.pem") + stranger.certificate);
  Eventually("it trusts the new authority",
             [&] { return Connects(server, stranger); });
}

TEST_F(Tls, ABadFileStopsTheStart) {
  Issue("server");
  folder_.Write("server.key", "not a key");
  const Outcome outcome = RunProgram(
      "recourse-server", Flags() + Arguments{"--store", folder_.Path("db")});
  EXPECT_EQ(outcome.code, 1);
  EXPECT_THAT(outcome.err, testing::HasSubstr("the key is not in PEM"));
}

}  // namespace
}  // namespace recourse::test
