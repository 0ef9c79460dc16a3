// A report's content, apart from its format. Every string is plain text: the writers escape it.
#pragma once

#include "ucmf/core/value.hpp"
#include "ucmf/report/plot.hpp"

namespace ucmf {

struct Cell {
    std::string text;
    std::string aside;  ///< Follows the text, less prominently.
    bool strong = false;
    std::optional<Index> colour;  ///< Ties the cell to the figures' legends.
    double heat = 0;              ///< In a heat map: how strong its colour is, from 0 to 1.
};

/// Stands for what was not measured.
inline const std::string no_value = "–";

/// A wider heat map is drawn small, with room for three digits in a cell.
constexpr Index most_columns_in_roomy_heat_map = 16;

struct Table {
    std::string title;
    std::string caption;
    std::vector<std::string> header;
    std::vector<std::vector<Cell>> rows;
    bool numeric = true;    ///< All columns but the first are aligned to the right.
    bool folded = false;    ///< On a page, it opens at a click.
    bool heat_map = false;  ///< On a page, cells are filled with their colour, and asides are tips.
};

struct Document {
    std::string title;
    std::vector<std::string> finding;  ///< Sentences; the first is the headline.
    std::vector<std::string> warnings;
    std::vector<std::variant<Table, Figure>> blocks;

    /// Inserts the figure's panels that show something, if any do.
    void add(Figure figure, std::size_t position) {
        std::erase_if(figure.panels, [](const Panel& panel) { return panel.elements.empty(); });
        if (!figure.panels.empty()) blocks.emplace(blocks.begin() + position, std::move(figure));
    }
};

/// For a terminal; without the figures.
std::string to_plain_text(const Document& document);

/// `store` saves a figure, and returns its file's name relative to the Markdown file.
std::string to_markdown(const Document& document,
                        const std::function<std::string(const Figure&)>& store);

/// One page that needs no other file, no network and no script.
std::string to_html(const Document& document);

/// A report's unrounded figures for other programs, as one row.
using Record = std::vector<std::pair<std::string, Value>>;

/// In a record: an empty field in CSV, null in JSON.
constexpr double absent = std::numeric_limits<double>::quiet_NaN();

/// There is at least one record, and all have the same names in the same order.
std::string to_csv(const std::vector<Record>& records);

}  // namespace ucmf
