#include "ucmf/results/export.hpp"

#include <fmt/compile.h>

#include <bit>
#include <filesystem>

#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/results/node_rows.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/stored/vector_text.hpp"

namespace ucmf {
namespace {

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
        : request_(request),
          file_(request.result, result_file),
          output_(request.output),
          field_{request.verbatim},
          nodes_(file_.rows("/nodes/id")) {}

    void write(const std::string& extension) {
        if (request_.content == Export::Content::predictions)
            return has_numbers(file_) ? write_numbers() : write_predictions();
        if (request_.content == Export::Content::probabilities) return write_probabilities();
        if (request_.content == Export::Content::communities) return write_communities();
        if (extension == ".npy") return write_npy();
        if (extension == ".csv") return write_csv();
        if (extension == ".txt") return write_word2vec();
        throw InputError("--output {} should end in .npy, .csv or .txt", request_.output);
    }

    Exported commit() {
        output_.commit();
        return {nodes_, field_.guarded};
    }

private:
    void write_npy() {
        const Index dim = columns("/embeddings");
        StagedFile ids(request_.ids_output());
        output_.append(npy_header(nodes_, dim));
        for (const Range block : node_blocks(file_, dim)) {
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
        output_.append(fmt::format("{} {}\n", nodes_, columns("/embeddings")));
        write_rows<float>("/embeddings", ' ');
    }

    static std::string word2vec_id(const std::string& id) {
        if (id.empty() || id.find_first_of(" \t\n\v\f\r") != std::string::npos)
            throw InputError(
                "word2vec text cannot hold the id '{}', since white space ends an id there; "
                "export to .csv or .npy instead",
                printable(id));
        return id;
    }

    // In quotes where it would start a comment.
    std::string csv_id(const std::string& id) {
        const std::string field = field_(id);
        return field.find_first_of("#%") == 0 ? '"' + field + '"' : field;
    }

    void write_csv() {
        output_.append(csv_header_of_vectors(columns("/embeddings")) + '\n');
        write_rows<float>("/embeddings", ',');
    }

    // A line for each predicted class of a node, or one with no class.
    void write_predictions() {
        read_class_names();
        const StoredClasses stored(file_, StoredClasses::Kind::predicted);
        write_header("id,class,probability");
        for (const Range block : node_blocks(file_, std::ssize(classes_))) {
            const NodeNames names = read_node_names(file_, block);
            const Matrix probabilities = file_.read_matrix("/probabilities", block);
            const SparseRows predicted = stored.read(block);
            const std::vector<std::string> endings = line_endings(block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row) {
                for (const std::int32_t label : predicted.columns_of(row))
                    lines += fmt::format("{},{},{}{}", csv_id(names[row]), field_(classes_[label]),
                                         probabilities[row][label], endings[row]);
                if (predicted.length(row) == 0) lines += csv_id(names[row]) + ",," + endings[row];
            }
            output_.append(lines);
        }
    }

    void write_numbers() {
        file_.expect_shape("/predictions", {nodes_});
        file_.expect_shape("/intervals", {nodes_, 2});
        write_header("id,prediction,low,high");
        for (const Range block : node_blocks(file_, 2)) {
            const NodeNames names = read_node_names(file_, block);
            const std::vector<float> numbers = file_.read<float>("/predictions", block);
            const std::vector<float> ends = file_.read<float>("/intervals", block);
            const std::vector<std::string> endings = line_endings(block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row)
                lines +=
                    fmt::format("{},{},{},{}{}", csv_id(names[row]), numbers[row],
                                or_empty(ends[2 * row]), or_empty(ends[2 * row + 1]), endings[row]);
            output_.append(lines);
        }
    }

    static std::string or_empty(float number) {
        return std::isnan(number) ? "" : fmt::format("{}", number);
    }

    void write_probabilities() {
        if (has_numbers(file_))
            throw InputError("{} predicts numbers; --predictions gives them with their intervals",
                             request_.result);
        read_class_names();
        std::string header = "id";
        for (const std::string& name : classes_) header += ',' + field_(name);
        write_header(header);
        write_rows<float>("/probabilities", ',');
    }

    void write_communities() {
        if (!file_.has("/communities"))
            throw InputError("{} has no communities; train with --communities K", request_.result);
        output_.append("id,community\n");
        write_rows<Index>("/communities", ',');
    }

    Index columns(const std::string& dataset) const { return node_columns(file_, dataset); }

    void read_class_names() {
        if (!file_.has("/probabilities"))
            throw InputError("{} has no predictions, since its model was trained without labels",
                             request_.result);
        classes_ = file_.read_texts("/classes");
        if (columns("/probabilities") != std::ssize(classes_))
            file_.fail("/classes", "it does not match the predictions");
    }

    void write_header(const std::string& names) {
        if (request_.with_labels && !file_.has("/nodes/target") &&
            !StoredClasses::exist(file_, StoredClasses::Kind::known))
            throw InputError("{} holds no known labels; --with-labels needs a result of train",
                             request_.result);
        output_.append(names + (request_.with_labels ? ",label,split\n" : "\n"));
    }

    // As CSV fields.
    std::vector<std::string> known_labels(Range block) {
        if (has_numbers(file_)) {
            file_.expect_shape("/nodes/target", {nodes_});
            return mapped(file_.read<float>("/nodes/target", block), or_empty);
        }
        const SparseRows known = StoredClasses(file_, StoredClasses::Kind::known).read(block);
        return tabulate(block.size(), [&](Index row) {
            std::string labels;
            for (const std::int32_t label : known.columns_of(row))
                labels += (labels.empty() ? "" : "|") + classes_[label];
            return field_(labels);
        });
    }

    // What follows each node's predictions: its known classes and its role, if they are wanted.
    std::vector<std::string> line_endings(Range block) {
        constexpr std::array role_words{"", "train", "val", "test"};  // As --split reads them.
        std::vector<std::string> endings(block.size(), "\n");
        if (!request_.with_labels) return endings;
        const std::vector<std::string> known = known_labels(block);
        const std::vector<Role> roles = read_stored_roles(file_, block);
        for (Index row = 0; row < block.size(); ++row)
            endings[row] =
                fmt::format(",{},{}\n", known[row], role_words[static_cast<int>(roles[row])]);
        return endings;
    }

    // A line for each node: its id, then its row, in the shortest digits that read back the same.
    template <class T>
    void write_rows(const std::string& dataset, char separator) {
        const Index width = columns(dataset);
        std::array<char, 32> digits{separator};
        for (const Range block : node_blocks(file_, width)) {
            const NodeNames names = read_node_names(file_, block);
            const std::vector<T> values = file_.read<T>(dataset, block);
            const std::vector<std::string> endings = line_endings(block);
            std::string lines;
            for (Index row = 0; row < block.size(); ++row) {
                lines += separator == ',' ? csv_id(names[row]) : word2vec_id(names[row]);
                for (const T value : std::span(values).subspan(row * width, width))
                    lines.append(digits.data(),
                                 fmt::format_to(&digits[1], FMT_COMPILE("{}"), value));
                lines += endings[row];
            }
            output_.append(lines);
        }
    }

    const Export& request_;
    h5::Reader file_;
    StagedFile output_;
    CsvFields field_;
    Index nodes_;
    std::vector<std::string> classes_;
};

}  // namespace

std::string Export::ids_output() const {
    if (lower_case_extension(output) != ".npy") return "";
    return std::filesystem::path(output).replace_extension(".ids.txt").string();
}

Exported write_export(const Export& request) {
    const std::string extension = lower_case_extension(request.output);
    if (request.content != Export::Content::embeddings && extension != ".csv")
        throw InputError(
            "predictions, probabilities and communities are written as .csv, not as {}",
            request.output);
    Exporter exporter(request);
    exporter.write(extension);
    return exporter.commit();
}

}  // namespace ucmf
