#include "ucmf/text/tokenizer.hpp"

#include <cstring>

#include "ucmf/core/pulse.hpp"
#include "ucmf/text/limits.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::text {
namespace {

// More than a slice of the parallel reader, which pulses for its whole share.
constexpr Index bytes_between_pulses = 32 << 20;

// The no-break space, the zero-width space, and a byte-order mark left by joining two files.
constexpr std::string_view invisible[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF"};

bool is_visible_ascii(char byte) {
    return static_cast<signed char>(byte) > ' ';
}

// Negative unless the digits are a plain integer.
Index take_digits(const char*& at) {
    const char* first = at;
    std::uint64_t value = 0;
    for (; *at >= '0' && *at <= '9'; ++at) value = value * 10 + (*at - '0');
    const Index digits = at - first;
    return digits == 0 || digits > 19 || (*first == '0' && digits > 1) ? -1
                                                                       : static_cast<Index>(value);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view space : invisible) {
            if (text.starts_with(space)) text.remove_prefix(space.size());
            if (text.ends_with(space)) text.remove_suffix(space.size());
        }
    }
    return text;
}

std::vector<std::string_view> split_list(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> pieces;
    if (text.empty()) return pieces;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
        const std::string_view piece = text.substr(start, end - start);
        pieces.push_back(piece.size() == 1 && is_visible_ascii(piece[0]) ? piece : trimmed(piece));
        start = end + 1;
    }
    return pieces;
}

Tokenizer::Tokenizer(std::string_view text, Syntax syntax, KnownIds is_known)
    : start_(text.data()),
      next_(text.data()),
      end_(text.data() + text.size()),
      size_(std::ssize(text)),
      pulse_at_(next_ + std::min(size_, bytes_between_pulses)),
      syntax_(syntax),
      is_known_(std::move(is_known)) {}

bool Tokenizer::next() {
    fields_.clear();
    if (!unescaped_.empty()) unescaped_.clear();
    while (next_ != end_) {
        if (next_ >= pulse_at_) {
            lone_pulse(size_ - (end_ - next_), size_);
            pulse_at_ = next_ + std::min<Index>(end_ - next_, bytes_between_pulses);
        }
        start_ = next_;
        line_ = ++lines_passed_;
        const auto searched = std::min<Index>(end_ - start_, most_line_bytes + 1);
        const auto* line_end = static_cast<const char*>(std::memchr(start_, '\n', searched));
        if (line_end == nullptr)
            fail("it is longer than the limit of {} MiB", most_line_bytes >> 20);
        // Rows of numbers typed into a tab-separated file often have spaces instead.
        const bool typed = syntax_.delimiter == '\t' && *start_ >= '0' && *start_ <= '9' &&
                           std::find(start_, line_end, '\t') == line_end;
        delimiter_ = typed ? blanks : syntax_.delimiter;
        const char* first = skip_blanks(start_);
        const bool comment = is_comment(first);
        next_ = (comment ? line_end : split(first)) + 1;
        if (comment) continue;
        while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
        return true;
    }
    return false;
}

bool Tokenizer::next_filled() {
    while (next())
        if (!fields_.empty()) return true;
    return false;
}

void Tokenizer::take_integer_pairs(std::vector<Index>& values) {
    while (next_ < pulse_at_) {
        const char* at = next_;
        const Index first = take_digits(at);
        if (first < 0 || *at != syntax_.delimiter) return;
        const Index second = take_digits(++at);
        if (second < 0 || *at != '\n') return;
        values.push_back(first);
        values.push_back(second);
        next_ = at + 1;
        ++lines_passed_;
    }
}

Index Tokenizer::integer(Index column, std::string_view what, Index least, Index most) const {
    const std::string_view field = (*this)[column];
    std::optional<Index> value = plain_integer(field);
    if (!value) value = whole_number(field);
    if (value && *value >= least && *value <= most) return *value;
    fail("expected {} from {} to {}, found {}", what, least, most,
         field.empty() ? "nothing" : in_quotes(field));
}

