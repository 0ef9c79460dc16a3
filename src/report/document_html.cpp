// A document as one HTML page.
#include "ucmf/core/version.hpp"
#include "ucmf/report/document.hpp"
#include "ucmf/results/escaping.hpp"

namespace ucmf {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --page: #f4f6f9; --card: #fff; --ink: #1c2430; --soft: #5d6877;
        --rule: #e1e5eb; --warning: #fff4dc; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151b; --card: #1a2029; --ink: #e4e8ee; --soft: #9aa5b4; --rule: #2d3643;
          --warning: #3b3016; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 1240px; padding: clamp(12px, 3vw, 36px); color: var(--ink);
       background: var(--page); font: 15px/1.5 "Segoe UI", Roboto, system-ui, sans-serif;
       font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
header { margin-bottom: 20px; }
header p { margin: 6px 0 0; max-width: 62em; font-size: 16px; }
h1 { margin: 0; color: var(--soft); font-size: 14px; font-weight: 600; }
header .finding { font-size: clamp(18px, 2.4vw, 24px); font-weight: 600; line-height: 1.3; }
header .warning { margin-top: 14px; padding: 10px 14px; border-radius: 8px; font-size: 15px;
                  background: var(--warning); }
main { display: flex; flex-wrap: wrap; gap: 14px; }
section { flex: 1 1 100%; min-width: 0; padding: 14px clamp(12px, 2vw, 20px) 16px;
          border: 1px solid var(--rule); border-radius: 10px; background: var(--card); }
section.figure { flex: var(--panels) 1 calc(max(var(--panels), 2) * 250px + 40px); }
h2 { margin: 0 0 8px; font-size: 16px; }
h3 { margin: 0 0 2px; font-size: 13px; }
h3 small { margin-left: 4px; font-size: inherit; font-weight: 400; }
summary { cursor: pointer; }
summary h2 { display: inline; }
small, th, footer, .caption { color: var(--soft); }
footer, .caption { margin: 10px 0 0; font-size: 13px; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 6px 0 6px 18px; text-align: left; overflow-wrap: normal; }
th { font-size: 13px; font-weight: 500; vertical-align: bottom; }
td { border-top: 1px solid var(--rule); }
td small { font-size: 13px; }
tr > :first-child { padding-left: 0; white-space: nowrap; }
table.numeric { width: 100%; }
table:not([class]) :is(th, td) { padding: 6px 40px 6px 0; }
.numeric tr > :not(:first-child) { text-align: right; }
.numeric td { white-space: nowrap; }
section.roomy { flex-basis: 440px; }
table.heat { font-size: 13px; line-height: 1.2; }
.heat :is(th, td) { padding: 0; white-space: nowrap; }
.heat th { text-align: center; }
.heat th span { display: inline-block; max-height: 150px; margin-bottom: 4px; overflow: hidden;
                text-overflow: ellipsis; writing-mode: vertical-rl; transform: rotate(180deg); }
.heat td { min-width: 46px; height: 36px; padding: 0 3px; border: 1px solid var(--rule);
           text-align: center; }
.heat td:first-child { max-width: 170px; padding-right: 8px; overflow: hidden; border: 0;
                       color: var(--soft); text-align: right; text-overflow: ellipsis; }
.compact .heat :is(th, td) { font-size: 11px; }
.compact .heat td:not(:first-child) { min-width: 21px; padding: 0; }
.compact .heat td { height: 20px; }
i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 50%; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; margin-bottom: 10px; font-size: 13px; }
.panels { display: grid; gap: 14px 28px; justify-items: center;
          grid-template-columns: repeat(auto-fit, minmax(min(230px, 100%), 1fr)); }
.panels > div { width: 100%; max-width: 440px; }
svg { display: block; width: 100%; }
@media print { body { background: none; } section { break-inside: avoid; } }
</style>
)";

std::string element(std::string_view tag, std::string_view text, std::string_view classes = "") {
    if (text.empty()) return "";
    return fmt::format("<{0}{1}>{2}</{0}>", tag,
                       classes.empty() ? "" : fmt::format(R"( class="{}")", classes),
                       html_escaped(text));
}

