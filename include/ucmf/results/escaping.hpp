// Users' text, made to stay text in each format that we write.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// For element content and quoted attributes, in HTML and SVG.
std::string html_escaped(std::string_view text);

/// For a table's cell, or the middle of a line.
std::string markdown_escaped(std::string_view text);

/// Whether a spreadsheet would run `text` as a formula. Signed numbers are harmless.
bool looks_like_formula(std::string_view text);
/// Whether it is that after one or more apostrophes.
bool looks_guarded(std::string_view text);

/// Makes users' texts into CSV fields, quoted where RFC 4180 asks for it, and with an apostrophe
/// before those that look like formulas, or as if they had been given one.
struct CsvFields {
    bool verbatim = false;  ///< Leave alone the texts that look like formulas.
    Index guarded = 0;      ///< Fields that were given a leading apostrophe.

    std::string operator()(std::string_view text);
};

/// The number of code points in UTF-8 text.
std::size_t character_count(std::string_view text);

}  // namespace ucmf