bool Tokenizer::is_comment(const char* first) {
    if (*first != '#' && *first != '%') return false;
    const char* end = first;
    while (*end != delimiter_ && *end != '\t' && *end != '\n') ++end;
    const bool is_bare_mark = end == first + 1 && (*end == ' ' || *end == '\n');
    if (!is_bare_mark && is_known_ && is_known_({first, end})) return false;
    if (first[1] == ' ' || first[1] == '\t' || first[1] == '\n' || first[1] == *first) return true;
    if (syntax_.marks_start_ids || is_spreadsheet_error({first, end})) return false;
    ++doubtful_comments_;
    return true;
}

const char* Tokenizer::skip_blanks(const char* at) const {
    while (*at == ' ' || (*at == '\t' && delimiter_ != '\t')) ++at;
    return at;
}

// Every scan stops at \n, which the text is known to end with. Returns the line's end.
const char* Tokenizer::split(const char* at) {
    const char delimiter = delimiter_;
    const char other_delimiter = delimiter == blanks ? '\t' : delimiter;
    while (*at != '\n') {
        // Python does not quote the fields of NetworkX's dict as a table would.
        if (*at == '"' && (delimiter != blanks || size() < 3 || !fields_[2].starts_with('{'))) {
            at = read_quoted(at);
        } else {
            const char* first = at;
            while (*at != delimiter && *at != other_delimiter && *at != '\n') ++at;
            const std::string_view field(first, at - first);
            const bool clean =
                field.empty() || (is_visible_ascii(*first) && is_visible_ascii(at[-1]));
            fields_.push_back(clean ? field : trimmed(field));
            if (!clean && delimiter == blanks && fields_.back().empty()) fields_.pop_back();
        }
        if (*at != '\n') at = skip_blanks(at + 1);
    }
    return at;
}

// Returns the delimiter or line end that follows the field.
const char* Tokenizer::read_quoted(const char* at) {
    const auto ends_field = [&](const char* after) {
        if (delimiter_ == blanks) return *after == ' ' || *after == '\t' || *after == '\n';
        return *skip_blanks(after) == delimiter_ || *skip_blanks(after) == '\n';
    };
    // A path may end in a backslash. Then any later quote on the line starts a field.
    const auto could_close = [&](const char* quote) {
        const char* next = quote + 1;
        while (*next != '"' && *next != '\n') ++next;
        const std::string_view between = trimmed({quote + 1, next});
        return ends_field(quote + 1) &&
               (*next == '\n' || delimiter_ != ',' || between.ends_with(delimiter_));
    };
    const char* first = ++at;
    std::string* copy = nullptr;
    bool has_backslashes = false;
    for (;; ++at) {
        if (at == end_ || at - start_ > most_line_bytes)
            fail(
                "a quote is never closed in column {}; close it, or double a quote that is part of "
                "the text",
                size() + 1);
        // CSV doubles a quote. Spark and R's write.table put a backslash before it.
        const auto could_be_doubled = [&] {
            return at[2] == '"' && !has_backslashes && (delimiter_ == ',' || delimiter_ == ';') &&
                   !could_close(at + 2);
        };
        const bool is_escaped =
            *at == '\\' && at[1] == '"' && !could_be_doubled() && !could_close(at + 1);
        has_backslashes |= is_escaped;
        if (is_escaped || (*at == '"' && at[1] == '"')) {
            if (copy == nullptr) copy = &unescaped_.emplace_back(first, at);
            ++at;
        } else if (*at == '"') {
            break;
        }
        if (*at == '\n') ++lines_passed_;
        if (copy != nullptr) *copy += *at;
    }
    if (!ends_field(at + 1))
        fail(
            "expected column {} to end at its closing quote; double a quote that is part of the "
            "text",
            size() + 1);
    const std::string_view whole = copy != nullptr ? *copy : std::string_view(first, at - first);
    const std::string_view field = trimmed(whole);
    fields_.push_back(field.size() != whole.size() && is_known_ && is_known_(whole) ? whole
                                                                                    : field);
    return delimiter_ == blanks ? at + 1 : skip_blanks(at + 1);
}

}  // namespace ucmf::text
