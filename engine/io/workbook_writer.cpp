// The parts of an .xlsx file, by ECMA-376: sheets with inline texts, and scatter charts.

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <set>

#include "mphi/engine/errors.hpp"
#include "mphi/engine/io/data_sheets.hpp"
#include "mphi/engine/io/text.hpp"
#include "mphi/engine/io/workbook.hpp"
#include "mphi/engine/io/xml.hpp"

namespace mphi {
namespace {

constexpr std::string_view kSchemas = "http://schemas.openxmlformats.org";

// The second style is the header's: bold and wrapped.
constexpr std::string_view kCellStyles =
    R"(<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>)"
    R"(<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>)"
    R"(<fills count="2"><fill><patternFill patternType="none"/></fill>)"
    R"(<fill><patternFill patternType="gray125"/></fill></fills>)"
    R"(<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>)"
    R"(<cellXfs count="2"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1" applyAlignment="1">)"
    R"(<alignment vertical="top" wrapText="1"/></xf></cellXfs>)"
    R"(<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>)";

/// The start of a text, with at most so many of the UTF-16 units that Excel counts.
std::string_view first_units(std::string_view text, std::size_t most) {
  std::size_t bytes = 0;
  for (std::size_t units = 0; bytes < text.size();) {
    const Character next = first_character(text.substr(bytes));
    units += next.code > 0xFFFF ? 2 : 1;
    if (units > most) break;
    bytes += next.bytes;
  }
  return text.substr(0, bytes);
}

/// Excel reads _x0041_ as an escape, unless its first underscore is escaped too.
std::string cell_text(std::string_view text) {
  constexpr std::size_t kLongestCell = 32767;
  std::string xml = escaped(first_units(text, kLongestCell));
  for (std::size_t at = xml.find("_x"); at != std::string::npos; at = xml.find("_x", at + 1)) {
    if (at + 6 >= xml.size() || xml[at + 6] != '_') continue;
    xml.insert(at + 1, "x005F_");
    at += 6;
  }
  return xml;
}

/// Names that Excel takes: short, unique in any letter case, and without its own signs.
std::vector<std::string> tab_names(std::span<const DataSheet> sheets) {
  constexpr std::size_t kLongestName = 31;
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const DataSheet& sheet : sheets) {
    std::string clean = one_line(sheet.name);
    std::ranges::replace_if(
        clean, [](char c) { return std::string_view("[]:*?/\\'").find(c) != std::string::npos; },
        '_');
    std::string name(first_units(clean, kLongestName));
    for (int i = 2; !taken.insert(folded(name)).second; ++i) {
      name = fmt::format("{} ({})", first_units(clean, kLongestName - 7), i);
    }
    names.push_back(name);
  }
  return names;
}

std::string cells_xml(const DataSheet& sheet) {
  constexpr std::size_t kMostRows = (1 << 20) - 1;
  constexpr std::size_t kMostColumns = 1 << 14;
  if (sheet.rows() > kMostRows || sheet.columns.size() > kMostColumns) {
    throw InputError(Problem{.cause = sheet.name + " is too large for a workbook; write CSV"});
  }
  std::string xml;
  for (std::size_t line = 0, rows = sheet.rows(); line <= rows; ++line) {
    xml += fmt::format(R"(<row r="{}">)", line + 1);
    int place = 0;
    for (const DataColumn& column : sheet.columns) {
      const std::string cell = cell_name(static_cast<int>(line + 1), ++place);
      const auto add_text = [&](std::string_view text) {
        xml += fmt::format(
            R"(<c r="{}" s="{}" t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>)", cell,
            line == 0 ? 1 : 0, cell_text(text));
      };
      if (line == 0) {
        add_text(column.header);
      } else if (line <= column.numbers.size() && std::isfinite(column.numbers[line - 1])) {
        xml += fmt::format(R"(<c r="{}"><v>{}</v></c>)", cell, column.numbers[line - 1] + 0.0);
      } else if (line <= column.texts.size() && !column.texts[line - 1].empty()) {
        add_text(column.texts[line - 1]);
      }
    }
    xml += "</row>";
  }
  return xml;
}

