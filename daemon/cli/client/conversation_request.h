#pragma once

#include <boost/json/value.hpp>

#include "daemon/cli/common/command.h"
#include "daemon/cli/tables/formatted_answer.h"

namespace hostgraph::cli {

// What the commands about conversations share.

inline constexpr Argument kConversationSortOption{
    "sort", "--sort", "KEY",
    "bytes (default), sent, received, connections, first_seen or last_seen"};

inline constexpr Argument kGotThroughFlag{.name = "connected",
                                          .spelling = "--connected",
                                          .placeholder = "",
                                          .help = "Without failed attempts; replies still count",
                                          .kind = Argument::Kind::kFlag,
                                          .excludes = "--outcome"};

// Appends the options that choose conversations.
Arguments WithConversationOptions(Arguments arguments);

// The API's connected=true would leave the replies out, so this asks by outcome instead.
void KeepRepliesOfConnected(ArgumentValues& values);

// `columns` come before those of a conversation.
FormattedAnswer FormatConversations(const boost::json::value& answer, Columns columns);

}  // namespace hostgraph::cli
