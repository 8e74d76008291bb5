#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "support/scratch_folder.hpp"

namespace mphi {
namespace {

namespace fs = std::filesystem;
using doctest::Contains;

std::string contents(const fs::path& path) { return read_bytes(path, 1 << 24); }

long files_in(const test::ScratchFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

/// Writes fail past 1000 bytes, as on a full disk.
class SmallDisk {
 public:
  SmallDisk() : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{1000, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~SmallDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

TEST_CASE("output: a file that is replaced keeps its mode and its links") {
  const test::ScratchFolder folder;
  fs::create_symlink("file", folder / "link");
  write_file(folder / "link", "old");
  fs::permissions(folder / "file", fs::perms(0640));
  const std::string large(100000, 'x');
  AtomicFile(folder / "link").write(large);
  CHECK(files_in(folder) == 2);

  AtomicFile file(folder / "link");
  for (const std::string& part : {std::string("a"), large, std::string("z")}) file.write(part);
  CHECK(contents(folder / "file") == "old");
  file.commit();
  CHECK(contents(folder / "file") == "a" + large + "z");
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(fs::status(folder / "file").permissions() == fs::perms(0640));
}

TEST_CASE("output: a full disk leaves the old file and nothing else") {
  const test::ScratchFolder folder;
  write_file(folder / "a.h5", "old");
  const auto write_to_small_disk = [&] {
    const SmallDisk disk;
    write_hdf5(Tree(Tree::Group{{"curve", Tree(std::vector<double>(10000))}}), folder / "a.h5");
  };
  CHECK_THROWS_WITH_AS(write_to_small_disk(), Contains("a.h5: File too large"), FileError);
  CHECK(contents(folder / "a.h5") == "old");
  CHECK(files_in(folder) == 1);
}

/// The wait status of a child process that does `work`, and exits with 1 if that throws FileError.
template <class Work>
int status_of_child(const Work& work) {
  const pid_t child = fork();
  if (child == 0) {
    try {
      work();
    } catch (const FileError&) {
      _exit(1);
    }
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return status;
}

TEST_CASE("output: a kill during writing leaves the old file") {
  const test::ScratchFolder folder;
  write_file(folder / "a.h5", "old");
  const int status = status_of_child([&] {
    AtomicFile file(folder / "a.h5");
    file.write(std::string(100000, 'x'));
    std::raise(SIGKILL);
  });
  CHECK(WIFSIGNALED(status));
  CHECK(contents(folder / "a.h5") == "old");
}

TEST_CASE("output: an unwritable folder is an error, and leaves the old file") {
  const test::ScratchFolder folder;
  write_file(folder / "a.h5", "old");
  fs::permissions(folder / "a.h5", fs::perms(0666));
  fs::permissions(folder.path(), fs::perms(0555));
  const int status = status_of_child([&] {
    constexpr uid_t kNobody = 65534;  // root may write anywhere
    if (geteuid() == 0 && setuid(kNobody) != 0) _exit(2);
    write_file(folder / "a.h5", "new");
  });
  fs::permissions(folder.path(), fs::perms(0700));
  CHECK(WEXITSTATUS(status) == 1);
  CHECK(contents(folder / "a.h5") == "old");
}

TEST_CASE("output: what is not a regular file is never replaced") {
  const test::ScratchFolder folder;
  CHECK_THROWS_WITH_AS(write_file(folder.path(), "x"), Contains("Is a directory"), FileError);
  CHECK_THROWS_WITH_AS(write_file(folder / "no/file", "x"), Contains("No such"), FileError);

  const fs::path pipe = folder / "pipe";
  REQUIRE(mkfifo(pipe.c_str(), 0600) == 0);
  const int reader = open(pipe.c_str(), O_RDONLY | O_NONBLOCK);
  write_file(pipe, "abc");
  char received[8];
  CHECK(::read(reader, received, sizeof received) == 3);
  close(reader);
  CHECK(fs::is_fifo(pipe));
}

TEST_CASE("output: an input is not overwritten under any of its names") {
  const test::ScratchFolder folder;
  write_file(folder / "model", "x");
  fs::create_symlink("model", folder / "soft");
  fs::create_hard_link(folder / "model", folder / "hard");
  for (const char* name : {"./model", "soft", "hard"}) {
    CHECK_THROWS_AS(refuse_overwriting(folder / name, {"other", folder / "model"}), InputError);
  }
  CHECK_NOTHROW(refuse_overwriting(folder / "new", {folder / "model"}));
}

}  // namespace
}  // namespace mphi
