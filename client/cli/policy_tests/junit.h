#pragma once

#include <string>

#include "foureyes/v1/policy_test.pb.h"

namespace foureyes::cli {

// The report in JUnit's XML form, with a suite for each file. A test that ran out of time is an
// error there, so that no CI system takes it for a success.
std::string WriteJunit(const v1::PolicyTestReport& report);

}  // namespace foureyes::cli
