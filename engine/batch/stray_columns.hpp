#pragma once

#include <span>

#include "mphi/engine/batch/cases.hpp"

// A laboratory's table has columns of its own, such as "Remarks". They are carried as notes.

namespace mphi {

/// Whether a header from split_header is no key, and does not look like an attempt at one.
bool is_stray(const Header& header);

/// The header as a note, under a name that no result and none of the `earlier` headers has.
Header as_note(const Header& header, std::span<const Header> earlier);

}  // namespace mphi
