#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "mphi/engine/io/output_names.hpp"
#include "mphi/engine/model/input.hpp"
#include "mphi/engine/system/system.hpp"

// The program's commands. Each prints to standard output, and throws what the library throws.

namespace mphi::cli {

/// The program's exit status.
enum Status {
  kDone = 0,
  kFile = 1,
  kInvalidInput = 2,
  kOverloaded = 3,
  kSolverFailed = 4,
  kStoppedBySignal = 128,  ///< plus the signal's number, as in a shell
};

struct MeasuredFiles {
  std::vector<os::Path> paths;
  std::string sheet;
};

struct RunOptions {
  os::Path model;
  os::Path output;  ///< if empty, MODEL.h5 in the current folder
  os::Path report;  ///< if empty, none
  bool json = false;
  std::vector<std::string> settings;  ///< each KEY=VALUE
  os::Path table;                     ///< if empty, none
  MeasuredFiles measured;
};

struct CompareArguments {
  std::vector<os::Path> files;  ///< models or results
  os::Path report;              ///< if empty, none
  MeasuredFiles measured;
};

struct BatchArguments {
  os::Path model;
  os::Path cases;
  os::Path output;  ///< if this and `csv` are empty, CASES.h5 in the current folder
  os::Path csv;
  int threads = 0;  ///< 0 for all cores
  std::vector<std::string> columns;
  std::string sheet;
};

struct ValidateArguments {
  os::Path model;  ///< if empty, the data sets that ship with mphi
  os::Path tests;
  os::Path report;  ///< if empty, none
  bool json = false;
  bool lists_specimens = false;
  os::Path table;  ///< if empty, none
  std::string sheet;
};

void run_command(const RunOptions& options);
void compare_command(const CompareArguments& arguments);
/// These two go on past a bad row, and return the exit status of the worst.
int batch_command(const BatchArguments& arguments);
int validate_command(const ValidateArguments& arguments);
void new_command(const std::string& kind);

/// Warns on standard error if the name of an output is that of another format.
void warn_of_name(const std::filesystem::path& output, OutputFormat format);

/// Writes to standard output, and throws FileError if that fails.
void print(std::string_view text);
/// Writes to standard error.
void tell(std::string_view text);
/// read_source, with a note on standard error if the encoding had to be guessed.
Source read_model_file(const std::filesystem::path& path);

}  // namespace mphi::cli
