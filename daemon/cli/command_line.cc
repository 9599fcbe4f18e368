#include "daemon/cli/command_line.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "core/model/text.h"
#include "daemon/cli/exit_status.h"
#include "daemon/cli/output.h"
#include "daemon/cli/serve.h"
#include "daemon/system/machine.h"
#include "daemon/version.h"

namespace hostgraph {
namespace {

constexpr double kSlowest = 1e-6;
constexpr double kFastest = 1e9;

// The flags that stand for settings.
struct SettingFlags {
  void AddTo(CLI::App& command, bool serves = true) {
    command.add_option("-c,--config", file, "Read settings from this YAML file")->type_name("FILE");
    if (serves) {
      command.add_option("--listen", listen, "Serve HTTP here (default 127.0.0.1:7311)")
          ->type_name("ADDRESS:PORT");
    }
    command.add_option("--filter", filter, "Count only packets that match; see pcap-filter(7)")
        ->type_name("BPF");
    command.add_option("--set", assignments, "Change a setting; repeatable")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }

  void AddFlowPortsTo(CLI::App& command) {
    command.add_option("--flows", flows, "Decode the flow exports that went to this port")
        ->type_name("[ADDRESS]:PORT")
        ->allow_extra_args(false);
  }

  Result<SettingsSources> Over(Settings defaults) const {
    SettingsSources sources{.defaults = std::move(defaults), .file = file};
    const auto add = [&](std::string flag, std::string key, std::string value) {
      sources.overrides.push_back(
          {.flag = std::move(flag), .key = std::move(key), .value = std::move(value)});
    };
    for (const std::string& assignment : assignments) {
      const size_t equals = assignment.find('=');
      if (equals == std::string::npos)
        return Fail("--set: {} is not KEY=VALUE", Quoted(assignment));
      add("--set", assignment.substr(0, equals), assignment.substr(equals + 1));
    }
    if (listen) add("--listen", "http.listen", *listen);
    if (history_dir) add("--dir", "history.dir", *history_dir);
    if (filter) add("--filter", "capture.filter", *filter);
    if (!interfaces.empty()) {
      add("-i", "capture.interfaces", fmt::to_string(fmt::join(interfaces, ",")));
    }
    if (!flows.empty()) add("--flows", "flows.listen", fmt::to_string(fmt::join(flows, ",")));
    return sources;
  }

  std::string file;
  std::optional<std::string> listen;
  std::optional<std::string> filter;
  std::optional<std::string> history_dir;
  std::vector<std::string> assignments;
  std::vector<std::string> interfaces;
  std::vector<std::string> flows;
};

Result<> CheckJob(const ReplayJob& job) {
  if (std::ranges::count(job.files, "-") > 1) return Fail("standard input (-) is given twice");
  if (job.files.size() > SourceTable::kMaxSources) {
    return Fail("at most {} files can be replayed at once", SourceTable::kMaxSources);
  }
  if (job.speed && !(*job.speed >= kSlowest && *job.speed <= kFastest)) {
    return Fail("--speed must be a factor from {} to {}", kSlowest, kFastest);
  }
  return {};
}

// The flags of the query commands, of which one is given.
class QueryFlags {
 public:
  void AddTo(CLI::App& app, const QueryCommand& query) {
    CLI::App& command = *app.add_subcommand(std::string(query.name), std::string(query.summary));
    command.group("Questions")->callback([this, &query] { chosen_ = &query; });
    std::string examples = "Examples:";
    for (const auto line : Split(query.examples, '\n'))
      examples += fmt::format("\n  hostgraph {}", line);
    command.footer(examples);
    for (const QueryCommand::Argument& argument : query.arguments) AddArgument(command, argument);
    if (query.prints_table) {
      command.add_flag("--json", json_, "Print the API's answer")
          ->excludes(command.add_flag("--csv", csv_, "Print CSV, with exact numbers"));
    }
    AddRespondent(command);
  }

  bool given() const { return chosen_ != nullptr; }

  int Run() const {
    const auto inquiry =
        CheckJob({.files = files_, .speed = {}}).and_then([&] { return chosen_->phrase(values_); });
    const auto sources = settings_.Over(ReplayDefaults(MachineMemory()));
    if (!inquiry || !sources)
      return Complain(kExitUsage, inquiry ? sources.error() : inquiry.error());
    if (files_.empty() && (!sources->file.empty() || !sources->overrides.empty())) {
      return Complain(kExitUsage,
                      "-c, --set, --filter and --flows say how to read files; give -r FILE");
    }
    const auto tier = values_.find("tier");
    if (!files_.empty() && (tier->second == std::vector<std::string>{"history"} ||
                            tier->second == std::vector<std::string>{"archive"})) {
      return Complain(kExitUsage, "that --tier is a daemon's; leave out -r");
    }
    const OutputStyle unless_json = csv_ ? OutputStyle::kCsv : OutputStyle::kTable;
    return Present(*inquiry, json_ ? OutputStyle::kJson : unless_json, [&](AnswerSink sink) {
      return files_.empty() ? AskRemote(remote_, *inquiry, sink)
                            : AskFiles(files_, *sources, *inquiry, sink);
    });
  }

