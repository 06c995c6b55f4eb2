#pragma once

#include <string>

#include "server/store/sql/connection.h"

namespace foureyes::sql {

// A file, which is created if need be, for its owner alone. A commit is on disk when it returns.
Driver SqliteFile(const std::string& path);

// A database that lasts as long as its one connection.
Driver SqliteInMemory();

}  // namespace foureyes::sql
