// Pajek: "*Vertices n" and a line for any of them, then sections of *Edges, *Arcs, their lists, or
// a *Matrix. Nodes count from 1. In a project file, a *Partition or *Vector is a node attribute.
#include "ucmf/formats/exports/attributed_graph.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// The words for how a vertex is drawn.
bool is_drawing_key(std::string_view key) {
    return is_one_of(lower_case(key), {"s_size", "x_fact", "y_fact", "phi", "r", "q", "ic", "bc",
                                       "bw", "lc", "la", "lr", "lphi", "fos", "font", "url"});
}

class PajekReader {
public:
    PajekReader(std::string_view text, Reading& reading)
        : line_(text), lines_(std::ranges::count(text, '\n')), reading_(reading), graph_(reading) {}

    void read() {
        while (line_.next_filled()) {
            if (!line_[0].starts_with('*')) {
                read_line();
            } else if (!start_section()) {
                reading_.note("read its first network, up to line {}", line_.line() - 1);
                break;
            }
        }
        if (count_ == 0) throw InputError("it has no *Vertices line");
        for (Index node = 1; node <= count_; ++node) {
            graph_.add_node(std::to_string(node));
            if (const auto found = attributes_.find(node); found != attributes_.end())
                for (const auto& [name, value] : found->second) graph_.set_attribute(name, value);
        }
        graph_.finish({.naming_attribute = "name"});
    }

private:
    enum class Section { none, vertices, pairs, lists, matrix, values, other };

    // False at a second network.
    bool start_section() {
        const std::string word = lower_case(line_[0]);
        const Section previous = std::exchange(section_, Section::other);
        position_ = 0;
        if (word == "*network") return count_ == 0;
        if (word == "*vertices" &&
            (previous == Section::values || (previous == Section::other && count_ > 0))) {
            section_ = previous;
        } else if (word == "*vertices") {
            if (count_ > 0) return false;
            count_ = line_.integer(1, "a count of vertices", 1, most_nodes);
            check_declared_rows(count_, lines_);
            first_mode_ = plain_integer(line_[2])
                              ? line_.integer(2, "a count of first-mode vertices", 0, count_)
                              : 0;
            if (first_mode_ == count_) first_mode_ = 0;
            section_ = Section::vertices;
        } else if (word == "*partition" || word == "*vector") {
            attribute_ = line_.size() > 1 ? std::string(line_[1]) : word.substr(1);
            section_ = count_ > 0 ? Section::values : Section::none;
        } else if (!is_one_of(word, {"*permutation", "*cluster", "*hierarchy"})) {
            if (!is_one_of(word, {"*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix"}))
                line_.fail("expected a section such as *Vertices, *Edges or *Arcs, found {}",
                           in_quotes(line_[0]));
            if (count_ == 0) line_.fail("expected *Vertices before {}", in_quotes(line_[0]));
            has_arcs_ |= !word.starts_with("*edges");
            graph_.set_undirected(!has_arcs_);
            section_ = word == "*matrix"        ? Section::matrix
                       : word.ends_with("list") ? Section::lists
                                                : Section::pairs;
        }
        return true;
    }

    Index vertex(Index field) const { return line_.integer(field, "a vertex", 1, count_); }

    void add_edge(Index source, Index target, std::string_view weight) {
        graph_.add_edge(std::to_string(source), std::to_string(target));
        if (real_number(weight)) graph_.set_edge_attribute("weight", weight);
    }

    // Its number, name, place and shape, and then keys with values.
    void read_vertex() {
        auto& attributes = attributes_[vertex(0)];
        if (line_.size() > 1) attributes.emplace_back("name", line_[1]);
        Index field = 2;
        while (is_number(line_[field])) ++field;
        if (is_one_of(lower_case(line_[field]), {"ellipse", "box", "diamond", "triangle", "cross",
                                                 "empty", "house", "man", "woman"}))
            ++field;
        for (; field + 1 < line_.size(); field += 2)
            if (!is_drawing_key(line_[field]) && !line_[field].starts_with('['))
                attributes.emplace_back(line_[field], line_[field + 1]);
    }

    // With two modes, the rows are the first and the columns the second.
    void read_matrix_entries() {
        const Index columns = count_ - first_mode_;
        for (const std::string_view entry : line_.fields()) {
            const Index row = position_ / columns;
            const Index column = position_++ % columns;
            if (!is_number(entry) || row >= (first_mode_ > 0 ? first_mode_ : count_))
                line_.fail("expected a number within the matrix, found {}", in_quotes(entry));
            if (real_number(entry) != 0.0) add_edge(row + 1, first_mode_ + column + 1, entry);
        }
    }

    void read_line() {
        if (section_ == Section::none)
            line_.fail("expected *Vertices, found {}", in_quotes(line_[0]));
        if (section_ == Section::vertices) return read_vertex();
        if (section_ == Section::matrix) return read_matrix_entries();
        if (section_ == Section::pairs) {
            const Index first = line_[0].ends_with(':') ? 1 : 0;  // After a relation's number.
            add_edge(vertex(first), vertex(first + 1), line_[first + 2]);
        } else if (section_ == Section::lists) {
            for (Index field = 1; field < line_.size(); ++field)
                add_edge(vertex(0), vertex(field), "");
        } else if (section_ == Section::values) {
            if (++position_ > count_)
                line_.fail("expected only {} values, one for each vertex", count_);
            attributes_[position_].emplace_back(attribute_, line_[0]);
        }
    }

    Tokenizer line_;
    Index lines_;
    Reading& reading_;
    AttributedGraph graph_;
    Section section_ = Section::none;
    bool has_arcs_ = false;
    Index count_ = 0;
    Index first_mode_ = 0;
    Index position_ = 0;     // Within a matrix or a list of values.
    std::string attribute_;  // Of that list.
    std::map<Index, std::vector<std::pair<std::string, std::string>>> attributes_;
};

}  // namespace

extern const Format pajek_format{
    .name = "pajek",
    .read = [](std::string_view text, Reading& reading) { PajekReader(text, reading).read(); },
    .starts = "*vertices *network"};

}  // namespace ucmf::formats
