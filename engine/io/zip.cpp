#include "mphi/engine/io/zip.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <cstdio>
#include <new>

namespace mphi {
namespace {

using ZipSource = std::unique_ptr<zip_source_t, void (*)(zip_source_t*)>;

ZipSource source_of(std::string_view bytes) {
  ZipSource source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr),
                   zip_source_free);
  if (!source) throw std::bad_alloc();
  return source;
}

/// The archive takes a share of its own in the source.
zip_t* open_archive(const ZipSource& source, int flags) {
  zip_error_t error;
  zip_error_init(&error);
  zip_t* const archive = zip_open_from_source(source.get(), flags, &error);
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (archive == nullptr) throw DamagedData(cause);
  zip_source_keep(source.get());
  return archive;
}

}  // namespace

ZipReader::ZipReader(std::string_view bytes, std::size_t most_bytes)
    : archive_(open_archive(source_of(bytes), ZIP_RDONLY), zip_discard), most_bytes_(most_bytes) {}

bool ZipReader::has(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

void ZipReader::read(const std::string& name, const std::function<void(std::string_view)>& take) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) throw DamagedData(fmt::format("{}: {}", name, zip_strerror(archive_.get())));
  std::string buffer(1 << 16, '\0');
  while (const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) throw DamagedData(fmt::format("{}: {}", name, zip_file_strerror(file.get())));
    unpacked_ += static_cast<std::size_t>(count);
    if (unpacked_ > most_bytes_) {
      throw DamagedData(fmt::format("it unpacks to more than the limit of {} bytes", most_bytes_));
    }
    take({buffer.data(), static_cast<std::size_t>(count)});
  }
}

std::string zipped(const std::vector<std::pair<std::string, std::string>>& entries) {
  constexpr std::time_t kFixedTime = 946'728'000;  // noon on 2000-01-01
  // All is in memory, so nothing else can fail.
  const auto check = [](zip_int64_t status) {
    if (status < 0) throw std::bad_alloc();
    return static_cast<zip_uint64_t>(status);
  };
  const ZipSource whole = source_of({});
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(open_archive(whole, ZIP_TRUNCATE), zip_discard);
  for (const auto& [name, content] : entries) {
    const ZipSource source = source_of(content);
    const auto index = check(zip_file_add(archive.get(), name.c_str(), source.get(), 0));
    zip_source_keep(source.get());
    check(zip_file_set_mtime(archive.get(), index, kFixedTime, 0));
  }
  check(zip_close(archive.get()));
  std::ignore = archive.release();  // closing has freed it

  zip_stat_t status;
  check(zip_source_stat(whole.get(), &status));
  std::string bytes(static_cast<std::size_t>(status.size), '\0');
  check(zip_source_open(whole.get()));
  check(zip_source_read(whole.get(), bytes.data(), bytes.size()));
  zip_source_close(whole.get());
  return bytes;
}

}  // namespace mphi
