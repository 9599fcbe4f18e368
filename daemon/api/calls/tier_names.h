#pragma once

#include <memory>

#include "daemon/api/calls/answer.h"
#include "daemon/api/calls/call.h"
#include "daemon/api/calls/question.h"
#include "daemon/names/directory.h"

namespace hostgraph {

// The names that go with the tier and the sensors of a request, which must outlive it. Its methods
// throw StorageError.
class TierNames {
 public:
  TierNames(const Call& call, const Scope& scope);

  const Directory& directory() const { return directory_; }

  // Adds `about`, if the answer has noted its hosts. Those without a time of their own are
  // described as they were in `range`.
  void Describe(Answer& answer, TimeRange range) const;

 private:
  std::unique_ptr<const NoteSource> stored_;  // Null for the tiers in memory.
  Directory directory_;
};

// Describes the answer's hosts if the request asks for that, and finishes it.
HttpResponse FinishDescribed(const Call& call, const Scope& scope, Answer&& answer,
                             TimeRange range);

}  // namespace hostgraph
