#pragma once

#include "mphi/engine/analyses/results.hpp"
#include "mphi/engine/model/model.hpp"

namespace mphi {

/// Which of the results that a model asks for are wanted.
struct Request {
  bool beam = true;
  bool beam_rules = true;
  bool curve = true;
  bool bilinear = true;
  bool ultimate = true;
  bool state = true;
  bool interaction = true;
  bool contour = true;
  bool load_cases = true;
  bool cyclic = true;
  bool shear = true;
};

/// Runs the analyses that are wanted, and those that they need. Throws as `run` does.
Results analyse(const Model& model, const Request& request = {});

}  // namespace mphi
