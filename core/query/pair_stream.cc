#include "core/query/pair_stream.h"

#include <algorithm>

namespace hostgraph {

std::span<const LabelSum> LabelSums::Finish() {
  if (sums_.size() == 2) {
    if (sums_[1].key() < sums_[0].key()) std::swap(sums_[0], sums_[1]);
  } else if (sums_.size() > 2) {
    JoinEquals();
  }
  return sums_;
}

void LabelSums::JoinEquals() {
  std::ranges::sort(sums_, {}, &LabelSum::key);
  size_t last = 0;
  for (const LabelSum& sum : std::span(sums_).subspan(1)) {
    if (sum.key() == sums_[last].key()) {
      sums_[last].Add(sum);
    } else {
      sums_[++last] = sum;
    }
  }
  sums_.resize(last + 1);
  next_joining_ = std::max(next_joining_, 2 * sums_.size());
}

}  // namespace hostgraph
