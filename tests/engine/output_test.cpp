#include <doctest/doctest.h>

#include <cmath>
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

TEST_CASE("output: a file changes only on commit") {
  const test::ScratchFolder folder;
  const fs::path path = folder / "梁 1.txt";
  write_file(path, "old\r\n\x1A");
  AtomicFile(path).write("abandoned");
  AtomicFile file(path);
  file.write("new\n");
  file.flush();
  CHECK(contents(path) == "old\r\n\x1A");
  file.commit();
  CHECK(contents(path) == "new\n");
  CHECK(std::distance(fs::directory_iterator(folder.path()), {}) == 1);
  CHECK_THROWS_AS(refuse_overwriting(folder / "./梁 1.txt", {path}), InputError);
  CHECK_THROWS_WITH_AS(write_file(folder.path(), "x"), Contains("directory"), FileError);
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
