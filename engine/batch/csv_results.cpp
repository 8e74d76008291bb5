#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "mphi/engine/batch/drafted_output.hpp"
#include "mphi/engine/batch/result_files.hpp"
#include "mphi/engine/io/input_file.hpp"

namespace mphi {
namespace {

namespace fs = std::filesystem;

/// Most of a row's numbers repeat one just before them, as `max_stress` does `stress`, and finding
/// the shortest digits takes several times as long as copying them.
class RecentNumbers {
 public:
  /// As `write_cell`.
  char* write(char* out, double number) {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;  // Fibonacci hashing
    const auto bits = std::bit_cast<std::uint64_t>(number);
    Cell& cell = cells_[(bits * kGoldenRatio) >> (64 - kIndexBits)];
    if (cell.bits != bits) {
      cell.bits = bits;
      cell.size = write_cell(cell.letters.data(), number) - cell.letters.data();
    }
    std::memcpy(out, cell.letters.data(), kNumberRoom);
    return out + cell.size;
  }

 private:
  static constexpr int kIndexBits = 9;
  struct Cell {
    std::uint64_t bits = 0;
    std::ptrdiff_t size = 1;
    std::array<char, kNumberRoom> letters{'0'};
  };
  std::array<Cell, 1 << kIndexBits> cells_;
};

/// Rows are written as wide as the columns known so far. If later rows bring more, the file is
/// copied at the end, with the whole header and the short rows padded.
class CsvResults final : public ResultFile {
 public:
  explicit CsvResults(const fs::path& path) : output_(path) {}

  [[nodiscard]] std::string encode(const ResultBlock& block) const override {
    std::vector<const ResultColumn*> columns(block.width);
    for (const ResultColumn& column : block.columns) columns[column.index] = &column;
    std::string text;
    text.reserve(block.rows * block.width * 16);
    RecentNumbers recent;
    std::vector<char> numbers(block.width * (kNumberRoom + 1));  // since a text
    for (std::size_t row = 0; row < block.rows; ++row) {
      char* end = numbers.data();
      for (const ResultColumn* column : columns) {
        if (column != nullptr && !column->is_text) {
          end = recent.write(end, column->numbers[row]);
        } else if (column != nullptr && !column->texts[row].empty()) {
          text.append(numbers.data(), std::exchange(end, numbers.data()));
          append_cell(text, column->texts[row]);
        }
        *end++ = ',';
      }
      text.append(numbers.data(), end).back() = '\n';
    }
    return text;
  }

  void write(const ResultBlock& block, std::string_view encoded) override {
    if (stretches_.empty() || stretches_.back().width != block.width) {
      titles_.resize(block.width);
      for (const ResultColumn& column : block.columns) titles_[column.index] = title_of(column);
      if (stretches_.empty()) output_.draft().write(header());
      stretches_.push_back({.width = block.width});
    }
    stretches_.back().rows += block.rows;
    output_.draft().write(encoded);
  }

  fs::path finish(const BatchSummary& summary) override {
    if (stretches_.empty()) output_.draft().write(header());
    AtomicFile& file =
        stretches_.size() > 1 || output_.needs_copy() ? padded_copy() : output_.draft();
    if (!summary.is_complete) {
      file.write(fmt::format(",incomplete,,the run stopped after {} rows{}\n", summary.rows,
                             std::string(titles_.size() - kMessageColumn - 1, ',')));
    }
    return output_.commit(summary);
  }

 private:
  /// Consecutive rows of one width.
  struct Stretch {
    std::size_t width = 0;
    std::size_t rows = 0;
  };

  static std::string title_of(const ResultColumn& column) {
    if (column.is_text || column.dimension == kRatio) return column.path;
    return fmt::format("{} [{}]", column.path, symbol_of(column.dimension));
  }

  [[nodiscard]] std::string header() const {
    std::string line(kCsvByteOrderMark);
    for (const std::string& title : titles_) {
      append_cell(line, title);
      line += ',';
    }
    line.back() = '\n';
    return line;
  }

  AtomicFile& padded_copy() {
    AtomicFile& file = output_.start_copy();
    file.write(header());
    InputFile draft(output_.draft().temporary_path());
    std::string_view unread;
    // Passes on a row without its line end. One within quotation marks belongs to a cell.
    const auto pass_row = [&](const auto& take) {
      for (bool is_quoted = false, is_ended = false; !is_ended;) {
        if (unread.empty()) unread = draft.read();
        if (unread.empty()) throw FileError("the draft of " + output_.path().string() + " is cut");
        const std::size_t end = unread.find('\n');
        const std::string_view piece = unread.substr(0, end);
        is_quoted ^= std::ranges::count(piece, '"') % 2 == 1;
        is_ended = end != std::string_view::npos && !is_quoted;
        take(is_ended ? piece : unread.substr(0, piece.size() + 1));
        unread.remove_prefix(std::min(piece.size() + 1, unread.size()));
      }
    };
    pass_row([](std::string_view /*first header*/) {});
    for (const Stretch& stretch : stretches_) {
      const std::string ending = std::string(titles_.size() - stretch.width, ',') + '\n';
      for (std::size_t row = 0; row < stretch.rows; ++row) {
        pass_row([&](std::string_view piece) { file.write(piece); });
        file.write(ending);
      }
    }
    return file;
  }

  DraftedOutput output_;
  std::vector<std::string> titles_{"name", "status", "line", "message", "warnings"};
  std::vector<Stretch> stretches_;
};

}  // namespace

std::unique_ptr<ResultFile> csv_results(const fs::path& path) {
  return std::make_unique<CsvResults>(path);
}

}  // namespace mphi
