#pragma once

#include <cstddef>

// The most that a model may hold. Each is far above real use, and keeps a slip of the keyboard from
// taking all the memory.

namespace mphi {

inline constexpr std::size_t kMostModelBytes = 8U << 20U;
inline constexpr int kMostNesting = 32;
inline constexpr std::size_t kMostKeys = 50000;  ///< in a file, each part of a dotted key counted
inline constexpr std::size_t kMostValues = 1000000;  ///< in all of a file's lists
inline constexpr std::size_t kMostNameBytes = 256;
inline constexpr std::size_t kMostTables = 2000;  ///< of materials, bars, tendons, stages or loads
inline constexpr std::size_t kMostRegions = 500;  ///< each is tested for overlap with each other
inline constexpr int kMostListItems = 100000;     ///< vertices, positions or values in one list
inline constexpr std::size_t kMostVertices = 100000;  ///< in a section, holes included
inline constexpr std::size_t kMostHoles = 1000;       ///< in a region
inline constexpr int kMostBars = 100000;              ///< in a section, tendons included
inline constexpr int kMostLayers = 20000;
inline constexpr int kMostPoints = 100000;
inline constexpr int kMostBeamPoints = 10000;
inline constexpr std::size_t kMostSpans = 50;
inline constexpr std::size_t kMostProbes = 100;
/// A beam's points times its probes times the groups of steel and one.
inline constexpr std::size_t kMostProbePoints = 2000000;
/// A curve's points times the groups of steel, each of which has a stress and a strain at each.
inline constexpr std::size_t kMostSteelPoints = 10000000;
/// Mistakes reported from one file.
inline constexpr std::size_t kMostProblems = 100;

}  // namespace mphi
