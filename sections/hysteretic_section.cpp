#include "mphi/sections/hysteretic_section.hpp"

#include <algorithm>
#include <utility>

#include "mphi/materials/hysteresis.hpp"
#include "mphi/materials/invalid_parameter.hpp"
#include "mphi/sections/lanes/level_batch.hpp"

namespace mphi {

class HystereticSection::Fibres {
 public:
  Fibres() = default;
  Fibres(const Fibres&) = default;
  virtual ~Fibres() = default;

  [[nodiscard]] virtual std::unique_ptr<Fibres> clone() const = 0;
  virtual void add(const StrainPlane& plane, Resultants& sum) const = 0;
  virtual void add_level(const StrainPlane& plane, LevelResultants& sum) const = 0;
  virtual void commit(const StrainPlane& plane) = 0;
};

namespace {

using Fibres = HystereticSection::Fibres;

/// Fibres that are taken one at a time, and can each report a stress: steel, and the faces.
class SingleFibres : public Fibres {
 public:
  SingleFibres(FibreArrays places, std::vector<double> prestrain)
      : places_(std::move(places)), prestrain_(std::move(prestrain)) {
    prestrain_.resize(size());
  }

  [[nodiscard]] virtual double stress(std::size_t i, const StrainPlane& plane) const = 0;

  [[nodiscard]] std::size_t size() const { return places_.area.size(); }
  [[nodiscard]] Point place(std::size_t i) const { return {places_.x[i], places_.y[i]}; }
  [[nodiscard]] double area(std::size_t i) const { return places_.area[i]; }
  [[nodiscard]] double level_strain(std::size_t i, const StrainPlane& plane) const {
    return prestrain_[i] + plane.axial - plane.curvature * places_.y[i];
  }
  [[nodiscard]] double strain(std::size_t i, const StrainPlane& plane) const {
    return level_strain(i, plane) - plane.curvature_y * places_.x[i];
  }

 private:
  FibreArrays places_;
  std::vector<double> prestrain_;
};

const SingleFibres& singly(const std::unique_ptr<Fibres>& fibres) {
  return static_cast<const SingleFibres&>(*fibres);
}

/// A rule whose past is brought up to date only where the strain turns back. Between reversals a
/// fibre goes straight, which a trial covers in one step, so a commit need not work out its stress.
template <class Rule>
class ByReversals {
 public:
  struct History {
    typename Rule::History past;
    double turned_at = 0;  ///< `past` ends one step after this strain
    double strain = 0;
  };

  explicit ByReversals(const Rule& rule) : rule_(rule) {}

  [[nodiscard]] History virgin() const { return {rule_.virgin()}; }

  [[nodiscard]] Response trial(const History& history, double strain) const {
    if (!turns_back(history, strain)) return rule_.trial(history.past, strain);
    typename Rule::History past = history.past;
    rule_.commit(past, history.strain);
    return rule_.trial(past, strain);
  }

  void commit(History& history, double strain) const {
    if (turns_back(history, strain)) {
      rule_.commit(history.past, history.strain);
      rule_.commit(history.past, strain);
      history.turned_at = history.strain;
    }
    history.strain = strain;
  }

 private:
  static bool turns_back(const History& history, double strain) {
    return (strain - history.strain) * (history.strain - history.turned_at) <= 0;
  }

  Rule rule_;
};

/// The loops are inside, so that a rule is dispatched once for all of its fibres.
template <class Rule>
class FibresOf final : public SingleFibres {
 public:
  FibresOf(const Rule& rule, FibreArrays places, std::vector<double> prestrain)
      : SingleFibres(std::move(places), std::move(prestrain)),
        rule_(rule),
        histories_(size(), rule_.virgin()) {}

  [[nodiscard]] std::unique_ptr<Fibres> clone() const override {
    return std::make_unique<FibresOf>(*this);
  }

  void add(const StrainPlane& plane, Resultants& sum) const override {
    Resultants local = sum;
    for (std::size_t i = 0; i < histories_.size(); ++i) {
      const Response response = rule_.trial(histories_[i], strain(i, plane));
      if (response.stress == 0 && response.tangent == 0) continue;
      add_fibre(local, place(i), area(i) * response.stress,
                area(i) * response.tangent * lever_of(place(i)));
    }
    sum = local;
  }

