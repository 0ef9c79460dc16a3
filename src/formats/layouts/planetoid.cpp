// The Planetoid files (Yang, Cohen and Salakhutdinov 2016): PREFIX.allx, PREFIX.graph and so on.
// `allx` and `ally` hold the nodes from 0. Row r of `tx` and `ty` is the node on line r of
// `test.index`. The first len(y) nodes train and the next 500 validate.
#include "ucmf/formats/layouts/layouts.hpp"

#include "ucmf/formats/arrays/pickle.hpp"

namespace ucmf::formats {
namespace {

constexpr Index validation_nodes = 500;

Index checked_node(Index node) {
    if (node < 0 || node >= most_nodes) throw InputError("{} is not a node's number", node);
    return node;
}

// Returns one more than the largest node.
Index read_neighbour_lists(const std::string& bytes, EdgeList& edges) {
    const Pickle pickle(bytes);
    const PickleValue& lists = pickle.root();
    if (lists.items.empty()) throw InputError("expected a dict of neighbour lists");
    Index nodes = 0;
    for (std::size_t at = 0; at < lists.items.size(); at += 2) {
        const Index node = checked_node(lists[at].as_integer());
        nodes = std::max(nodes, node + 1);
        for (const PickleValue* item : lists[at + 1].items) {
            const Index neighbour = checked_node(item->as_integer());
            nodes = std::max(nodes, neighbour + 1);
            edges.add(node, neighbour);
        }
        // A pickle can refer to one long list any number of times.
        if (edges.size() > std::ssize(bytes)) throw InputError("it lists more edges than it holds");
    }
    return nodes;
}

std::vector<Index> read_test_nodes(const std::string& text) {
    std::vector<Index> nodes;
    for (Tokenizer lines(text); lines.next_filled();)
        nodes.push_back(lines.integer(0, "a node", 0, most_nodes - 1));
    return nodes;
}

SparseMatrix stacked(SparseMatrix top, const SparseMatrix& bottom) {
    const Index before = top.entries();
    for (Index row = 0; row < bottom.rows(); ++row)
        top.offsets.push_back(before + bottom.offsets[row + 1]);
    top.columns.insert(top.columns.end(), bottom.columns.begin(), bottom.columns.end());
    top.values.insert(top.values.end(), bottom.values.begin(), bottom.values.end());
    return top;
}

}  // namespace

std::string planetoid_prefix(const std::string& input) {
    const auto is_prefix = [](const std::string& prefix) {
        return !find_plain_or_packed(prefix + ".allx").empty() ||
               !find_plain_or_packed(prefix + ".ally").empty();
    };
    if (!is_file_on_disk(input)) return is_prefix(input) ? input : "";
    const std::string name(unpacked_name(input));
    std::vector<std::string_view> endings(planetoid_endings.begin(), planetoid_endings.end());
    endings.emplace_back(".x");
    for (const std::string_view ending : endings) {
        if (!name.ends_with(ending)) continue;
        std::string prefix = name.substr(0, name.size() - ending.size());
        if (is_prefix(prefix)) return prefix;
    }
    return "";
}

void read_planetoid(const std::string& prefix,
                    const std::function<std::string(const char* ending)>& content_of,
                    Reading& reading) {
    GraphParts& parts = reading.parts;
    const auto matrix = [&](const char* ending) {
        return within(prefix + ending,
                      [&] { return to_sparse(Pickle(content_of(ending)).root().as_variable()); });
    };
    Index nodes = within(prefix + ".graph",
                         [&] { return read_neighbour_lists(content_of(".graph"), parts.edges); });
    const std::vector<Index> tested = within(prefix + ".test.index", [&] {
        return read_test_nodes(
            decode_text(content_of(".test.index"), reading.options.encoding, reading));
    });
    SparseMatrix all_x = matrix(".allx");
    SparseMatrix all_y = matrix(".ally");
    const SparseMatrix test_x = matrix(".tx");
    const SparseMatrix test_y = matrix(".ty");
    const Index trained = matrix(".y").rows();
    const Index leading = all_x.rows();

    within(prefix, [&] {
        if (all_y.rows() != leading || trained > leading || test_x.rows() != std::ssize(tested) ||
            test_y.rows() != test_x.rows() || all_x.width != test_x.width ||
            all_y.width != test_y.width)
            throw InputError(
                "the sizes of allx, ally, tx, ty, y and test.index do not fit together");
        RowIds rows{consecutive<Key>({0, leading})};
        rows.ids.insert(rows.ids.end(), tested.begin(), tested.end());
        for (const Index node : rows.ids) nodes = std::max(nodes, node + 1);
        check_declared_rows(nodes, parts.edges.size() + std::ssize(rows.ids));
        parts.count_nodes(0, nodes);

        parts.features = {rows, stacked(std::move(all_x), test_x)};
        parts.labels = to_labels(stacked(std::move(all_y), test_y));
        parts.labels->ids = rows.ids;
        std::vector<Role> roles(leading, Role::none);
        std::fill_n(roles.begin(), std::min(leading, trained + validation_nodes), Role::validation);
        std::fill_n(roles.begin(), trained, Role::train);
        roles.resize(rows.ids.size(), Role::test);
        parts.split = {rows, std::move(roles)};
    });
}

extern const Format planetoid_format{
    "planetoid",
    [](std::string_view, const Reading& reading) {
        return !planetoid_prefix(reading.path).empty();
    },
    [](Reading& reading) {
        std::string prefix = planetoid_prefix(reading.path);
        if (prefix.empty()) prefix = reading.path;
        const auto content_of = [&](const char* ending) {
            const std::string found = find_plain_or_packed(prefix + ending);
            return read_file(found.empty() ? prefix + ending : found).bytes;
        };
        read_planetoid(prefix, content_of, reading);
    }};

}  // namespace ucmf::formats
