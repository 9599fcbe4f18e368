#include "daemon/cli/tables/list_columns.h"

namespace hostgraph::cli {

Columns ColumnsOfHosts() {
  using Column = TextTable::Column;
  using enum TextTable::Kind;
  Columns columns = WithTimeColumns({HostColumn("host"),
                                     {"out_bytes", "/out/bytes", kBytes},
                                     {"in_bytes", "/in/bytes", kBytes},
                                     Column{"out_peers", "/out/peers", kCount}.Spare(5),
                                     Column{"in_peers", "/in/peers", kCount}.Spare(5)});
  columns.insert(columns.end(), {Column{"out_connections", "/out/connections", kCount}.Spare(2),
                                 Column{"in_connections", "/in/connections", kCount}.Spare(2)});
  return columns;
}

Columns ColumnsOfEdges() {
  return WithConnectionsColumn(
      WithTimeColumns(WithTrafficColumns({HostColumn("src"), HostColumn("dst")})));
}

Columns ColumnsOfServices() {
  Columns columns = WithConnectionsColumn(WithTrafficColumns({ServiceColumn()}));
  columns.insert(columns.end(), {CountColumn("clients"), CountColumn("servers")});
  return columns;
}

}  // namespace hostgraph::cli
