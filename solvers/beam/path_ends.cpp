// The peak of a member's path, and the ends that no limit strain marks.
#include <algorithm>

#include "mphi/solvers/beam/member_path.hpp"

namespace mphi {
namespace {

/// No material lasts to this strain, so a station that gets there is a hinge with no limit.
constexpr double kEndlessStrain = 1;

}  // namespace

std::size_t MemberPath::peak(bool& drops) const {
  std::size_t top = start;
  drops = false;
  for (std::size_t n = start; n < nodes.size() && !drops; ++n) {
    const Node& node = nodes[n];
    if (node.load() >= nodes[top].load()) top = n;
    // Among redundant supports a hinge can also soften by making the rest of the beam spring back.
    drops = node.gives_way && node.load() < -member_.beam.tolerance * nodes[top].load() &&
            (member_.statics.redundants.empty() || node.deflection > nodes[top].deflection);
  }
  return top;
}

/// A load that falls away while no hinge softens does so through the axial force alone.
void MemberPath::end_if_buckled() {
  bool drops = false;
  const std::size_t top = peak(drops);
  for (std::size_t n = top + 1; n < nodes.size() && n <= first_softening; ++n) {
    if (nodes[n].load() > kBuckledShare * nodes[top].load() * (1 + member_.beam.tolerance))
      continue;
    nodes.resize(n + 1);
    std::erase_if(events,
                  [&](const Event& event) { return event.node > n || event.name == "ultimate"; });
    events.push_back({"ultimate", n, nodes[n].leader});
    end = {Failure::buckling, "beam.compression"};
    stop = BeamStop::limit;
  }
}

/// Whether the leader turns on for ever with no limit in reach. If it has lost its moment on the
/// way, as plain concrete does, the beam broke under its greatest load.
bool MemberPath::ends_spent() {
  const std::size_t index = nodes.back().leader;
  const Station& leader = stations_[index];
  if (leader.size_of(leader.trial.plane) < kEndlessStrain) return false;
  const auto top = std::ranges::max_element(nodes, {}, &Member::State::load);
  end = LoadPath::End{};
  stop = BeamStop::endless_hinge;
  if (nodes.back().load() < top->load() / 2) {
    nodes.erase(top + 1, nodes.end());
    std::erase_if(events, [&](const Event& event) { return event.node >= nodes.size(); });
    end = {Failure::concrete_rupture, "regions"};
    stop = BeamStop::limit;
  }
  events.push_back({"ultimate", nodes.size() - 1, index});
  return true;
}

}  // namespace mphi
