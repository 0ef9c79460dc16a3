// The one tokenizer of all text readers: lines of decoded text into trimmed, unquoted fields.
#pragma once

#include "ucmf/core/error.hpp"
#include "ucmf/core/types.hpp"

namespace ucmf::text {

/// As a delimiter: any run of spaces and tabs.
constexpr char blanks = ' ';

struct Syntax {
    char delimiter = blanks;
    /// Lines that start with # or % are comments. Where ids do too, a comment needs a space next.
    bool marks_start_ids = false;
};

/// Whether a text is known to be an id, however little it looks like one.
using KnownIds = std::function<bool(std::string_view)>;

class Tokenizer {
public:
    /// `text` is from `decode_text`, so it ends with \n, and must outlive this. A known id starts
    /// no comment, and keeps the blanks inside its quotes.
    explicit Tokenizer(std::string_view text, Syntax syntax = {}, KnownIds is_known = {});
    Tokenizer(Tokenizer&&) = default;
    Tokenizer& operator=(Tokenizer&&) = default;

    /// Moves to the next line, which has no fields if it is blank. False at the end.
    bool next();
    /// Moves to the next line that has a field.
    bool next_filled();
    /// Passes coming lines that are exactly two plain integers and one delimiter, which is all of
    /// most large files, and appends their values. It may leave some to `next`.
    void take_integer_pairs(std::vector<Index>& values);

    /// Empty fields at the end of the line are left out. They last until the next move.
    std::span<const std::string_view> fields() const { return fields_; }
    Index size() const { return std::ssize(fields_); }
    /// Empty beyond the last field.
    std::string_view operator[](Index column) const {
        return column < size() ? fields_[column] : std::string_view();
    }
    /// The line's number, from 1.
    Index line() const { return line_; }
    /// The line as written.
    std::string_view whole_line() const {
        return {start_, static_cast<std::size_t>(next_ - start_ - 1)};
    }
    /// Comments so far that have no space after their mark, and so might be rows.
    Index doubtful_comments() const { return doubtful_comments_; }

    /// A whole number in a range; `what` names it in the error.
    Index integer(Index column, std::string_view what, Index least, Index most) const;

    /// Throws an InputError that names the line.
    template <class... Args>
    [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
        throw InputError("line {}: {}", line_, fmt::format(format, std::forward<Args>(args)...));
    }

private:
    bool is_comment(const char* first);
    const char* skip_blanks(const char* at) const;
    const char* read_quoted(const char* at);
    const char* split(const char* at);

    const char* start_;
    const char* next_;
    const char* end_;
    Index size_;
    const char* pulse_at_;  // At most the end.
    Syntax syntax_;
    KnownIds is_known_;
    char delimiter_ = blanks;  // Of this line.
    Index doubtful_comments_ = 0;
    Index line_ = 0;
    Index lines_passed_ = 0;
    std::vector<std::string_view> fields_;
    std::deque<std::string> unescaped_;
};

/// Without spaces, tabs and the no-break spaces that come with text pasted from the web.
std::string_view trimmed(std::string_view text);

/// The trimmed pieces of `text` between any of `separators`.
std::vector<std::string_view> split_list(std::string_view text, std::string_view separators);

}  // namespace ucmf::text
