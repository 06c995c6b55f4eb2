#pragma once

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/formats/logs/read_log.h"

namespace foureyes::replay {

// `cases` reads "step:user step:user | step:user". Their ids are 1, 2, ..., and the first
// execution is on line 2.
inline formats::EventLog LogOf(const std::string& cases) {
  std::string text = "case,activity,user\n";
  int number = 1;
  for (const absl::string_view word : absl::StrSplit(cases, ' ', absl::SkipEmpty())) {
    if (word == "|") {
      ++number;
    } else {
      absl::StrAppend(&text, number, ",", absl::StrReplaceAll(word, {{":", ","}, {"~", " "}}),
                      "\n");
    }
  }
  return formats::ReadLog(text, "log", {.file_order = true}).value();
}

}  // namespace foureyes::replay
