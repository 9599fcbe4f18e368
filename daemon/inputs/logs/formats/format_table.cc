#include <array>

#include "daemon/inputs/logs/formats/format.h"

namespace hostgraph {

Format SuricataFormat();
Format HubbleFormat();
Format AzureFormat();
Format GcpFormat();
Format NfdumpFormat();
Format AwsFormat();
Format ArgusFormat();
Format SilkFormat();
Format CicFlowMeterFormat();
Format PaloAltoFormat();
Format FortiGateFormat();
Format PfSenseFormat();
Format IptablesFormat();
Format WindowsFirewallFormat();
Format SysmonFormat();
Format WiresharkPacketsFormat();
Format WiresharkConversationsFormat();
Format TsharkFormat();

std::span<const Format> KnownFormats() {
  static const std::array formats{ZeekFormat(),
                                  SuricataFormat(),
                                  HubbleFormat(),
                                  AzureFormat(),
                                  GcpFormat(),
                                  NfdumpFormat(),
                                  AwsFormat(),
                                  ArgusFormat(),
                                  SilkFormat(),
                                  CicFlowMeterFormat(),
                                  PaloAltoFormat(),
                                  FortiGateFormat(),
                                  PfSenseFormat(),
                                  IptablesFormat(),
                                  WindowsFirewallFormat(),
                                  SysmonFormat(),
                                  WiresharkPacketsFormat(),
                                  WiresharkConversationsFormat(),
                                  TsharkFormat()};
  return formats;
}

}  // namespace hostgraph
