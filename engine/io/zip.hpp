#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

struct zip;

namespace mphi {

/// A zip file or an XML document that cannot be made out. what() has no file's name.
class DamagedData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A zip file in memory. Names match in any letter case. Failures are DamagedData.
class ZipReader {
 public:
  /// `bytes` outlive the reader, which unpacks at most `most_bytes` in all, whatever sizes the file
  /// declares.
  ZipReader(std::string_view bytes, std::size_t most_bytes);

  [[nodiscard]] bool has(const std::string& name) const;
  /// Passes on an entry piece by piece.
  void read(const std::string& name, const std::function<void(std::string_view)>& take);

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t most_bytes_;
  std::size_t unpacked_ = 0;
};

/// A zip file of names and contents. It holds no time of writing.
std::string zipped(const std::vector<std::pair<std::string, std::string>>& entries);

}  // namespace mphi
