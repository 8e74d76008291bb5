#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <thread>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/io/json.hpp"
#include "mphi/engine/io/text.hpp"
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

Tree every_kind() {
  Tree tree;
  tree.set("format_version", static_cast<long long>(kFormatVersion));
  tree.set("model", std::string("title = \"梁\"\n"));
  Tree& group = tree.group("z");
  for (const char* name : {"下端", "a/b", "a%2Fb", "50%", ".", "..", "9", "8", "7", "6"}) {
    group.set(name, 0.1 + 0.2, kMoment);
  }
  tree.set("curve", std::vector<double>(10000, 1.0 / 3), kCurvature);
  tree.set("outline", Matrix{.columns = 2, .values = {1, 2, 3, 4, 5, 6}}, kLength);
  tree.set("warnings", std::vector<std::string>{"N/mm²", ""});
  tree.set("no_numbers", std::vector<double>(), kStress);
  tree.set("no_rows", Matrix{.columns = 2});
  tree.set("no_texts", std::vector<std::string>());
  tree.group("no_children");
  return tree;
}

void check_same(const Tree& a, const Tree& b) {
  CHECK(a.value().index() == b.value().index());
  CHECK(a.dimension() == b.dimension());
  REQUIRE(a.children().size() == b.children().size());
  for (std::size_t i = 0; i < a.children().size(); ++i) {
    check_same(a.children()[i].tree, b.children()[i].tree);
  }
}

TEST_CASE("output: a file changes only on commit, and keeps its mode and its links") {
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
    write_hdf5(every_kind(), folder / "a.h5");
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

TEST_CASE("output: JSON keeps order and precision") {
  Tree tree;
  tree.set("z", std::vector<double>{0.1 + 0.2, NAN, INFINITY});
  tree.set("m", Matrix{.columns = 2, .values = {1, 2, 3, 4}});
  tree.group("a").set("梁", std::string("\"x\""));
  tree.set("n", 3LL);
  tree.group("e");
  std::string json = to_json(tree);
  std::erase_if(json, [](char c) { return c == ' ' || c == '\n'; });
  CHECK(json == R"({"z":[0.30000000000000004,null,null],"m":[[1.0,2.0],[3.0,4.0]],)"
                R"("a":{"梁":"\"x\""},"n":3,"e":{}})");
}

TEST_CASE("output: HDF5 gives back the tree") {
  const test::ScratchFolder folder;
  write_hdf5(every_kind(), folder / "結果.h5");
  const Tree read = read_hdf5(folder / "結果.h5");
  check_same(read, every_kind());
  CHECK(to_json(read) == to_json(every_kind()));
}

TEST_CASE("output: threads write and read HDF5 at once") {
  const test::ScratchFolder folder;
  std::vector<Tree> read(4);
  {
    std::vector<std::jthread> threads;
    for (std::size_t i = 0; i < read.size(); ++i) {
      threads.emplace_back([&, i] {
        write_hdf5(every_kind(), folder / std::to_string(i));
        read[i] = read_hdf5(folder / std::to_string(i));
      });
    }
  }
  for (const Tree& tree : read) CHECK((to_json(tree) == to_json(every_kind())));
}

TEST_CASE("output: one changed bit in a result file is found") {
  const test::ScratchFolder folder;
  write_hdf5(every_kind(), folder / "a.h5");
  const std::string whole = contents(folder / "a.h5");
  // The middle is in the long array, and GCOL starts the heap of texts. HDF5 checks neither.
  for (const std::size_t at : {whole.size() / 2, whole.find("GCOL") + 26, whole.size() - 1}) {
    std::string damaged = whole;
    damaged.at(at) ^= 0x10;
    write_file(folder / "a.h5", damaged);
    CHECK_THROWS_WITH_AS(read_hdf5(folder / "a.h5"), Contains("damaged"), InputError);
  }
}

TEST_CASE("output: a foreign, truncated or newer result file is refused") {
  const test::ScratchFolder folder;
  const fs::path path = folder / "a.h5";
  CHECK_THROWS_AS(read_hdf5(path), FileError);
  write_file(path, "title = 1");
  CHECK_THROWS_WITH_AS(read_hdf5(path), Contains("not in HDF5 format"), InputError);
  write_hdf5(Tree(), path);
  CHECK_THROWS_WITH_AS(read_hdf5(path), Contains("no format_version"), InputError);

  Tree tree = every_kind();
  write_hdf5(tree, path);
  fs::resize_file(path, fs::file_size(path) - 1);
  CHECK_THROWS_WITH_AS(read_hdf5(path), Contains("truncated"), InputError);
  tree.set("format_version", kFormatVersion + 1LL);
  write_hdf5(tree, path);
  CHECK_THROWS_WITH_AS(read_hdf5(path), Contains("newer"), InputError);
}

}  // namespace
}  // namespace mphi
