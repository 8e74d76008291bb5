#pragma once

#include <span>
#include <string>

#include "mphi/engine/batch/batch.hpp"

namespace mphi {

/// The column of results at a path, in any letter case, or null.
const ResultColumn* column_at(std::span<const ResultColumn> columns, const std::string& path);

/// A `measured.` header once for each result that it names. Paths have `|` between them, and a `*`
/// in one stands for any name. Those keep to the dimension of the header's unit or, without one, to
/// that of most. A path that matches nothing stays as it is.
std::vector<Header> single_results(const Header& header, std::span<const ResultColumn> columns);

/// Tells the rows that a tendon rule or a shear method does not cover from those that lack its
/// result by a mistake. The columns outlive it.
class Coverage {
 public:
  /// `methods_are_chosen` if the model or the table limits which shear methods run.
  Coverage(std::span<const ResultColumn> columns, std::span<const Header::Step> result,
           bool methods_are_chosen);

  /// Why the result's rule or method does not cover the row. Empty if it does, or if there is none.
  [[nodiscard]] std::string exclusion_of(std::size_t row) const;

 private:
  std::string subject_;
  const ResultColumn* analysis_ = nullptr;  ///< which each row has that ran the analysis
  const ResultColumn* outcome_ = nullptr;   ///< which each row has that is covered
  const ResultColumn* cause_ = nullptr;
};

}  // namespace mphi
