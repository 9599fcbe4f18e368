#pragma once

#include <gtest/gtest.h>

#include <string>

#include "tests/e2e/process.h"

namespace hostgraph {

// A self-signed certificate for 127.0.0.1, as NAME.pem and NAME.key. Returns the path of the first.
inline std::string MakeCertificate(const Scratch& scratch, const std::string& name) {
  const Ending made = RunToEnd({"openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj",
                                "/CN=" + name, "-addext", "subjectAltName=IP:127.0.0.1", "-keyout",
                                scratch.Path(name + ".key"), "-out", scratch.Path(name + ".pem")});
  EXPECT_EQ(made.status, 0) << made.output;
  return scratch.Path(name + ".pem");
}

}  // namespace hostgraph