  void ReadEnvironment() {
    if (const char* url = secure_getenv("HOSTGRAPH_URL")) remote_.url = url;
    if (const char* path = secure_getenv("HOSTGRAPH_TOKEN_FILE")) remote_.token_file = path;
  }

 private:
  void AddArgument(CLI::App& command, const QueryCommand::Argument& argument) {
    const std::string spelling(argument.spelling);
    const std::string help(argument.help);
    std::vector<std::string>& values = values_[argument.name];
    if (argument.type.empty()) {
      command.add_flag_callback(spelling, [&values] { values = {"true"}; }, help);
      return;
    }
    const auto keep = [&values](const CLI::results_t& given) { return !(values = given).empty(); };
    command.add_option(spelling, keep, help)
        ->type_name(std::string(argument.type))
        ->required(argument.required)
        ->multi_option_policy(argument.repeatable ? CLI::MultiOptionPolicy::TakeAll
                                                  : CLI::MultiOptionPolicy::Throw);
  }

  void AddRespondent(CLI::App& command) {
    command.option_defaults()->group("Asking a daemon");
    CLI::Option* url =
        command
            .add_option("--url", remote_.url, "By default $HOSTGRAPH_URL, or http://127.0.0.1:7311")
            ->type_name("URL");
    command.add_option("--token-file", remote_.token_file, "By default $HOSTGRAPH_TOKEN_FILE")
        ->type_name("FILE");
    command.add_option("--cacert", remote_.trusted_certificates, "Trust this certificate")
        ->type_name("FILE");
    command.option_defaults()->group("Reading files instead");
    command
        .add_option("-r,--read", files_,
                    "A capture or edge list, or - for standard input; repeatable")
        ->type_name("FILE")
        ->allow_extra_args(false)
        ->excludes(url);
    settings_.AddFlowPortsTo(command);
    settings_.AddTo(command, /*serves=*/false);
  }

  const QueryCommand* chosen_ = nullptr;
  QueryCommand::Values values_;
  Remote remote_;
  std::vector<std::string> files_;
  SettingFlags settings_;
  bool json_ = false;
  bool csv_ = false;
};

}  // namespace

int RunCommandLine(std::span<char*> arguments) {
  CLI::App app("Turns IP traffic into a graph of hosts over time, and answers over HTTP.",
               "hostgraph");
  app.set_version_flag("--version", fmt::format("hostgraph {}", Version()));
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n"
      "  hostgraph replay monday.pcap tuesday.pcap\n"
      "  hostgraph run -i eth0 --set window=15m\n"
      "  hostgraph top -r monday.pcap\n"
      "  hostgraph reach 10.1.0.23 --ordered --initiated --from -1h\n\n"
      "While it serves, the console is at http://127.0.0.1:7311/");

  SettingFlags flags;
  ReplayJob job;
  CLI::App& run = *app.add_subcommand("run", "Capture live traffic and serve");
  run.add_option("-i,--interface", flags.interfaces, "Capture on this interface; repeatable")
      ->type_name("NAME")
      ->allow_extra_args(false);
  run.add_option("--flows", flags.flows, "Receive NetFlow, IPFIX and sFlow here; repeatable")
      ->type_name("ADDRESS:PORT")
      ->allow_extra_args(false);
  flags.AddTo(run);

  CLI::App& replay = *app.add_subcommand("replay", "Read files, merged by time, then keep serving");
  replay.add_option("files", job.files, "Captures or edge lists; - is standard input")
      ->type_name("FILE")
      ->required();
  replay.add_option("--speed", job.speed, "Keep the captured pace, this many times as fast")
      ->type_name("FACTOR");
  flags.AddFlowPortsTo(replay);
  flags.AddTo(replay);

  CLI::App& check = *app.add_subcommand("check-config", "Check a settings file and exit");
  check.add_option("file", flags.file, "The YAML file")->type_name("FILE")->required();

  std::string target;
  CLI::App& backup =
      *app.add_subcommand("backup", "Copy a history, also while the daemon writes to it");
  backup.add_option("target", target, "A new or empty folder")->type_name("FOLDER")->required();
  backup.add_option("--dir", flags.history_dir, "The history to copy")->type_name("FOLDER");
  backup.add_option("-c,--config", flags.file, "Or a YAML file that names it")->type_name("FILE");

  QueryFlags query;
  query.ReadEnvironment();
  for (const QueryCommand& command : QueryCommands()) query.AddTo(app, command);

  try {
    app.parse(static_cast<int>(arguments.size()), arguments.data());
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    return Complain(kExitUsage, fmt::format("{}; see --help", Printable(error.what())));
  }
  if (app.get_subcommands().empty())
    return Complain(kExitUsage, "needs a command\n\n" + app.help());
  if (query.given()) return query.Run();
  if (const auto valid = CheckJob(job); !valid) return Complain(kExitUsage, valid.error());

  const auto sources = flags.Over(replay.parsed() ? ReplayDefaults(MachineMemory()) : Settings());
  if (!sources) return Complain(kExitUsage, sources.error());
  if (backup.parsed()) return BackUp(*sources, target);
  return check.parsed() ? CheckConfig(*sources) : Serve(*sources, job);
}

}  // namespace hostgraph
