#include "ucmf/results/export.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <filesystem>

#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf {
namespace {

constexpr Index values_per_block = 1 << 18;

// The shortest digits that read back as the same floats.
void append_values(std::string& text, std::span<const float> values, char separator) {
    std::array<char, 32> digits{separator};
    for (const float value : values)
        text.append(digits.data(), fmt::format_to(digits.data() + 1, FMT_COMPILE("{}"), value));
}

// NumPy's format 1.0: a magic string, a 16-bit length, and a dictionary padded to 64 bytes.
std::string npy_header(Index rows, Index columns) {
    using namespace std::string_literals;
    std::string header =
        "\x93NUMPY\x01\x00\x00\x00"s +
        fmt::format("{{'descr': '{}f4', 'fortran_order': False, 'shape': ({}, {}), }}",
                    std::endian::native == std::endian::little ? '<' : '>', rows, columns);
    header.resize(divide_up(std::ssize(header) + 1, 64) * 64, ' ');
    header.back() = '\n';
    header[8] = static_cast<char>(header.size() - 10);
    return header;
}

class Exporter {
public:
    explicit Exporter(const Export& request)
        : request_(request), file_(request.result, result_file), output_(request.output) {
        outcome_.nodes = file_.rows("/nodes/id");
    }

    void write_npy() {
        const Index dim = columns("/embeddings");
        StagedFile ids(request_.ids_output());
        output_.append(npy_header(outcome_.nodes, dim));
        for (const Range block : blocks(dim)) {
            const NodeNames names = read_node_names(file_, block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row) {
                if (names[row].find_first_of("\r\n") != std::string::npos)
                    throw InputError(
                        "the list of ids beside a .npy file cannot hold the id '{}', which has a "
                        "line break; export to .csv instead",
                        printable(names[row]));
                lines += names[row] + '\n';
            }
            ids.append(lines);
            const auto values = file_.read<float>("/embeddings", block);
            output_.append(
                {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)});
        }
        ids.commit();
    }

    void write_word2vec() {
        output_.append(fmt::format("{} {}\n", outcome_.nodes, columns("/embeddings")));
        write_vectors(' ', [](const std::string& id) {
            if (id.empty() || id.find_first_of(" \t\n\v\f\r") != std::string::npos)
                throw InputError(
                    "word2vec text cannot hold the id '{}', since white space ends an id there; "
                    "export to .csv or .npy instead",
                    printable(id));
            return id;
        });
    }

    void write_csv() {
        std::string header = "id";
        const Index dim = columns("/embeddings");
        for (Index column = 0; column < dim; ++column) header += fmt::format(",v{}", column);
        output_.append(header + '\n');
        write_vectors(',', [&](const std::string& id) { return field(id); });
    }

    // With several labels a node, a row for each predicted class, or one with no class.
    void write_predictions() {
        if (!file_.has("/probabilities"))
            throw InputError("{} has no predictions, since its model was trained without labels",
                             request_.result);
        const std::vector<std::string> classes = file_.read_texts("/classes");
        const Index count = std::ssize(classes);
        const bool several = file_.has("/predicted_labels");
        const std::string dataset = several ? "/predicted_labels" : "/predictions";
        if (columns("/probabilities") != count || columns(dataset) != (several ? count : 1))
            file_.fail("/classes", "it does not match the predictions");
        output_.append("id,class,probability\n");
        for (const Range block : blocks(count)) {
            const NodeNames names = read_node_names(file_, block);
            const Matrix probabilities = file_.read_matrix("/probabilities", block);
            const auto predicted = file_.read<std::int32_t>(dataset, block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row) {
                const std::size_t start = lines.size();
                for (Index label = 0; label < count; ++label)
                    if (several ? predicted[row * count + label] != 0 : predicted[row] == label)
                        lines += fmt::format("{},{},{}\n", field(names[row]), field(classes[label]),
                                             probabilities[row][label]);
                if (lines.size() == start) lines += field(names[row]) + ",,\n";
            }
            output_.append(lines);
        }
    }

    void write_communities() {
        if (!file_.has("/communities"))
            throw InputError("{} has no communities; train with --communities K", request_.result);
        output_.append("id,community\n");
        for (const Range block : blocks(columns("/communities"))) {
            const NodeNames names = read_node_names(file_, block);
            const auto communities = file_.read<Index>("/communities", block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row)
                lines += fmt::format("{},{}\n", field(names[row]), communities[row]);
            output_.append(lines);
        }
    }

    Exported commit() {
        output_.commit();
        return outcome_;
    }

private:
    // Of a dataset that must have a row for each node.
    Index columns(const std::string& dataset) const {
        const std::vector<Index> shape = file_.shape(dataset);
        if (shape.front() != outcome_.nodes || (shape.size() == 2 && shape.back() == 0))
            file_.fail(dataset, "it should have a row for each node");
        return shape.size() == 2 ? shape.back() : 1;
    }

    std::vector<Range> blocks(Index values_per_row) const {
        const Index rows = divide_up(values_per_block, values_per_row);
        std::vector<Range> all;
        for (Index first = 0; first < outcome_.nodes; first += rows)
            all.push_back({first, std::min(first + rows, outcome_.nodes)});
        return all;
    }

    std::string field(const std::string& text) {
        if (request_.verbatim) return csv_quoted(text);
        outcome_.guarded_texts += looks_like_formula(text);
        return csv_escaped(text);
    }

    // A line for each node: its id, then its embedding.
    void write_vectors(char separator, const auto& show_id) {
        for (const Range block : blocks(columns("/embeddings"))) {
            const NodeNames names = read_node_names(file_, block);
            const Matrix vectors = file_.read_matrix("/embeddings", block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row) {
                lines += show_id(names[row]);
                append_values(lines, vectors.row(row), separator);
                lines += '\n';
            }
            output_.append(lines);
        }
    }

    const Export& request_;
    h5::Reader file_;
    StagedFile output_;
    Exported outcome_;
};

}  // namespace

std::string Export::ids_output() const {
    if (lower_case_extension(output) != ".npy") return "";
    return std::filesystem::path(output).replace_extension(".ids.txt").string();
}

Exported write_export(const Export& request) {
    const std::string extension = lower_case_extension(request.output);
    if (request.content != Export::Content::embeddings && extension != ".csv")
        throw InputError("predictions and communities are written as .csv, not as {}",
                         request.output);
    Exporter exporter(request);
    if (request.content == Export::Content::predictions) {
        exporter.write_predictions();
    } else if (request.content == Export::Content::communities) {
        exporter.write_communities();
    } else if (extension == ".npy") {
        exporter.write_npy();
    } else if (extension == ".csv") {
        exporter.write_csv();
    } else if (extension == ".txt") {
        exporter.write_word2vec();
    } else {
        throw InputError("--output {} should end in .npy, .csv or .txt", request.output);
    }
    return exporter.commit();
}

}  // namespace ucmf