  void add_level(const StrainPlane& plane, LevelResultants& sum) const override {
    LevelResultants local = sum;
    for (std::size_t i = 0; i < histories_.size(); ++i) {
      const Response response = rule_.trial(histories_[i], level_strain(i, plane));
      if (response.stress == 0 && response.tangent == 0) continue;
      add_layer(local, place(i).y, area(i) * response.stress, area(i) * response.tangent);
    }
    sum = local;
  }

  void commit(const StrainPlane& plane) override {
    const StrainPlane local = plane;
    for (std::size_t i = 0; i < histories_.size(); ++i) {
      rule_.commit(histories_[i], strain(i, local));
    }
  }

  [[nodiscard]] double stress(std::size_t i, const StrainPlane& plane) const override {
    return rule_.trial(histories_[i], strain(i, plane)).stress;
  }

 private:
  ByReversals<Rule> rule_;
  std::vector<typename ByReversals<Rule>::History> histories_;
};

/// The layers or cells of a concrete region, across the lanes of vectors.
class ConcreteFibres final : public Fibres {
 public:
  template <class Curve>
  ConcreteFibres(const KarsanJirsa<Curve>& rule, const Body::Part& part, const FibreArrays& places)
      : law_(part.region.law), offset_(part.own.offset) {
    HistoryBlock virgin{};
    virgin.slope.fill(rule.virgin().slope);
    virgin.ft.fill(rule.virgin().ft);
    blocks_ = {blocks_of(places), {}, rule.unloading()};
    blocks_.histories.assign(blocks_.places.size(), virgin);
  }

  [[nodiscard]] std::unique_ptr<Fibres> clone() const override {
    return std::make_unique<ConcreteFibres>(*this);
  }
  void add(const StrainPlane& plane, Resultants& sum) const override {
    kernels_.add(law_, blocks_, plane + offset_, sum);
  }
  void add_level(const StrainPlane& plane, LevelResultants& sum) const override {
    kernels_.add_level(law_, blocks_, plane + offset_, sum);
  }
  void commit(const StrainPlane& plane) override {
    kernels_.commit(law_, blocks_, plane + offset_);
  }

