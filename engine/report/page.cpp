#include "mphi/engine/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mphi/engine/io/text.hpp"

namespace mphi::report {
namespace {

constexpr std::string_view kDash = "–";

// "&" stands for the report's own element. The page size has a name, so a host keeps its own.
constexpr std::string_view kStyle = R"(
&{box-sizing:content-box;max-width:720px;margin:0 auto;padding:20px;background:#fff;color:#1a1a1a;
 font:13px/1.45 Helvetica,Arial,"Hiragino Sans","Yu Gothic",sans-serif;overflow-wrap:anywhere}
& h1,& h2,& h3{color:inherit;font-weight:700;line-height:1.25;break-after:avoid}
& h1{font-size:22px;margin:0 0 2px}
& h2{font-size:16px;margin:22px 0 8px;padding-bottom:3px;border-bottom:1.5px solid #1a1a1a}
& h3{font-size:13px;margin:14px 0 4px}
& p,& ul{margin:6px 0}
& h2+p,& h3+p{break-after:avoid}
& ul{padding-left:20px}
& .mphi-note,& figcaption{font-size:11.5px;color:#555}
& .mphi-alert,& .mphi-finding{margin:10px 0;padding:6px 12px;border:1px solid #1a1a1a;
 border-left-width:6px}
& .mphi-alert{border:2px solid #b3261e;border-left-width:10px;background:#fdf0ee}
& .mphi-alert strong{display:block;break-after:avoid;color:#b3261e;font-size:15px}
& p.mphi-alert,& .mphi-finding{font-weight:700}
& .mphi-table{overflow-x:auto;margin:8px 0}
& .mphi-short,& tr,& li,& p,& figure{break-inside:avoid}
& table{width:100%;margin:0;border-collapse:collapse;table-layout:auto;font-size:12px;color:inherit}
& table tr{background:none}
& table th,& table td{padding:2px 6px;border-bottom:1px solid #ddd;text-align:right;
 vertical-align:top;font-variant-numeric:tabular-nums;overflow-wrap:normal}
& table thead th{border-bottom:1px solid #1a1a1a;vertical-align:bottom}
& th small{display:block;font-size:11px;font-weight:400;color:#555}
& table .mphi-text{text-align:left}
& .mphi-word{white-space:nowrap}
& .mphi-values th{width:22%;overflow-wrap:anywhere}
& .mphi-values td{overflow-wrap:anywhere}
& .mphi-values span{display:inline-block;margin-right:16px}
& .mphi-values i{font-style:normal;color:#555}
& .mphi-block{display:flex;margin:8px 0;border:1.5px solid #1a1a1a}
& .mphi-block div{flex:1;min-height:38px;padding:2px 6px;border-left:1px solid #1a1a1a}
& .mphi-block div:first-child{flex:2;border:0}
& .mphi-block small{display:block;color:#555}
& table .mphi-step td{text-align:left;overflow-wrap:anywhere}
& table .mphi-step td:first-child{width:4.5em;text-align:right;font-weight:700}
& table .mphi-step td:last-child{width:10em;text-align:right}
& .mphi-step span{display:block}
& .mphi-step span+span{color:#555}
& .mphi-figures{display:flex;flex-wrap:wrap;justify-content:center;gap:4px 10px;margin:8px 0}
& figure{margin:0;max-width:100%}
& figcaption{width:0;min-width:100%;text-align:center}
& svg{display:block;max-width:100%;height:auto}
& pre{margin:0;font:11px/1.35 Menlo,Consolas,monospace;white-space:pre-wrap;color:inherit;
 background:none}
@page mphi{size:A4;margin:14mm 10mm 16mm;
 @bottom-right{content:counter(page) " / " counter(pages);font:9pt Helvetica,Arial,sans-serif}}
@media print{body>&{page:mphi;padding:0;print-color-adjust:exact}
 & .mphi-table{overflow:visible}
 & .mphi-figures{display:block;text-align:center}
 & figure{display:inline-block;vertical-align:top;margin:0 2px 4px}}
)";

std::string list_html(const std::vector<std::string>& items) {
  std::string html = "<ul>";
  for (const std::string& item : items) html += "<li>" + escaped(item) + "</li>";
  return html + "</ul>";
}

std::string table_html(const std::string& content, std::string_view style) {
  return fmt::format("<div class=\"mphi-table {}\"><table>{}</table></div>\n", style, content);
}

/// A dotted path that may break after its dots.
std::string path_html(std::string_view path) {
  std::string html;
  for (const char letter : escaped(path)) html += letter == '.' ? ".<wbr/>" : std::string{letter};
  return html;
}

std::string input_number(double value) {
  const bool is_plain = std::abs(value) >= 1e7 && std::abs(value) < 1e12;
  return is_plain ? fmt::format("{:.0f}", value) : fmt::format("{:.7g}", value);
}

}  // namespace

bool is_set(const Tree& inputs, std::string_view path) {
  return inputs.find(path) != nullptr && inputs.text(path) == "true";
}

Page::Page(std::string_view title, std::string_view subtitle, DisplayUnits units, Scale scale)
    : title_(title), units_(std::move(units)), scale_(scale) {
  element("h1", "", title);
  if (!subtitle.empty()) note(subtitle);
}

void Page::element(std::string_view name, std::string_view style, std::string_view text) {
  body_ += fmt::format("<{0}{1}>{2}</{0}>\n", name,
                       style.empty() ? "" : fmt::format(" class=\"{}\"", style), escaped(text));
}

void Page::chapter(std::string_view title) {
  element("h2", "", fmt::format("{}. {}", ++chapters_, title));
}

void Page::heading(std::string_view title) { element("h3", "", title); }
void Page::paragraph(std::string_view text) { element("p", "", text); }
void Page::note(std::string_view text) { element("p", "mphi-note", text); }
void Page::listing(std::string_view text) { element("pre", "", text); }
void Page::list(const std::vector<std::string>& items) { body_ += list_html(items) + "\n"; }

void Page::alert(std::string_view title, const std::vector<std::string>& items) {
  if (items.empty()) return;
  body_ += fmt::format("<div class=\"mphi-alert\" role=\"alert\"><strong>{}</strong>{}</div>\n",
                       escaped(title), list_html(items));
}

void Page::finding(std::string_view text, bool is_adverse) {
  element("p", is_adverse ? "mphi-alert" : "mphi-finding", text);
}

void Page::table(const Table& table) {
  constexpr std::size_t kMostRowsKeptTogether = 15;
  constexpr std::size_t kLongestWord = 18;  // a cell that is no longer stays on one line
  if (table.rows.empty()) return;
  const auto style = [&](std::size_t column, bool is_word = false) {
    return fmt::format(" class=\"{}{}\"", column < table.text_columns ? "mphi-text" : "mphi-figure",
                       is_word ? " mphi-word" : "");
  };
  std::string html = "<thead><tr>";
  for (std::size_t i = 0; i < table.titles.size(); ++i) {
    html += fmt::format("<th{}>{}", style(i), escaped(table.titles[i]));
    if (!table.units.empty()) {
      const bool has_unit = i < table.units.size() && !table.units[i].empty();
      html += "<small>" + (has_unit ? escaped(table.units[i]) : "&#160;") + "</small>";
    }
    html += "</th>";
  }
  html += "</tr></thead><tbody>\n";
  for (const auto& row : table.rows) {
    html += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      html +=
          fmt::format("<td{}>{}</td>", style(i, row[i].size() <= kLongestWord), escaped(row[i]));
    }
    html += "</tr>\n";
  }
  body_ +=
      table_html(html + "</tbody>", table.rows.size() <= kMostRowsKeptTogether ? "mphi-short" : "");
}

void Page::title_block(const std::vector<std::pair<std::string, std::string>>& cells) {
  body_ += "<div class=\"mphi-block\">";
  for (const auto& [label, text] : cells)
    body_ += fmt::format("<div><small>{}</small>{}</div>", escaped(label), escaped(text));
  body_ += "</div>\n";
}

void Page::steps(const TextRows& rows) {
  std::string html;
  for (const auto& row : rows) {
    html += fmt::format(
        "<tr class=\"mphi-step\"><td>{}</td><td><span>= {}</span><span>= {}</span></td>"
        "<td><span>= {}</span>{}</td></tr>\n",
        escaped(row[0]), escaped(row[1]), escaped(row[2]), escaped(row[3]),
        row.size() > 4 ? "<span>" + escaped(row[4]) + "</span>" : "");
  }
  if (!rows.empty()) body_ += table_html(html, "");
}

void Page::figures(const std::vector<Figure>& figures) {
  body_ += "<div class=\"mphi-figures\">";
  for (const Figure& figure : figures) {
    body_ += fmt::format("<figure>{}<figcaption>{}</figcaption></figure>", figure.svg,
                         escaped(figure.caption));
  }
  body_ += "</div>\n";
}

std::string Page::leaf_text(const Tree& leaf, bool is_input) const {
  constexpr std::size_t kMostListed = 12;
  const Tree::Value& value = leaf.value();
  if (const auto* word = std::get_if<std::string>(&value)) return *word;
  if (const auto* count = std::get_if<long long>(&value)) return std::to_string(*count);
  if (const auto* words = std::get_if<std::vector<std::string>>(&value)) return listed(*words);
  std::string text;
  const auto* matrix = std::get_if<Matrix>(&value);
  const auto* single = std::get_if<double>(&value);
  const std::vector<double> numbers = matrix != nullptr   ? matrix->values
                                      : single != nullptr ? std::vector{*single}
                                                          : leaf.numbers("");
  if (!is_input && numbers.size() > kMostListed) {
    return fmt::format("{} values, in the results file", numbers.size());
  }
  const DisplayUnit display = unit(leaf.dimension());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    text += i == 0 ? "" : ", ";
    if (matrix != nullptr && i % matrix->columns == 0) text += "(";
    text +=
        is_input ? input_number(numbers[i] / display.scale) : number(numbers[i], leaf.dimension());
    if (matrix != nullptr && (i + 1) % matrix->columns == 0) text += ")";
  }
  return display.symbol.empty() || text.empty() || text == kDash ? text
                                                                 : text + " " + display.symbol;
}

std::string Page::rows_of(const Tree& tree, const std::string& path, Defaults defaults) const {
  std::string own;
  std::string below;
  for (const Tree::Entry& entry : tree.children()) {
    if (taken_.contains(&entry.tree)) continue;
    const std::string key = path.empty() ? entry.name : path + "." + entry.name;
    if (std::holds_alternative<Tree::Group>(entry.tree.value())) {
      below += rows_of(entry.tree, key, defaults);
      continue;
    }
    const std::string text = leaf_text(entry.tree, defaults != nullptr);
    if (text.empty()) continue;
    const bool is_default =
        defaults != nullptr && std::ranges::find(*defaults, key) != defaults->end();
    own += fmt::format("<span><i>{} =</i> {}{}</span> ", escaped(entry.name), escaped(text),
                       is_default ? "<b>†</b>" : "");
  }
  if (own.empty()) return below;
  return fmt::format("<tr><th class=\"mphi-text\">{}</th><td class=\"mphi-text\">{}</td></tr>\n{}",
                     path_html(path), own, below);
}

void Page::values(const Tree& tree, const std::string& path) {
  if (is_taken(tree)) return;
  const std::string rows = rows_of(tree, path, nullptr);
  if (!rows.empty()) body_ += table_html(rows, "mphi-values");
  taken_.insert(&tree);
}

void Page::inputs(const Tree& tree, const std::vector<std::string>& defaults) {
  body_ += table_html(rows_of(tree, "", &defaults), "mphi-values");
  taken_.insert(&tree);
}

const Tree* Page::take(const Tree& tree, std::string_view path) {
  const Tree* node = tree.find(path);
  if (node != nullptr) taken_.insert(node);
  return node;
}

void Page::take_arrays(const Tree& tree) {
  if (std::holds_alternative<std::vector<double>>(tree.value()) ||
      std::holds_alternative<Matrix>(tree.value())) {
    taken_.insert(&tree);
  }
  for (const Tree::Entry& entry : tree.children()) take_arrays(entry.tree);
}

std::string Page::number(double value, Dimension dimension) const {
  if (!std::isfinite(value)) return std::string(kDash);
  const double size = dimension.force == 0 ? 0.1 : std::pow(scale_.force, dimension.force);
  if (std::abs(value) < 1e-9 * size * std::pow(scale_.length, dimension.length)) return "0";
  return display_number(value / unit(dimension).scale);
}

std::string Page::cell(const Tree& tree, std::string_view path) {
  const Tree* leaf = take(tree, path);
  if (leaf == nullptr) return std::string(kDash);
  const auto* value = std::get_if<double>(&leaf->value());
  return value != nullptr ? number(*value, leaf->dimension()) : shown(*leaf);
}

std::string Page::shown(double value, Dimension dimension) const {
  return shown(Tree(value, dimension));
}

std::string Page::shown(const Tree& leaf) const { return leaf_text(leaf, false); }

DisplayUnit Page::unit(Dimension dimension) const { return display_unit(dimension, units_); }

std::string Page::html() const {
  std::string style;
  for (const char letter : kStyle) style += letter == '&' ? ".mphi-report" : std::string{letter};
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"/>\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
      "<title>{}</title>\n<style>{}</style></head>\n"
      "<body><div class=\"mphi-report\">\n{}</div></body></html>\n",
      escaped(title_), style, body_);
}

}  // namespace mphi::report
