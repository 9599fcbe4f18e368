#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <vector>

#include "daemon/http/server.h"
#include "daemon/storage/archive/clickhouse/client.h"
#include "tests/support/scratch.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;
using testing::Not;

// Stands in for the releases of ClickHouse that are not installed.
class ClickHouseClient : public testing::Test {
 protected:
  struct Script {
    std::string version = "26.3.1";
    std::string body{};
    std::string exception_code{};
    std::string last_target{};
  };

  ClickHouseClient() {
    Must(server_.Listen());
    server_.Start();
  }

  static HttpResponse Answer(const HttpRequest& request, Script& script) {
    if (request.body.starts_with("SELECT version()"))
      return HttpResponse::Of("text/plain", clickhouse::Writer().Text(script.version).bytes());
    if (script.version.starts_with("18.") &&
        request.target.find("async_insert") != std::string::npos) {
      HttpResponse refusal =
          HttpResponse::Of("text/plain", "Code: 115, e.displayText() = Unknown setting");
      refusal.status = 404;
      return refusal;
    }
    if (request.body == "SELECT 1") return HttpResponse::Of("text/plain", "1\n");
    script.last_target = request.target;
    HttpResponse response = HttpResponse::Of("text/plain", script.body);
    if (!script.exception_code.empty())
      response.headers.emplace_back("X-ClickHouse-Exception-Code", script.exception_code);
    return response;
  }

  static std::string FailureOf(const std::function<void()>& request) {
    try {
      request();
    } catch (const ArchiveError& error) {
      return error.what();
    }
    return "(no error)";
  }

  void Insert() const { client_.InsertRows("spans", "rows", limits_); }

  void SelectNumbers() {
    client_.Select("SELECT n", limits_, std::mem_fn(&clickhouse::Reader::Count),
                   [&](uint64_t number) {
                     numbers_.push_back(number);
                     return true;
                   });
  }

  Guarded<Script> script_;
  uint16_t port_ = FreePort();
  HttpServer server_{
      {.listen = {.address = Ip("127.0.0.1"), .port = port_},
       .tls = nullptr,
       .idle_timeout = 1min,
       .max_connections = 8},
      [this](const HttpRequest& request, const Responder& respond) {
        respond(script_.With([&](Script& script) { return Answer(request, script); }));
      }};
  ClickHouse client_{{}, fmt::format("http://127.0.0.1:{}", port_)};
  ClickHouse::RequestLimits limits_{.server_time = 1min};
  std::vector<uint64_t> numbers_;
};

TEST_F(ClickHouseClient, A200WithAnExceptionFailsEveryKindOfRequest) {
  const std::string text = "Code: 241. DB::Exception: Memory limit exceeded\n";
  for (const Script& script : {Script{.exception_code = "241"}, Script{.body = text},
                               Script{.body = "12345678", .exception_code = "241"},
                               Script{.body = "__exception__\r\n" + text}}) {
    script_.Set(script);
    EXPECT_THAT(FailureOf([&] { Insert(); }), HasSubstr("Code: 241"));
    EXPECT_THAT(FailureOf([&] { client_.InsertBlock("records", "block", limits_); }),
                HasSubstr("Code: 241"));
    EXPECT_THAT(FailureOf([&] { client_.Execute("DROP", limits_); }), HasSubstr("Code: 241"));
    EXPECT_THAT(FailureOf([&] { SelectNumbers(); }), HasSubstr("Code: 241"));
  }
  EXPECT_THAT(numbers_, testing::IsEmpty());
  script_.Set({.body = "<h1>Back soon</h1>"});
  EXPECT_THAT(FailureOf([&] { Insert(); }), HasSubstr("Back soon"));
}

TEST_F(ClickHouseClient, AnExceptionAfterRowsIsNeverTakenForMoreOfThem) {
  for (const size_t count : {3U, 50'000U}) {
    clickhouse::Writer rows;
    for (size_t i = 0; i < count; ++i) rows.Number(uint64_t{7});
    // With one of these lengths, the text ends where a row would.
    for (size_t padding = 0; padding < 8; ++padding) {
      script_.Set(
          {.body = rows.bytes() + "Code: 159. DB::Exception: Timeout" + std::string(padding, '.')});
      EXPECT_THAT(FailureOf([&] { SelectNumbers(); }), HasSubstr("200: Code: 159"));
    }
    EXPECT_THAT(std::exchange(numbers_, {}), testing::Each(7));
    script_.Set({.body = rows.bytes()});
    SelectNumbers();
    EXPECT_EQ(std::exchange(numbers_, {}), std::vector<uint64_t>(count, 7));
    script_.Set({.body = rows.bytes() + "cut"});
    EXPECT_THAT(FailureOf([&] { SelectNumbers(); }), HasSubstr("inside a row"));
  }
}

TEST_F(ClickHouseClient, AnInsertAsksToBeWrittenFirstInTheWordsThatItsServerKnows) {
  script_.Set({.version = "18.16.1"});
  Insert();
  EXPECT_THAT(script_.Get().last_target,
              testing::AllOf(HasSubstr("insert_distributed_sync=1"), Not(HasSubstr("async"))));
  script_.Set({});  // It is upgraded between two inserts.
  Insert();
  EXPECT_THAT(script_.Get().last_target,
              testing::AllOf(HasSubstr("insert_distributed_sync=1"), HasSubstr("&async_insert=0"),
                             HasSubstr("wait_for_async_insert=1")));
}

}  // namespace
}  // namespace hostgraph
