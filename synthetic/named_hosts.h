#pragma once

#include <string>

namespace hostgraph::synthetic {

// A pcap file of ten minutes in a home, whose hosts get names in every way:
//
//   192.168.1.1     router.home.example (DNS, authoritative), and a MAC address by ARP
//   192.168.1.20    laptop-7 (DHCP)
//   192.168.1.21    phone-3 (DHCP)
//   192.168.1.30    printer.local (mDNS), and a MAC address by ARP
//   192.168.1.40    none
//   198.51.100.10   shop.example.org (DNS, through an alias)
//   198.51.100.11   cdn.example.net (DNS), which 198.51.100.12 has too
//   203.0.113.25    mail.example.org (TLS)
//   203.0.113.66    a name of markup and control characters (DNS)
//   203.0.113.99    none
std::string NamedHostsPcap();

}  // namespace hostgraph::synthetic
