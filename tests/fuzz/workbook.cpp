// Any bytes as a sheet's XML, its strings and its styles are refused as an InputError, or make
// rows. A checksum would stop nearly all changes to a whole zip file, so the parts are zipped here.

#include <cstdlib>

#include "mphi/engine/batch/cases.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/io/zip.hpp"

using namespace mphi;

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  std::vector<std::string_view> parts = split({reinterpret_cast<const char*>(data), size}, "\f");
  parts.resize(3, "<none/>");
  const std::string bytes = zipped({
      {"_rels/.rels", R"(<r><r Id="1" Type="officeDocument" Target="book"/></r>)"},
      {"_rels/book.rels", R"(<r><r Id="1" Type="worksheet" Target="sheet"/>)"
                          R"(<r Id="2" Type="sharedStrings" Target="strings"/>)"
                          R"(<r Id="3" Type="styles" Target="styles"/></r>)"},
      {"book", R"(<sheet name="Tests" id="1"/>)"},
      {"sheet", std::string(parts[0])},
      {"strings", std::string(parts[1])},
      {"styles", std::string(parts[2])},
  });
  try {
    const CaseTable table = csv_cases("tests.xlsx", bytes);
    for (CsvRow row; table.next(row);) {
      if (row.cells.size() != table.header.cells.size()) std::abort();
    }
  } catch (const InputError& error) {
    if (error.problems().empty()) std::abort();
  }
  return 0;
}
