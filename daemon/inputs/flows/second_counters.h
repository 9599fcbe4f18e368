#pragma once

#include <cstdint>

#include "daemon/inputs/flows/flow.h"
#include "daemon/inputs/flows/template.h"

namespace hostgraph {

// Decides what one exporter means by fields 23 and 24 beside 1 and 2. Meraki and nProbe count the
// reply there, FortiGate repeats the flow, and IPFIX has them for the flow as it left the device.
class SecondCounters {
 public:
  static bool AreIn(const Fields& fields) {
    return fields.Has(Field::kBytes) && fields.Has(Field::kPostBytes);
  }

  // Takes a record as evidence.
  void Observe(const Fields& fields, bool is_ipfix);

  // Adds them to a flow that has its first counters, if they are news. False if that is in doubt.
  bool AddTo(Flow& flow, const Fields& fields, bool is_ipfix);

 private:
  uint32_t alike_ = 0;
  uint32_t unlike_ = 0;
  bool has_left_out_ = false;
};

}  // namespace hostgraph
