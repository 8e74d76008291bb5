#include <fmt/format.h>

#include <array>
#include <utility>

#include "mphi/engine/model/readers.hpp"

namespace mphi {
namespace {

using namespace declare;

/// Makes the shape, once its sizes are known to have been read without a mistake.
using Maker = std::function<Shape()>;

constexpr Keys kRectangleKeys = {positive("b", kWidth, "Width"), positive("h", kHeight, "Height")};
constexpr Keys kTeeKeys = {
    group(kRectangleKeys),
    positive("bw", {kLength, 3, 6e4}, "Width of the web, or of each web of a box"),
    positive("tf", kDepth, "Thickness of the top flange"),
    magnitude("haunch", kDepth, "Depth over which the flange tapers into the web").optional(0),
};
constexpr Keys kBoxKeys = {
    group(kTeeKeys),
    number("tf_bottom", kDepth, "Thickness of the bottom flange; by default tf").assumed(),
    magnitude("haunch_bottom", kDepth, "The bottom flange's haunch; by default the top's")
        .optional(),
};
constexpr Keys kIKeys = {
    group(kBoxKeys),
    number("b_bottom", kLength, "Width of the bottom flange; by default b").assumed(),
};
constexpr Keys kCircleKeys = {positive("diameter", kDiameter, "Outer diameter")};
constexpr Keys kRingKeys = {group(kCircleKeys), positive("inner_diameter", kDepth, "Of the hole")};
constexpr Keys kPolygonKeys = {
    pair("outline", {kLength, 15, kAnySize}, "The vertices [x, y], in either winding").as(list),
};
constexpr Keys kRoundHoleKeys = {pair("center", kLength, "[x, y], before any offset"),
                                 positive("diameter", kDiameter, "Of the hole")};

Maker read_rectangle(Fields& fields) {
  const double width = fields.number("b");
  return std::bind_front(rectangle, width, fields.number("h"));
}

FlangedSizes tee_sizes(Fields& fields) {
  const double width = fields.number("b");
  return {.height = fields.number("h"),
          .web = fields.number("bw"),
          .top = {width, fields.number("tf"), fields.number("haunch")}};
}

FlangedSizes two_flange_sizes(Fields& fields, bool same_width) {
  FlangedSizes sizes = tee_sizes(fields);
  const Flange& top = sizes.top;
  sizes.bottom = {same_width ? top.width : fields.number("b_bottom", top.width),
                  fields.number("tf_bottom", top.thickness),
                  fields.number("haunch_bottom", top.haunch)};
  return sizes;
}

Maker read_ring(Fields& fields) {
  const double outer = fields.number("diameter");
  return std::bind_front(ring, outer, fields.number("inner_diameter"));
}

Maker read_polygon(Fields& fields) {
  return [outline = fields.pairs("outline")] { return polygon(outline); };
}

struct ShapeKind {
  std::string_view name;
  const Keys* keys;
  Maker (*read)(Fields&);
};

constexpr std::array kShapes = std::to_array<ShapeKind>({
    {"rectangle", &kRectangleKeys, read_rectangle},
    {"T", &kTeeKeys,
     [](Fields& fields) -> Maker { return std::bind_front(flanged, tee_sizes(fields)); }},
    {"I", &kIKeys,
     [](Fields& fields) -> Maker {
       return std::bind_front(flanged, two_flange_sizes(fields, false));
     }},
    {"box", &kBoxKeys,
     [](Fields& fields) -> Maker { return std::bind_front(box, two_flange_sizes(fields, true)); }},
    {"circle", &kCircleKeys,
     [](Fields& fields) -> Maker { return std::bind_front(circle, fields.number("diameter")); }},
    {"ring", &kRingKeys, read_ring},
    {"polygon", &kPolygonKeys, read_polygon},
});

}  // namespace

constexpr Keys kShapeKeys = {
    choice<kShapes>("shape", "Named shapes stand on y = 0, centred on x = 0").that(Key::kSetsKind),
    pair("holes", kLength, "For each, its vertices, or its center and diameter")
        .as(list_of_lists)
        .optional()
        .with(&Key::keys, &kRoundHoleKeys),
    pair("offset", kLength, "Moves the shape by [x, y]").optional(),
};

std::optional<Shape> read_shape(Fields& fields) {
  const std::optional<std::size_t> kind = fields.choice("shape");
  if (!kind) return std::nullopt;
  const Maker make = kShapes.at(*kind).read(fields);
  std::vector<Disc> round_holes;
  const std::vector<Loop> holes = fields.pair_lists("holes", [&](Fields& hole) {
    const Point centre = hole.pair("center");
    round_holes.push_back({centre, hole.number("diameter") / 2});
  });
  if (holes.size() + round_holes.size() > kMostHoles) {
    fields.refuse("holes", fmt::format("has more than {}, which is the limit", kMostHoles));
  }
  const Point offset = fields.pair("offset");
  std::optional<Shape> shape;
  fields.build([&] { shape = moved(with_holes(make(), holes, round_holes), offset); });
  return shape;
}

}  // namespace mphi
