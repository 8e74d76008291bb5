#pragma once

#include <string>
#include <vector>

#include "mphi/engine/curves/curves.hpp"
#include "mphi/engine/report/plot.hpp"
#include "mphi/engine/report/report.hpp"
#include "mphi/engine/results/beam_outline.hpp"

// Each adds what it knows of one group of the results to the page. The rest of that group follows
// as plain values.

namespace mphi::report {

void add_section(const Tree& results, Page& page);
void add_materials(const Tree& results, Page& page);
void add_moment_curvature(const Tree& results, Page& page);
void add_ultimate(const Tree& results, Page& page);
void add_given_state(const Tree& results, Page& page);
void add_tendon_rules(const Tree& results, Page& page);
void add_interaction(const Tree& results, Page& page);
void add_cyclic(const Tree& results, Page& page);
void add_beam(const Tree& results, Page& page);
void add_shear(const Tree& results, Page& page);

/// A chapter with each measured curve on the calculated one, if there are any.
void add_measured(const Tree& results, Page& page);

/// With the results' title, units and scale.
Page page_for(const Tree& results, const std::string& subtitle);
void add_title_block(const Tree& results, Page& page);
/// The failure that comes first, and the check that comes nearest to its limit.
void add_governing(const Tree& results, Page& page);
void add_headlines(const Tree& results, Page& page);
/// A row for each shear method.
void add_checks_table(const Tree& results, Page& page);
/// One curve of each of the results that has it, with any measured ones.
Figure overlay_figure(std::span<const NamedResults> all, const CurveAxes& axes, double width,
                      const Page& page);
/// A table whose first row has its titles, and whose first two columns are text.
void add_rows(const TextRows& rows, Page& page);

// Parts of add_beam.
Figure beam_elevation(const Tree& results, const Page& page);
void add_beam_diagrams(const Tree& beam, Page& page);

/// Whether a beam keeps to its limits, if it has any.
void add_limit_findings(const Tree& results, Page& page);
/// The verdict and the check of the design shear, if there are any.
void add_shear_findings(const Tree& results, Page& page);

/// The section, and strain and stress over its depth, in one state.
void add_state_figures(const Tree& results, const Tree& state, Page& page);

/// A column for each state. The rows are `paths`, and then the states' other values.
void add_side_by_side(const std::vector<NamedTree>& states, const std::string& title,
                      std::vector<std::string> paths, Page& page);

/// "bars.top.max_stress" gives "bars.top max stress".
std::string label_of(const std::string& path);

/// A column for each event, in the order of `order_by`, and a row for each of their values.
void add_events(const Tree& events, std::string_view order_by, Page& page);

/// A labelled mark for each event. Events at one point share a mark.
std::vector<Mark> marks_of(const Tree& events, std::string_view x, std::string_view y,
                           const Page& page);

/// A row for each child of `group`, and a column for each of `keys` that any child has.
Table table_of(const Tree& group, const std::string& title, const std::vector<std::string>& keys,
               Page& page);

/// "concrete crushing (regions.web)".
std::string cause_of(const Tree& state, Page& page);

}  // namespace mphi::report
