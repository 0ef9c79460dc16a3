// AnnData's .h5ad, from version 0.7 on. The cells are the nodes, obsp/connectivities has their
// edges, X their features, and a column of obs may have their classes.
#include "ucmf/formats/arrays/array.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/hdf5/reader.hpp"

namespace ucmf::formats {
namespace {

class AnnData {
public:
    explicit AnnData(const std::string& path) : file_(path) {}

    bool has(const std::string& name) const { return file_.has(name); }
    std::vector<std::string> index_of(const std::string& frame) const {
        return column(frame, file_.attribute<std::string>(frame, "_index"));
    }

    /// Empty where a value is missing.
    std::vector<std::string> column(const std::string& frame, const std::string& name) const {
        const std::string path = frame + "/" + name;
        if (encoding_of(path) == "categorical")
            return decoded(path + "/codes", path + "/categories");
        if (has(frame + "/__categories/" + name))
            return decoded(path, frame + "/__categories/" + name);
        if (!encoding_of(path).starts_with("nullable")) return spelled(path);
        std::vector<std::string> values = spelled(path + "/values");
        file_.expect_shape(path + "/mask", {std::ssize(values)});
        const std::vector<double> mask = file_.read<double>(path + "/mask");
        for (std::size_t at = 0; at < values.size(); ++at)
            if (mask[at] != 0) values[at].clear();
        return values;
    }

    /// A sparse one must have that many `columns`.
    SparseMatrix matrix(const std::string& path, Index rows, Index columns) const {
        const std::string encoding = encoding_of(path);
        if (!encoding.ends_with("_matrix")) return to_sparse(array_of<float>(path, "<f4"));
        return compressed_matrix(
            rows, columns, encoding == "csc_matrix", array_of<Index>(path + "/indptr", "<i8"),
            array_of<Index>(path + "/indices", "<i8"), array_of<float>(path + "/data", "<f4"));
    }

private:
    std::string encoding_of(const std::string& path) const {
        const NamedValues all = file_.attributes(path);
        return all.contains("encoding-type") ? to_text(all.at("encoding-type")) : "";
    }

    template <class T>
    Array array_of(const std::string& path, std::string_view type) const {
        const std::vector<T> values = file_.read<T>(path);
        return {
            type, file_.shape(path), false,
            std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T))};
    }

    std::vector<std::string> spelled(const std::string& path) const {
        if (file_.holds_text(path)) return file_.read_texts(path);
        return mapped(file_.read<double>(path), [](double value) {
            return std::isnan(value) ? "" : fmt::format("{}", value);
        });
    }

    std::vector<std::string> decoded(const std::string& codes,
                                     const std::string& categories) const {
        const std::vector<std::string> names = spelled(categories);
        return mapped(file_.read<Index>(codes), [&](Index code) {
            if (code >= std::ssize(names))
                file_.fail(codes, "it names a category that there is not");
            return code < 0 ? std::string() : names[code];
        });
    }

    h5::Reader file_;
};

// The dataset that --variables names for `part`, or else the `usual` one.
std::string dataset_for(std::string_view part, const char* usual, const InputOptions& options) {
    for (const std::string_view entry : split_list(options.variables, ","))
        if (entry.substr(0, entry.find('=')) == part)
            return fmt::format("/{}", entry.substr(entry.find('=') + 1));
    return usual;
}

void read_h5ad(FileBytes& bytes, Reading& reading) {
    const InputOptions& options = reading.options;
    GraphParts& parts = reading.parts;
    const PlainFile plain(reading.path, bytes);
    const AnnData file(plain.path());
    const std::string edges = dataset_for("adjacency", "/obsp/connectivities", options);
    if (!file.has(edges))
        throw InputError(
            "it is AnnData without a graph in {}; run scanpy.pp.neighbors and save it again, or "
            "name another with "
            "--variables adjacency=obsp/NAME",
            in_quotes(edges));
    const std::vector<std::string> cells = file.index_of("/obs");
    const Index count = std::ssize(cells);
    parts.set_adjacency(file.matrix(edges, count, count), 0);
    if (std::ssize(parts.nodes) != count)
        throw InputError("its graph has {} nodes, and obs {}", parts.nodes.size(), count);
    parts.nodes = mapped(cells, [&](const std::string& cell) { return parts.ids.key(cell); });
    reading.details.push_back("edges from " + in_quotes(edges));

    const std::string features = dataset_for("features", "/X", options);
    if (options.features.empty() && (features != "/X" || file.has(features))) {
        const std::vector<std::string> genes = file.index_of("/var");
        parts.features = {{}, file.matrix(features, count, std::ssize(genes))};
        if (!features.starts_with("/obsm") && parts.features->matrix.width == std::ssize(genes))
            parts.features->names = genes;
        reading.details.push_back("features from " + in_quotes(features));
    }
    if (!options.labels.empty() || options.no_labels) return;
    const std::string name = options.label_column.empty() && reading.earlier
                                 ? reading.earlier->class_column
                                 : options.label_column;
    if (name.empty() || !file.has("/obs/" + name)) {
        if (!options.label_column.empty() && options.features.empty())
            throw InputError("--label-column {} is no column of its obs", in_quotes(name));
        return reading.note("no column of obs was taken for the classes; --label-column names one");
    }
    LabelCollector classes;
    for (const std::string& value : file.column("/obs", name)) {
        classes.add_field(value, options.multi_label);
        classes.end_row();
    }
    parts.labels = classes.finish();
    parts.remembered.class_column = name;
    reading.details.push_back("classes from " + in_quotes(name));
}

// These are the names of attributes, which HDF5 never compresses.
bool is_h5ad(std::string_view bytes, const Reading& /*reading*/) {
    return bytes.starts_with("\x89HDF") && bytes.find("encoding-type") != npos &&
           bytes.find("column-order") != npos;
}

}  // namespace

extern const Format h5ad_format{"h5ad", is_h5ad, read_h5ad};

}  // namespace ucmf::formats
