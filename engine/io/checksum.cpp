#include "mphi/engine/io/checksum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>

#include "mphi/engine/io/input_file.hpp"

namespace mphi {
namespace {

constexpr std::string_view kChecksumLabel = "mphi-crc32:";
constexpr std::size_t kChecksumBytes = kChecksumLabel.size() + 8;

std::string checksum_text(const boost::crc_32_type& sum) {
  return fmt::format("{}{:08x}", kChecksumLabel, sum.checksum());
}

}  // namespace

std::string checksum_of(std::string_view bytes) {
  boost::crc_32_type sum;
  sum.process_bytes(bytes.data(), bytes.size());
  return checksum_text(sum);
}

std::string checksum_of_file(const std::filesystem::path& path) {
  InputFile file(path);
  boost::crc_32_type sum;
  for (auto piece = file.read(); !piece.empty(); piece = file.read()) {
    sum.process_bytes(piece.data(), piece.size());
  }
  return checksum_text(sum);
}

bool has_wrong_checksum(const std::filesystem::path& path) {
  InputFile file(path);
  boost::crc_32_type sum;
  std::string tail;
  for (auto piece = file.read(); !piece.empty(); piece = file.read()) {
    tail += piece;
    const std::size_t body = tail.size() - std::min(tail.size(), kChecksumBytes);
    sum.process_bytes(tail.data(), body);
    tail.erase(0, body);
  }
  return tail.find(kChecksumLabel) != std::string::npos && tail != checksum_text(sum);
}

}  // namespace mphi
