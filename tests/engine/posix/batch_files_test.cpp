#include <doctest/doctest.h>
#include <sys/wait.h>

#include <cmath>
#include <cstdlib>

#include "engine/batch_tables.hpp"
#include "mphi/engine/io/atomic_file.hpp"
#include "mphi/engine/io/hdf5.hpp"
#include "mphi/engine/io/input_file.hpp"
#include "mphi/engine/io/text.hpp"
#include "support/near.hpp"
#include "support/scratch_folder.hpp"

using namespace mphi;
using namespace mphi::test;

namespace {

/// A folder with model.toml and cases.csv, in which to run the program.
class Study {
 public:
  explicit Study(const std::string& table) {
    write_file(folder_ / "model.toml", kPlainBeam);
    write_file(folder_ / "cases.csv", table);
  }

  /// The exit status of shell commands in which $mphi is the program. Their output goes to `log`.
  [[nodiscard]] int shell(const std::string& commands) const {
    const std::string script = "cd '" + folder_.path().string() + "'; mphi='" MPHI_PROGRAM "'; (" +
                               commands + ") > log 2>&1";
    const int status = std::system(script.c_str());
    return WEXITSTATUS(status);
  }
  [[nodiscard]] int batch(const std::string& flags) const {
    return shell("\"$mphi\" batch model.toml cases.csv " + flags);
  }

  [[nodiscard]] std::string text(const std::string& name) const {
    return read_bytes(folder_ / name, 1 << 26);
  }
  [[nodiscard]] Tree tree(const std::string& name) const { return read_hdf5(folder_ / name); }
  [[nodiscard]] auto file_count() const {
    return std::distance(std::filesystem::directory_iterator(folder_.path()), {});
  }

  /// A column of a CSV file.
  [[nodiscard]] std::vector<std::string> column(const std::string& name,
                                                const std::string& title) const {
    CsvReader reader(folder_ / name, [](std::string_view cell) { return cell == "status"; });
    const std::vector<std::string>& titles = reader.header().cells;
    const auto index = static_cast<std::size_t>(std::ranges::find(titles, title) - titles.begin());
    std::vector<std::string> cells;
    for (CsvRow row; reader.next(row);) cells.push_back(row.cells.at(index));
    return cells;
  }

 private:
  ScratchFolder folder_;
};

std::string plain_rows(int count) {
  std::string table = "name,materials.concrete.fc,bars.top.material,bars.top.area,bars.top.depth\n";
  for (int i = 0; i < count; ++i) table += "," + std::to_string(30 + i % 20) + "\n";
  return table;
}

}  // namespace

TEST_CASE("batch files: results that first appear late are kept, for any number of threads") {
  std::string table = plain_rows(5000) + "late,30,rebar,100,450\n";
  table.insert(table.find('\n') + 1, "\"=A1 \"\"two\nlines\"\"\",-1\n");
  const Study study(table);
  CHECK(study.batch("-j 1 -o one.h5 --csv one.csv") == 2);
  CHECK(mentions(study.text("log"), "cases.csv:2: materials.concrete.fc: must be greater"));
  CHECK(study.batch("-j 4 -o many.h5 --csv many.csv") == 2);
  CHECK((study.text("one.csv") == study.text("many.csv")));
  CHECK((study.text("one.h5") == study.text("many.h5")));
  CHECK(study.shell("\"$mphi\" batch model.toml cases.csv --csv /dev/stdout | cat > piped.csv") ==
        0);
  CHECK((study.text("one.csv") == study.text("piped.csv")));

  const Tree results = study.tree("one.h5");
  CHECK(results.number("complete") == 1);
  CHECK(results.text("model") == kPlainBeam);
  CHECK(results.at("ultimate.moment").dimension() == kMoment);
  CHECK(results.texts("status").at(0) == "invalid-input");
  const std::vector<double>& moments = results.numbers("ultimate.moment");
  const std::vector<double>& late = results.numbers("ultimate.bars.top.stress");
  CHECK(std::isnan(moments.at(0)));
  CHECK(moments.at(4506) == near(plain_strength(35), 1e-7));
  CHECK(std::ranges::count_if(late, [](double value) { return std::isnan(value); }) == 5001);
  CHECK(late.at(5001) == near(400));

  CHECK(std::stod(study.column("one.csv", "ultimate.moment [N*mm]").at(4506)) == moments[4506]);
  CHECK(study.column("one.csv", "ultimate.bars.top.stress [MPa]").at(5001) == "400");
  const std::string csv = study.text("one.csv");
  CHECK(mentions(csv, "\n\"'=A1 \"\"two\nlines\"\"\",invalid-input,2,"));
  const auto commas = std::ranges::count(csv.substr(0, csv.find('\n')), ',');
  CHECK(std::ranges::count(csv, ',') == commas * 5003);
}

