#pragma once

#include <string>

namespace foureyes {

// Empty if it cannot be read.
std::string ReadFile(const std::string& path);

// A new folder in TMPDIR, which is removed with all its files. Throws if it cannot be made.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return path_; }

  void Write(const std::string& name, const std::string& content) const;

 private:
  std::string path_;
};

}  // namespace foureyes