std::string widths_xml(const DataSheet& sheet) {
  std::string xml;
  int place = 0;
  for (const DataColumn& column : sheet.columns) {
    std::size_t width = std::min<std::size_t>(display_width(column.header), 24);
    for (const std::string& text : column.texts) width = std::max(width, display_width(text));
    xml += fmt::format(R"(<col min="{0}" max="{0}" width="{1}" customWidth="1"/>)", ++place,
                       std::clamp<std::size_t>(width + 2, 13, 44));
  }
  return "<cols>" + xml + "</cols>";
}

std::string title_xml(std::string_view text, int size) {
  return fmt::format(R"(<c:title><c:tx><c:rich><a:bodyPr/><a:p><a:r><a:rPr sz="{}00" b="0"/>)"
                     R"(<a:t>{}</a:t></a:r></a:p></c:rich></c:tx><c:overlay val="0"/></c:title>)",
                     size, escaped(text));
}

std::string axis_xml(int id, int other, char side, std::string_view title) {
  return fmt::format(
      R"(<c:valAx><c:axId val="{}"/><c:scaling><c:orientation val="minMax"/></c:scaling>)"
      R"(<c:delete val="0"/><c:axPos val="{}"/><c:majorGridlines><c:spPr><a:ln><a:solidFill>)"
      R"(<a:srgbClr val="E2E2E2"/></a:solidFill></a:ln></c:spPr></c:majorGridlines>{})"
      R"(<c:numFmt formatCode="General" sourceLinked="0"/><c:majorTickMark val="out"/>)"
      R"(<c:minorTickMark val="none"/><c:tickLblPos val="low"/><c:crossAx val="{}"/>)"
      R"(<c:crosses val="autoZero"/><c:crossBetween val="midCat"/></c:valAx>)",
      id, side, title_xml(title, 10), other);
}

class WorkbookWriter {
 public:
  explicit WorkbookWriter(std::span<const DataSheet> sheets)
      : sheets_(sheets), names_(tab_names(sheets)) {}

