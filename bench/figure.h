#pragma once

#include <cstdio>
#include <string>

namespace foureyes::bench {

// One line of a benchmark's result. `goal` is what the project aims for, if anything.
inline void PrintFigure(const std::string& name, double value, const char* unit,
                        const char* goal = "") {
  std::printf("%-66s %10.*f %-4s %s\n", name.c_str(), value < 100 ? 2 : 0, value, unit, goal);
  std::fflush(stdout);
}

}  // namespace foureyes::bench