 private:
  FibreKernels kernels_ = instruction_sets().front().fibres;
  Law law_;
  StrainPlane offset_;
  FibreBlocks blocks_;
};

std::unique_ptr<Fibres> fibres_of(const Law& law, FibreArrays places,
                                  std::vector<double> prestrain) {
  const auto make = [&]<class Curve>(const Curve& curve) {
    std::unique_ptr<Fibres> fibres;
    if constexpr (Unloadable<Curve>) {
      const auto rule = unloading_rule(curve, law);
      fibres = std::make_unique<FibresOf<std::decay_t<decltype(rule)>>>(rule, std::move(places),
                                                                        std::move(prestrain));
    }
    return fibres;
  };
  return std::visit(make, law.curve());
}

std::unique_ptr<Fibres> fibres_of(const Body::Part& part, FibreArrays places) {
  std::vector<double> prestrain(places.area.size());
  for (std::size_t i = 0; i < prestrain.size(); ++i) {
    prestrain[i] = strain_at(part.own.offset, {places.x[i], places.y[i]});
  }
  return fibres_of(part.region.law, std::move(places), std::move(prestrain));
}

/// A steel region's rule has no form for the lanes.
std::unique_ptr<Fibres> region_fibres(const Body::Part& part, FibreArrays places) {
  const auto make = [&](const auto& curve) -> std::unique_ptr<Fibres> {
    const Law& law = part.region.law;
    if constexpr (requires { unloading_rule(curve, law).unloading(); }) {
      return std::make_unique<ConcreteFibres>(unloading_rule(curve, law), part, places);
    } else {
      return fibres_of(part, std::move(places));
    }
  };
  return std::visit(make, part.region.law.curve());
}

void require_rule(const Law& law, const std::string& key) {
  const auto has_rule = []<class Curve>(const Curve&) { return Unloadable<Curve>; };
  if (std::visit(has_rule, law.curve())) return;
  throw InvalidParameter(key + ".material",
                         std::string("its law, ") +
                             (law.features().ultimate_only ? "stress-block" : "points") +
                             ", has no unloading rule, which [cyclic] needs");
}

/// The points of a part that can be the farthest from the neutral axis.
FibreArrays face_points(const Extent& extent, bool tilts) {
  constexpr int kRimPoints = 720;
  std::vector<Point> points{farthest(extent, {0, 1}), farthest(extent, {0, -1})};
  if (tilts) {
    points = extent.vertices;
    for (const Disc& disc : extent.discs) {
      const std::vector<Point> rim = ring_of(disc.centre, 2 * disc.radius, kRimPoints, 0);
      points.insert(points.end(), rim.begin(), rim.end());
    }
  }
  FibreArrays places;
  for (const Point point : points) append(places, point, 0);
  return places;
}

}  // namespace

void require_unloading_rules(const Section& section) {
  for (const Body::Part& part : section.body().parts()) {
    require_rule(part.region.law, "regions." + part.region.name);
  }
  for (const SteelGroup& group : section.steel()) {
    require_rule(group.law, key_of(group));
    if (!group.bonded) {
      throw InvalidParameter(key_of(group) + ".bonded",
                             "[cyclic] cannot take an unbonded tendon, whose stress depends on "
                             "the whole member");
    }
  }
}

HystereticSection::HystereticSection(const Section& section, int layers, bool tilts) {
  require_unloading_rules(section);
  require(layers >= 2, "cyclic.layers", "must be at least 2");
  auto fibre = section.fibres().begin();
  for (const SteelGroup& group : section.steel()) {
    FibreArrays places;
    std::vector<double> prestrain;
    for (; fibre != section.fibres().end() && fibre->group == &group; ++fibre) {
      require(!fibre->held_stress, "tendons", "must be bonded first: see bond_tendons");
      append(places, fibre->at, fibre->area);
      prestrain.push_back(fibre->prestrain);
    }
    sets_.push_back(fibres_of(group.law, std::move(places), std::move(prestrain)));
  }
  const GrossProperties& gross = section.body().gross();
  const LayerGrid grid{gross.lower_left - gross.centroid, gross.upper_right - gross.centroid,
                       layers};
  for (const Body::Part& part : section.body().parts()) {
    const Law& law = part.region.law;
    FibreArrays places = fixed_fibres(part.net, grid, tilts);
    for (const SteelFibre& steel : section.fibres()) {
      if (steel.displaced == &law) append(places, steel.at, -steel.area);
    }
    sets_.push_back(region_fibres(part, std::move(places)));
    faces_.push_back(fibres_of(part, face_points(part.extent, tilts)));
  }
}

HystereticSection::HystereticSection(const HystereticSection& other)
    : committed_(other.committed_) {
  for (const auto& set : other.sets_) sets_.push_back(set->clone());
  for (const auto& face : other.faces_) faces_.push_back(face->clone());
}

HystereticSection::~HystereticSection() = default;

Resultants HystereticSection::trial(const StrainPlane& plane) const {
  Resultants sum;
  for (const auto& set : sets_) set->add(plane, sum);
  return sum;
}

LevelResultants HystereticSection::trial_level(const StrainPlane& plane) const {
  LevelResultants sum;
  for (const auto& set : sets_) set->add_level(plane, sum);
  return sum;
}

void HystereticSection::commit(const StrainPlane& plane) {
  for (const auto& set : sets_) set->commit(plane);
  for (const auto& face : faces_) face->commit(plane);
  committed_ = plane;
}

double HystereticSection::face_stress(Point direction) const {
  const SingleFibres* outermost = &singly(faces_.front());
  std::size_t index = 0;
  double reach = -kInfinity;
  for (const auto& set : faces_) {
    const SingleFibres& face = singly(set);
    for (std::size_t i = 0; i < face.size(); ++i) {
      if (dot(face.place(i), direction) <= reach) continue;
      reach = dot(face.place(i), direction);
      outermost = &face;
      index = i;
    }
  }
  return outermost->stress(index, committed_);
}

double HystereticSection::steel_stress(std::size_t index) const {
  auto set = sets_.begin();
  for (; index >= singly(*set).size(); ++set) index -= singly(*set).size();
  return singly(*set).stress(index, committed_);
}

}  // namespace mphi
