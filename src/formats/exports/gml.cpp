// GML: keys with a number, a "text" or a [ list ] of further keys. The graph is the list "graph",
// with a list for each "node" and "edge". Deeper lists, such as "graphics", are passed over.
#include <charconv>

#include "ucmf/formats/exports/attributed_graph.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// What stands between & and ;. NetworkX writes all but ASCII as &#233; and the like.
std::optional<std::string> entity_text(std::string_view name) {
    constexpr std::pair<std::string_view, const char*> named[] = {
        {"amp", "&"}, {"quot", "\""}, {"lt", "<"}, {"gt", ">"}, {"apos", "'"}};
    for (const auto& [known, text] : named)
        if (name == known) return text;
    if (!name.starts_with('#')) return {};
    const bool hexadecimal = name.starts_with("#x");
    name.remove_prefix(hexadecimal ? 2 : 1);
    std::uint32_t code = 0;
    const auto parsed =
        std::from_chars(name.data(), name.data() + name.size(), code, hexadecimal ? 16 : 10);
    if (parsed.ptr != name.data() + name.size() || !is_character(code)) return {};
    return utf8_of(code);
}

std::string without_entities(std::string_view text) {
    constexpr std::size_t longest_entity = 10;
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::size_t length =
            text[at] == '&' ? text.substr(at, longest_entity).find(';') : npos;
        const std::optional<std::string> meant =
            length == npos ? std::nullopt : entity_text(text.substr(at + 1, length - 1));
        plain += meant.value_or(std::string(1, text[at]));
        if (meant) at += length;
    }
    return plain;
}

class GmlReader {
public:
    GmlReader(std::string_view text, Reading& reading)
        : text_(text), reading_(reading), graph_(reading) {
        graph_.set_undirected(true);
    }

    void read() {
        for (std::string_view key = next_token(); !key.empty(); key = next_token()) {
            if (key == "]") {
                if (open_.empty()) fail("found a ] that closes nothing");
                open_.pop_back();
                continue;
            }
            const std::string_view value = next_token();
            if (key == "[" || key[0] == '"' || value.empty() || value == "]")
                fail("expected a key and its value at " + in_quotes(key));
            if (value == "[") {
                open_list(key);
            } else {
                set(key, value[0] == '"' ? without_entities(unquoted(value)) : std::string(value));
            }
        }
        if (!open_.empty())
            fail("the list " + in_quotes(open_.back()) +
                 " is never closed; is the file truncated?");
        if (graphs_ == 0) throw InputError("it has no list named graph");
        if (graphs_ > 1) reading_.note("read the first of its {} graphs", graphs_);
        graph_.finish({.naming_attribute = "label"});
    }

private:
    [[noreturn]] void fail(const std::string& reason) const {
        throw InputError("line {}: {}", line_at(text_, std::min(at_, text_.size() - 1)), reason);
    }

    // A bracket, a text with its quotes, or a word. Empty at the end.
    std::string_view next_token() {
        while ((at_ = text_.find_first_not_of(" \t\n", at_)) != npos && text_[at_] == '#')
            at_ = text_.find('\n', at_);
        if (at_ == npos) return {};
        const std::size_t start = at_;
        if (text_[start] == '"') {
            const std::size_t end = text_.find('"', start + 1);
            if (end == npos) fail("a quote is never closed");
            at_ = end + 1;
        } else {
            at_ = std::max(text_.find_first_of(" \t\n[]\"", start), start + 1);
        }
        return text_.substr(start, at_ - start);
    }

    bool is_inside(std::string_view list) const {
        return graphs_ == 1 && open_.size() == 2 && open_[0] == "graph" && open_[1] == list;
    }

    void open_list(std::string_view key) {
        if (std::ssize(open_) == most_nesting)
            fail(fmt::format("it nests deeper than the limit of {}", most_nesting));
        if (open_.empty() && key == "graph") ++graphs_;
        open_.push_back(key);
        if (is_inside("node")) graph_.add_node();
        if (is_inside("edge")) graph_.add_edge();
        repeats_.clear();
    }

    void set(std::string_view key, const std::string& value) {
        if (graphs_ == 1 && open_.size() == 1 && key == "directed")
            graph_.set_undirected(value == "0");
        if (is_inside("edge")) {
            if (key == "source" || key == "target")
                return graph_.set_end(key == "source" ? 0 : 1, value);
            graph_.set_edge_attribute(std::string(key), value);
        } else if (is_inside("node")) {
            if (key == "id") return graph_.set_id(value);
            // A list is written as one key again and again. NetworkX marks a list of one or none.
            if (value == "_networkx_list_start" || value == "[]") return;
            const Index before = repeats_[key]++;
            graph_.set_attribute(
                before == 0 ? std::string(key) : fmt::format("{}[{}]", key, before), value);
        }
    }

    std::string_view text_;
    std::size_t at_ = 0;
    Reading& reading_;
    AttributedGraph graph_;
    std::vector<std::string_view> open_;
    std::map<std::string_view, Index> repeats_;  // Of each key in the latest list.
    Index graphs_ = 0;
};

}  // namespace

extern const Format gml_format{
    .name = "gml",
    .read = [](std::string_view text, Reading& reading) { GmlReader(text, reading).read(); },
    .starts = "graph[ creator\""};

}  // namespace ucmf::formats