std::string swatch(Index number) {
    return fmt::format(R"(<i style="background:{}"></i>)", colour(number));
}

std::string cell_html(const Cell& cell) {
    return fmt::format("<td>{}{} {}</td>", cell.colour ? swatch(*cell.colour) : "",
                       cell.strong ? element("b", cell.text) : html_escaped(cell.text),
                       element("small", cell.aside));
}

// The root keeps small shares visible.
std::string heat_cell_html(const Cell& cell) {
    if (!cell.colour) return "<td>" + html_escaped(cell.text) + "</td>";
    return fmt::format(R"(<td title="{}" style="background:{}{:02x}">{}</td>)",
                       html_escaped(cell.aside), colour(*cell.colour),
                       std::lround(170 * std::sqrt(cell.heat)), html_escaped(cell.text));
}

// Names that are wider than a column are turned on their side.
std::string header_html(const Table& table) {
    constexpr std::size_t widest_upright = 2;
    const bool turned = table.heat_map && std::ranges::any_of(table.header, [](const auto& name) {
                            return character_count(name) > widest_upright;
                        });
    std::string cells;
    for (const std::string& name : table.header)
        cells += "<th>" + (turned ? element("span", name) : html_escaped(name)) + "</th>";
    return cells;
}

std::string table_html(const Table& table) {
    std::string rows = "<tr>" + header_html(table);
    for (const std::vector<Cell>& row : table.rows) {
        rows += "</tr>\n<tr>";
        for (const Cell& cell : row)
            rows += table.heat_map ? heat_cell_html(cell) : cell_html(cell);
    }
    const char* numeric = table.numeric ? R"( class="numeric")" : "";
    const char* kind = table.heat_map ? R"( class="heat")" : numeric;
    return fmt::format("<div class=\"scroll\"><table{}>\n{}</tr>\n</table></div>", kind, rows);
}

std::string section(const Table& table) {
    const std::string title = element("h2", table.title);
    const std::string content = table_html(table) + element("p", table.caption, "caption");
    const bool compact = std::ssize(table.rows) > most_columns_in_roomy_heat_map;
    const char* kind = !table.heat_map ? "" : compact ? R"( class="compact")" : R"( class="roomy")";
    if (!table.folded) return fmt::format("<section{}>{}{}</section>\n", kind, title, content);
    return fmt::format("<section{}><details><summary>{}</summary>{}</details></section>\n", kind,
                       title, content);
}

std::string section(const Figure& figure) {
    std::string legend;
    for (const LegendEntry& entry : figure.legend)
        legend += fmt::format("<span>{}{}</span>", swatch(entry.colour), html_escaped(entry.name));
    if (!legend.empty()) legend = R"(<div class="legend">)" + legend + "</div>";
    std::string panels;
    for (const Panel& panel : figure.panels)
        panels += fmt::format(
            "\n"
            R"(<div><h3>{0} {1}</h3><svg viewBox="0 0 {2} {3}" role="img" aria-label="{0}">)"
            "{4}</svg></div>",
            html_escaped(panel.title), element("small", panel.subtitle), panel_width, panel.height,
            panel.elements);
    return fmt::format(
        R"(<section class="figure" style="--panels:{}">{}{}<div class="panels">{}</div>{})"
        "</section>\n",
        figure.panels.size(), element("h2", figure.title), legend, panels,
        element("p", figure.caption, "caption"));
}

}  // namespace

std::string to_html(const Document& document) {
    std::string page = fmt::format("{}{}\n<body>\n<header>{}\n", head,
                                   element("title", document.title), element("h1", document.title));
    for (std::size_t at = 0; at < document.finding.size(); ++at)
        page += element("p", document.finding[at], at == 0 ? "finding" : "") + '\n';
    for (const std::string& warning : document.warnings)
        page += element("p", "Warning: " + warning, "warning") + '\n';
    page += "</header>\n<main>\n";
    for (const auto& block : document.blocks)
        page += std::visit([](const auto& content) { return section(content); }, block);
    return page + fmt::format("</main>\n<footer>Made by ucmf_mpi {}</footer>\n</body>\n</html>\n",
                              html_escaped(program_version()));
}

}  // namespace ucmf