TEST_CASE("batch files: Ctrl-C keeps the finished rows, and an earlier file") {
  const Study study(plain_rows(3));
  REQUIRE(study.batch("") == 0);
  const std::string earlier = study.text("cases.h5");
  // The table never ends, and the signal comes once rows have been written.
  const int status = study.shell(
      "(echo materials.concrete.fc; yes 30) | \"$mphi\" batch model.toml /dev/stdin -o cases.h5 "
      "--csv out.csv & for i in $(seq 600); do cat .mphi-*.tmp | grep -aq ,ok, && break; "
      "sleep 0.1; done; kill -INT $!; wait $!");
  CHECK(status == 130);
  CHECK(mentions(study.text("log"), "the earlier cases.h5 is unchanged"));
  CHECK((study.text("cases.h5") == earlier));
  const Tree results = study.tree("cases.incomplete.h5");
  CHECK(results.number("complete") == 0);
  const std::vector<double>& moments = results.numbers("ultimate.moment");
  REQUIRE(moments.size() == results.number("count"));
  CHECK(moments.back() == near(plain_strength(), 1e-7));
  const std::vector<std::string> statuses = study.column("out.csv", "status");
  CHECK(statuses.size() == moments.size() + 1);
  CHECK(statuses.back() == "incomplete");
}

TEST_CASE("batch files: a table that breaks off keeps the rows before the break") {
  const Study study(plain_rows(1200) + "\"open,30\n");
  CHECK(study.batch("") == 2);
  CHECK(mentions(study.text("log"), "cases.csv:1202: a quotation mark"));
  CHECK(study.tree("cases.h5").number("complete") == 0);
  CHECK(study.tree("cases.h5").numbers("ultimate.moment").size() == 1200);
}

TEST_CASE("batch files: a run that fails loses nothing on disk") {
  const Study study(plain_rows(300));
  REQUIRE(study.shell("echo earlier > out") == 0);
  for (const std::string flag : {"-o", "--csv"}) {
    CHECK(study.shell("ulimit -f 40; \"$mphi\" batch model.toml cases.csv " + flag + " out") == 1);
    CHECK(study.text("log") == "cannot write out: File too large\n");
  }
  CHECK(study.batch("--csv cases.csv") == 2);
  CHECK(study.batch("--csv out -o ./out") == 2);
  CHECK(study.file_count() == 4);
  CHECK(study.shell("printf 'regions.web.b\\n0\\n' > cases.csv") == 0);
  CHECK(study.batch("--csv out") == 2);
  CHECK(study.column("out.failed", "status") == std::vector<std::string>{"invalid-input"});
  CHECK(study.text("out") == "earlier\n");
}

TEST_CASE("batch files: the example table runs, and validate finds its data in any folder") {
  const Study study("name,measured.ultimate.moment\na,2e8\nb,x\n");
  CHECK(study.shell("e='" MPHI_SOURCE_DIR "/examples'; "
                    "\"$mphi\" batch \"$e/prc-beam.toml\" \"$e/prc-beam-cases.csv\"") == 0);
  CHECK(study.tree("prc-beam-cases.h5").texts("name").at(0) == "as drawn");
  CHECK(study.shell("\"$mphi\" validate --json") == 0);
  CHECK(mentions(study.text("log"), "\"dataset\": \"toyofuku-prc\""));
  CHECK(study.shell("\"$mphi\" validate model.toml cases.csv") == 2);
  CHECK(mentions(study.text("log"), "cases.csv:3: measured.ultimate.moment"));
  CHECK(study.shell("\"$mphi\" validate model.toml") == 2);
}
