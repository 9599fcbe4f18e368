#include "daemon/cli/output.h"

#include <unistd.h>

#include <boost/json/parse.hpp>
#include <cstdlib>
#include <filesystem>

#include "config/settings.h"
#include "core/model/text.h"
#include "daemon/system/descriptor.h"

namespace hostgraph {
namespace {

namespace json = boost::json;

constexpr size_t kMaxAnswerBytes = MiB(512);

void Note(const std::string& text) { Complain(kExitSuccess, Printable(text)); }

// Standard output, or a file that takes its name only once it is whole.
class Output {
 public:
  explicit Output(std::string path) : path_(std::move(path)) {
    if (path_.empty()) return;
    std::error_code ignored;
    const auto status = std::filesystem::symlink_status(path_, ignored);
    if (!exists(status) || is_regular_file(status))
      partial_ = fmt::format("{}.{}.part", path_, getpid());
    file_ = std::fopen(partial_.empty() ? path_.c_str() : partial_.c_str(),
                       partial_.empty() ? "we" : "wxe");
    Check(file_ != nullptr);
  }
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  ~Output() {
    if (file_ == stdout || file_ == nullptr) return;
    static_cast<void>(std::fclose(file_));
    if (!partial_.empty()) unlink(partial_.c_str());
  }

  bool Write(std::string_view text) {
    return error_.empty() && Check(std::fwrite(text.data(), 1, text.size(), file_) == text.size());
  }

  int Finish() {
    if (error_.empty() && Check(std::fflush(file_) == 0) && !partial_.empty()) {
      Check(std::rename(partial_.c_str(), path_.c_str()) == 0);
    }
    if (error_.empty()) return kExitSuccess;
    return Complain(
        kExitFailure,
        fmt::format("cannot write {}: {}", path_.empty() ? "the answer" : Quoted(path_), error_));
  }

  bool failed() const { return !error_.empty(); }

 private:
  bool Check(bool succeeded) {
    if (!succeeded) error_ = LastSystemError();
    return succeeded;
  }

  std::string path_;
  std::string partial_;
  std::string error_;
  std::FILE* file_ = stdout;
};

bool WantsColour() {
  const char* refusal = secure_getenv("NO_COLOR");
  return isatty(STDOUT_FILENO) == 1 && (refusal == nullptr || *refusal == '\0');
}

void NoteQualifications(const json::object& answer) {
  if (const json::value* exact = answer.if_contains("exact");
      exact != nullptr && !exact->as_bool()) {
    Note("this is an estimate");
  }
  if (const json::value* because = answer.if_contains("incomplete_because")) {
    Note(fmt::format("this is incomplete: {}", std::string_view(because->as_string())));
  }
  if (!answer.contains("total")) return;
  const auto total = answer.at("total").to_number<uint64_t>();
  const size_t shown = answer.at("items").as_array().size();
  if (shown < total)
    Note(fmt::format("{} of {} rows; --limit gives more", HumanCount(shown), HumanCount(total)));
}

std::string Render(const View& view, OutputStyle style) {
  if (style == OutputStyle::kCsv) return view.table.Csv();
  return view.summary +
         (view.table.rows.empty() ? view.if_empty : view.table.Aligned(WantsColour()));
}

}  // namespace

int Present(const Inquiry& inquiry, OutputStyle style,
            absl::FunctionRef<Answered(AnswerSink)> ask) {
  Output output(inquiry.output_path);
  if (output.failed()) return output.Finish();
  std::string text;
  const Answered answered = ask([&](std::string_view part) {
    return inquiry.view == nullptr ? output.Write(part)
                                   : text.append(part).size() <= kMaxAnswerBytes;
  });
  if (output.failed()) return output.Finish();
  if (!answered) return Complain(answered.error().exit_status, answered.error().message);
  if (inquiry.view == nullptr) {
    if (*answered) Note("this is incomplete: " + **answered);
    return output.Finish();
  }
  try {
    const json::value answer = json::parse(text);
    output.Write(style == OutputStyle::kJson ? text : Render(inquiry.view(answer), style));
    const int status = output.Finish();
    NoteQualifications(answer.as_object());
    return status;
  } catch (const std::exception&) {
    return Complain(kExitFailure, "the answer is not hostgraph's; check --url");
  }
}

}  // namespace hostgraph