  std::string bytes() {
    const std::string book = "xl/workbook.xml";
    relate("", "officeDocument", book);
    std::string tabs;
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      tabs += fmt::format(R"(<sheet name="{}" sheetId="{}" r:id="{}"/>)", escaped(names_[i]), i + 1,
                          relate(book, "worksheet", add_sheet(i)));
    }
    add(book, "spreadsheetml.sheet.main", "workbook",
        "<bookViews><workbookView/></bookViews><sheets>" + tabs + "</sheets>");
    relate(book, "styles", add("xl/styles.xml", "spreadsheetml.styles", "styleSheet", kCellStyles));
    for (const auto& [part, list] : relations_) {
      const std::size_t name = part.rfind('/') + 1;
      add_document(
          fmt::format("{}_rels/{}.rels", part.substr(0, name), part.substr(name)), "Relationships",
          fmt::format(R"(xmlns="{}/package/2006/relationships")", kSchemas), listed(list, {}, ""));
    }
    add_document("[Content_Types].xml", "Types",
                 fmt::format(R"(xmlns="{}/package/2006/content-types")", kSchemas),
                 R"(<Default Extension="rels" )"
                 R"(ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
                 R"(<Default Extension="xml" ContentType="application/xml"/>)" +
                     types_);
    std::ranges::reverse(entries_);  // programs that sniff a file look at its first entry
    return zipped(entries_);
  }

 private:
  void add_document(const std::string& part, std::string_view root, std::string_view spaces,
                    std::string_view content) {
    entries_.emplace_back(
        part, fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n"
                          "<{0} {1}>{2}</{0}>",
                          root, spaces, content));
  }

  /// Returns `part`.
  std::string add(std::string part, std::string_view type, std::string_view root,
                  std::string_view content) {
    types_ += fmt::format(R"(<Override PartName="/{}" )"
                          R"(ContentType="application/vnd.openxmlformats-officedocument.{}+xml"/>)",
                          part, type);
    const auto spaces = type.starts_with("drawing")
                            ? fmt::format(R"(xmlns:a="{0}/drawingml/2006/main" )"
                                          R"(xmlns:c="{0}/drawingml/2006/chart" )"
                                          R"(xmlns:xdr="{0}/drawingml/2006/spreadsheetDrawing")",
                                          kSchemas)
                            : fmt::format(R"(xmlns="{}/spreadsheetml/2006/main")", kSchemas);
    add_document(
        part, root,
        fmt::format(R"({} xmlns:r="{}/officeDocument/2006/relationships")", spaces, kSchemas),
        content);
    return part;
  }

  /// Returns the id by which `part` knows `target`.
  std::string relate(const std::string& part, std::string_view kind, const std::string& target) {
    std::vector<std::string>& list = relations_[part];
    std::string id = fmt::format("rId{}", list.size() + 1);
    // Each part is in xl/, or one folder below it.
    const std::string relative = part.empty()                         ? target
                                 : std::ranges::count(part, '/') == 1 ? target.substr(3)
                                                                      : ".." + target.substr(2);
    list.push_back(fmt::format(
        R"(<Relationship Id="{}" Type="{}/officeDocument/2006/relationships/{}" Target="{}"/>)", id,
        kSchemas, kind, relative));
    return id;
  }

  std::string add_sheet(std::size_t index) {
    const DataSheet& sheet = sheets_[index];
    const std::string part = fmt::format("xl/worksheets/sheet{}.xml", index + 1);
    std::string xml = R"(<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" )"
                      R"(topLeftCell="A2" activePane="bottomLeft" state="frozen"/>)"
                      "</sheetView></sheetViews>" +
                      widths_xml(sheet) + "<sheetData>" + cells_xml(sheet) + "</sheetData>";
    if (!sheet.charts.empty()) {
      xml += fmt::format(R"(<drawing r:id="{}"/>)", relate(part, "drawing", add_drawing(index)));
    }
    return add(part, "spreadsheetml.worksheet", "worksheet", xml);
  }

  /// The charts stand one below another, beside the columns. On a wide sheet they would be out of
  /// sight there, so they cover some.
  std::string add_drawing(std::size_t index) {
    constexpr std::size_t kColumnsInSight = 12;
    constexpr int kRowsOfChart = 21;
    const DataSheet& sheet = sheets_[index];
    const std::string part = fmt::format("xl/drawings/drawing{}.xml", index + 1);
    std::string xml;
    int count = 0;
    for (const Chart& chart : sheet.charts) {
      xml += fmt::format(
          R"(<xdr:oneCellAnchor><xdr:from><xdr:col>{0}</xdr:col><xdr:colOff>0</xdr:colOff>)"
          R"(<xdr:row>{1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from>)"
          R"(<xdr:ext cx="5760000" cy="3780000"/><xdr:graphicFrame><xdr:nvGraphicFramePr>)"
          R"(<xdr:cNvPr id="{2}" name="Chart {2}"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>)"
          R"(<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic>)"
          R"(<a:graphicData uri="{3}/drawingml/2006/chart"><c:chart r:id="{4}"/></a:graphicData>)"
          R"(</a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:oneCellAnchor>)",
          sheet.columns.size() < kColumnsInSight ? sheet.columns.size() + 1 : kColumnsInSight / 2,
          2 + kRowsOfChart * count, count + 2, kSchemas, relate(part, "chart", add_chart(chart)));
      ++count;
    }
    return add(part, "drawing", "xdr:wsDr", xml);
  }

  /// With the values themselves, for viewers that calculate nothing.
  [[nodiscard]] std::string range_xml(const ChartSeries& series, std::size_t column) const {
    const std::vector<double>& numbers = sheets_[series.sheet].columns[column].numbers;
    std::string points;
    for (std::size_t i = 0; i < series.count; ++i) {
      const double value = numbers[series.first + i];
      if (std::isfinite(value))
        points += fmt::format(R"(<c:pt idx="{}"><c:v>{}</c:v></c:pt>)", i, value);
    }
    std::string letters = cell_name(1, static_cast<int>(column + 1));
    letters.pop_back();
    return fmt::format(R"(<c:numRef><c:f>'{0}'!${1}${2}:${1}${3}</c:f><c:numCache>)"
                       R"(<c:ptCount val="{4}"/>{5}</c:numCache></c:numRef>)",
                       escaped(names_[series.sheet]), letters, series.first + 2,
                       series.first + series.count + 1, series.count, points);
  }

  [[nodiscard]] std::string series_xml(const ChartSeries& series, std::size_t index) const {
    constexpr std::array kColours{"0B5EA8", "C75000", "2E7D32", "7B3FA0", "1A1A1A", "B3261E"};
    constexpr std::array kSymbols{"circle", "square", "triangle", "diamond", "x"};
    const std::string fill = fmt::format(R"(<a:solidFill><a:srgbClr val="{}"/></a:solidFill>)",
                                         kColours.at(index % kColours.size()));
    return fmt::format(
        R"(<c:ser><c:idx val="{0}"/><c:order val="{0}"/><c:tx><c:v>{1}</c:v></c:tx>)"
        R"(<c:spPr><a:ln w="19050">{2}</a:ln></c:spPr><c:marker><c:symbol val="{3}"/>)"
        R"(<c:size val="6"/><c:spPr>{4}</c:spPr></c:marker><c:xVal>{5}</c:xVal><c:yVal>{6}</c:yVal>)"
        R"(<c:smooth val="0"/></c:ser>)",
        index, escaped(series.name), series.is_line ? fill : "<a:noFill/>",
        series.is_line ? "none" : kSymbols.at(index % kSymbols.size()), fill,
        range_xml(series, series.x), range_xml(series, series.y));
  }

  std::string add_chart(const Chart& chart) {
    constexpr std::size_t kMostSeries = 255;  // Excel's limit
    std::string series;
    for (std::size_t i = 0; i < std::min(chart.series.size(), kMostSeries); ++i) {
      series += series_xml(chart.series[i], i);
    }
    const char* const legend = R"(<c:legend><c:legendPos val="b"/><c:overlay val="0"/></c:legend>)";
    return add(
        fmt::format("xl/charts/chart{}.xml", ++charts_), "drawingml.chart", "c:chartSpace",
        fmt::format(R"(<c:roundedCorners val="0"/><c:chart>{}<c:plotArea><c:scatterChart>)"
                    R"(<c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>{})"
                    R"(<c:axId val="1"/><c:axId val="2"/></c:scatterChart>{}{}</c:plotArea>{})"
                    R"(<c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/></c:chart><c:spPr>)"
                    R"(<a:solidFill><a:srgbClr val="FFFFFF"/></a:solidFill></c:spPr>)",
                    title_xml(chart.title, 12), series, axis_xml(1, 2, 'b', chart.x_title),
                    axis_xml(2, 1, 'l', chart.y_title), chart.series.size() > 1 ? legend : ""));
  }

  std::span<const DataSheet> sheets_;
  std::vector<std::string> names_;
  std::vector<std::pair<std::string, std::string>> entries_;
  std::map<std::string, std::vector<std::string>> relations_;
  std::string types_;
  int charts_ = 0;
};

}  // namespace

std::string workbook_bytes(std::span<const DataSheet> sheets) {
  return WorkbookWriter(sheets).bytes();
}

}  // namespace mphi
