#include "server/store/sql/connection.h"

#include "absl/strings/ascii.h"
#include "core/base/status_macros.h"

namespace foureyes::sql {

Statement& Statement::Add(std::string_view text, std::initializer_list<Value> values) {
  text_ += text;
  values_.insert(values_.end(), values);
  in_list_ = false;
  return *this;
}

Statement& Statement::AddItem(std::string_view text, std::initializer_list<Value> values) {
  if (in_list_) text_ += ", ";
  Add(text, values);
  in_list_ = true;
  return *this;
}

absl::StatusOr<std::vector<Rows>> Connection::RunTogether(std::span<const Statement> statements) {
  std::vector<Rows> results;
  for (const Statement& statement : statements) {
    FOUREYES_ASSIGN_OR_RETURN(results.emplace_back(), Run(statement));
  }
  return results;
}

absl::Status StoreFailure(absl::StatusCode code, std::string_view cause) {
  std::string message = "the store is unavailable: ";
  if (code == absl::StatusCode::kResourceExhausted) message = "the store is full: ";
  if (code == absl::StatusCode::kDataLoss) message = "the store is damaged: ";
  std::string line(cause);
  absl::RemoveExtraAsciiWhitespace(&line);
  for (const char c : line) message += absl::ascii_isprint(c) ? c : ' ';
  return {code, message};
}

}  // namespace foureyes::sql
