#pragma once

#include <cstdint>
#include <optional>

#include "daemon/inputs/flows/export_header.h"
#include "daemon/inputs/flows/flow.h"
#include "daemon/inputs/flows/template.h"

namespace hostgraph {

// When the exporter started, if the record says.
std::optional<Time> BootTimeIn(const Fields& fields);

// Sets the flow's start and end from whichever fields the record has for them.
void ReadTimes(const Fields& fields, ExportHeader header, std::optional<Time> boot_time,
               Flow& flow);

}  // namespace hostgraph
