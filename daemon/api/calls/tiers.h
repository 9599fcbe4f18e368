#pragma once

#include "daemon/api/calls/call.h"
#include "daemon/api/calls/question.h"

namespace hostgraph {

// Runs a route's question on the tier that the request names.

class ArchiveState;

inline constexpr std::string_view kNoHistory = "there is no history; set history.dir";
inline constexpr std::string_view kNoArchive = "there is no archive; set archive.url";

using QuestionReader = Question (*)(const GraphRequest&);

// Throws StorageError, and std::bad_alloc when the memory for queries is used up.
HttpResponse AnswerQuestion(const Call& call, QuestionReader read);

// Answers only from the window, and only if that takes no wait and few steps. Anything else, errors
// included, is left to AnswerQuestion.
std::optional<HttpResponse> TryAnswerWithoutWaiting(const Call& call, QuestionReader read);

// Rejects a tier that this daemon lacks, and a sensor that has sent nothing to the `archive`, which
// is null unless that is asked.
void CheckStore(const Backend& backend, const Scope& scope, const ArchiveState* archive,
                Parameters& parameters);

// There is an archive. Throws ArchiveError.
ArchiveState ReadArchiveState(const Call& call);

}  // namespace hostgraph
