// A document for the terminal, as Markdown, and its records as CSV.
#include <cctype>
#include <sstream>

#include "ucmf/core/lists.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/report/document.hpp"
#include "ucmf/results/escaping.hpp"

namespace ucmf {
namespace {

constexpr std::size_t line_length = 100;

using Grid = std::vector<std::vector<std::string>>;

std::string wrapped(const std::string& paragraph) {
    std::istringstream words(paragraph);
    std::string lines;
    std::size_t length = 0;
    for (std::string word; std::getline(words, word, ' '); lines += word) {
        const bool fits = length + 1 + character_count(word) <= line_length;
        if (!lines.empty()) lines += fits ? ' ' : '\n';
        length = character_count(word) + (fits && !lines.empty() ? length + 1 : 0);
    }
    return lines + '\n';
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
    return fmt::format("{}", fmt::join(parts, separator));
}

// The header and the rows as texts.
Grid to_grid(const Table& table, std::string (*show)(const Cell&)) {
    Grid grid{mapped(table.header, [&](const std::string& name) { return show({name}); })};
    for (const std::vector<Cell>& row : table.rows) grid.push_back(mapped(row, show));
    return grid;
}

std::string plain_cell(const Cell& cell) {
    return printable(cell.aside.empty() ? cell.text : cell.text + ' ' + cell.aside);
}

std::string plain_table(const Table& table) {
    Grid grid = to_grid(table, plain_cell);
    for (std::size_t column = 0; column < table.header.size(); ++column) {
        std::size_t width = 0;
        for (const auto& row : grid) width = std::max(width, character_count(row[column]));
        for (auto& row : grid) {
            std::string& cell = row[column];
            cell.insert(table.numeric && column > 0 ? 0 : cell.size(),
                        width - character_count(cell), ' ');
        }
    }
    std::string text = "\n" + printable(table.title) + "\n";
    for (const auto& row : grid) {
        const std::string line = "  " + joined(row, "  ");
        text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return table.caption.empty() ? text : text + wrapped(printable(table.caption));
}

std::string markdown_cell(const Cell& cell) {
    const std::string text = markdown_escaped(cell.text);
    return (cell.strong ? "**" + text + "**" : text) +
           (cell.aside.empty() ? "" : ' ' + markdown_escaped(cell.aside));
}

std::string markdown_table(const Table& table) {
    Grid grid = to_grid(table, markdown_cell);
    std::vector<std::string> rule(table.header.size(), table.numeric ? "--:" : "---");
    rule.front() = "---";
    grid.insert(grid.begin() + 1, rule);
    std::string text;
    for (const auto& row : grid) text += "| " + joined(row, " | ") + " |\n";
    return text;
}

std::string markdown_image(const Figure& figure, const std::string& file) {
    std::string address;
    for (const unsigned char byte : file) {
        const bool plain = std::isalnum(byte) != 0 || byte == '.' || byte == '-' || byte == '_';
        address += plain ? std::string(1, byte) : fmt::format("%{:02X}", byte);
    }
    return fmt::format("![{}]({})\n", markdown_escaped(figure.title), address);
}

template <class Block>
std::string markdown_section(const Block& block, const std::string& content) {
    return fmt::format("\n## {}\n\n{}{}", markdown_escaped(block.title), content,
                       block.caption.empty() ? "" : "\n" + markdown_escaped(block.caption) + "\n");
}

std::string csv_value(const Record::value_type& field) {
    const auto* number = std::get_if<double>(&field.second);
    return number != nullptr && std::isnan(*number) ? "" : CsvFields()(to_text(field.second));
}

}  // namespace

std::string to_plain_text(const Document& document) {
    std::string text;
    for (const std::string& sentence : document.finding) text += wrapped(printable(sentence));
    for (const std::string& warning : document.warnings)
        text += '\n' + wrapped("Warning: " + printable(warning));
    for (const auto& block : document.blocks)
        if (const auto* table = std::get_if<Table>(&block)) text += plain_table(*table);
    return text;
}

std::string to_markdown(const Document& document,
                        const std::function<std::string(const Figure&)>& store) {
    std::string text = fmt::format("# {}\n\n{}\n", markdown_escaped(document.title),
                                   markdown_escaped(joined(document.finding, " ")));
    for (const std::string& warning : document.warnings)
        text += fmt::format("\n> **Warning:** {}\n", markdown_escaped(warning));
    for (const auto& block : document.blocks) {
        if (const auto* table = std::get_if<Table>(&block))
            text += markdown_section(*table, markdown_table(*table));
        if (const auto* figure = std::get_if<Figure>(&block))
            text += markdown_section(*figure, markdown_image(*figure, store(*figure)));
    }
    return text;
}

std::string to_csv(const std::vector<Record>& records) {
    const auto name = [](const auto& field) { return CsvFields()(field.first); };
    std::string text = joined(mapped(records.front(), name), ",") + '\n';
    for (const Record& record : records) text += joined(mapped(record, csv_value), ",") + '\n';
    return text;
}

}  // namespace ucmf
