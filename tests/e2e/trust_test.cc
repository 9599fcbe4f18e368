#include <gmock/gmock.h>

#include <filesystem>

#include "tests/e2e/certificate.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// A server whose certificate the system trusts, for commands in a mount namespace of their own.
class Trust : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::copy(served_, system_.Path("ca-certificates.crt"));
    std::filesystem::copy(served_, system_.Path("served.pem"));
    ASSERT_EQ(RunToEnd({"openssl", "rehash", system_.Path("")}).status, 0);
    if (RunToEnd(OnThatSystem({"true"})).status != 0) GTEST_SKIP() << "needs a mount namespace";
  }

  Words OnThatSystem(const Words& command) const {
    Words words{
        "unshare",       "-rm", "sh", "-c", R"(mount --bind "$0" /etc/ssl/certs && exec "$@")",
        system_.Path("")};
    words.insert(words.end(), command.begin(), command.end());
    return words;
  }

  Scratch scratch_;
  Scratch system_;
  std::string served_ = MakeCertificate(scratch_, "served");
  std::string other_ = MakeCertificate(scratch_, "other");
  std::string list_ = scratch_.Write("list", "a b\n");
  RunningDaemon server_{{"replay", list_, "--set", "http.tls_certificate=" + served_, "--set",
                         "http.tls_key=" + scratch_.Path("served.key")},
                        {.certificate = served_}};
};

TEST_F(Trust, CacertReplacesTheSystems) {
  const auto status = [&](const Words& flags) {
    Words command{kProgram, "status", "--url", server_.Url("")};
    command.insert(command.end(), flags.begin(), flags.end());
    return RunToEnd(OnThatSystem(command));
  };
  EXPECT_EQ(status({}).status, 0);
  EXPECT_EQ(status({"--cacert", served_}).status, 0);
  const Ending refused = status({"--cacert", other_});
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.output, HasSubstr("only what --cacert names is trusted"));
}

TEST_F(Trust, CaFileReplacesTheSystems) {
  const auto refusal = [&](const std::string& ca_file) {
    const RunningDaemon asker(
        {"run", "--set", "archive.url=" + server_.Url(""), "--set", "archive.ca_file=" + ca_file},
        {.environment = OnThatSystem({})});
    return asker.Send("/v1/sensors").body;
  };
  // The server is no ClickHouse, but it is reached.
  EXPECT_THAT(refusal(""), HasSubstr("answered 40"));
  EXPECT_THAT(refusal(other_), HasSubstr("certificate problem"));
}

}  // namespace
}  // namespace hostgraph
