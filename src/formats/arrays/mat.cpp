// MATLAB's MAT files, versions 5 to 7.3, through matio.
#include <matio.h>

#include <cstring>

#include "ucmf/formats/arrays/array.hpp"
#include "ucmf/hdf5/handle.hpp"

namespace ucmf::formats {
namespace {

using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

// matio reports damage to a global log, and may still return a variable.
std::string logged_problem;

// matio reads a truncated version 5 file as far as it goes, so walk its top-level elements.
void check_complete(std::string_view bytes) {
    constexpr std::size_t header_bytes = 128;
    constexpr std::size_t tag_bytes = 8;
    if (bytes.size() < header_bytes) throw InputError("it is not a MAT file, or is truncated");
    const bool is_little = bytes[126] == 'I';
    if (bytes[is_little ? 125 : 124] != 1) return;
    for (std::size_t at = header_bytes; at < bytes.size();) {
        std::string length(bytes.substr(std::min(at + 4, bytes.size()), 4));
        if (!is_little) std::ranges::reverse(length);
        at += tag_bytes + little_endian(length);
        if (at > bytes.size()) throw InputError("the MAT file is truncated");
    }
}

Array numbers(matio_types type, std::vector<Index> shape, const void* data, std::size_t count) {
    const bool real = type == MAT_T_DOUBLE || type == MAT_T_SINGLE;
    const bool sign =
        type == MAT_T_INT8 || type == MAT_T_INT16 || type == MAT_T_INT32 || type == MAT_T_INT64;
    const std::size_t size = Mat_SizeOf(type);
    std::string bytes;
    if (data != nullptr) bytes.assign(static_cast<const char*>(data), count * size);
    const char* kind = real ? "f" : sign ? "i" : "u";
    return {kind + std::to_string(size), std::move(shape), true, std::move(bytes)};
}

// Each row of a character matrix, without the blanks that pad it.
std::vector<std::string> text_rows(const matvar_t& text) {
    if (text.class_type != MAT_C_CHAR || text.rank != 2) throw InputError("expected cells of text");
    if (text.data == nullptr || text.nbytes == 0) return {""};
    const auto* data = static_cast<const char*>(text.data);
    if (text.data_type == MAT_T_UTF8 && text.dims[0] == 1) return {std::string(data, text.nbytes)};
    const std::size_t unit = text.data_size;
    const std::size_t rows = text.dims[0];
    if (rows == 0 || text.nbytes != rows * text.dims[1] * unit)
        throw InputError("cannot read this character matrix; save it as a cell array");
    const Array codes(fmt::format("u{}", unit),
                      {static_cast<Index>(rows), static_cast<Index>(text.dims[1])}, true,
                      std::string(data, text.nbytes));
    const std::vector<std::int32_t> points = codes.indices(0x110000);
    std::vector<std::string> texts =
        Array(fmt::format("U{}", text.dims[1]), {codes.rows()}, false,
              std::string(reinterpret_cast<const char*>(points.data()), 4 * points.size()))
            .texts();
    for (std::string& row : texts) row.erase(row.find_last_not_of(' ') + 1);
    return texts;
}

Variable convert(matvar_t& variable) {
    const std::vector<Index> shape(variable.dims, variable.dims + variable.rank);
    if (variable.isComplex != 0) throw InputError("expected real numbers, found complex ones");
    if (variable.class_type == MAT_C_SPARSE && variable.rank == 2 && variable.data != nullptr) {
        const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
        return compressed_matrix(
            shape[0], shape[1], true, numbers(MAT_T_UINT32, {sparse.njc}, sparse.jc, sparse.njc),
            numbers(MAT_T_UINT32, {sparse.nir}, sparse.ir, sparse.nir),
            numbers(variable.data_type, {sparse.ndata}, sparse.data, sparse.ndata));
    }
    if (variable.class_type == MAT_C_CHAR) return Array::of_texts(text_rows(variable));
    if (variable.class_type == MAT_C_CELL && variable.data != nullptr) {
        std::vector<std::string> texts;
        for (matvar_t* cell :
             std::span(static_cast<matvar_t**>(variable.data), variable.nbytes / sizeof(matvar_t*)))
            texts.push_back(cell == nullptr ? "" : text_rows(*cell).front());
        return Array::of_texts(texts);
    }
    if (variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64)
        throw InputError("expected a matrix or a cell array of text");
    const std::size_t item_bytes = std::max<std::size_t>(Mat_SizeOf(variable.data_type), 1);
    return numbers(variable.data_type, shape, variable.data, variable.nbytes / item_bytes);
}

void check_declared_size(const matvar_t& variable, Index file_bytes) {
    if (variable.class_type == MAT_C_SPARSE || variable.dims == nullptr) return;
    double values = 1;
    for (int axis = 0; axis < variable.rank; ++axis)
        values *= static_cast<double>(variable.dims[axis]);
    if (values > static_cast<double>(file_bytes * most_compression))
        throw InputError("it declares {} values, more than the file can hold", values);
}

// Runs `read`, which returns a variable or null, and turns what matio logs into an error.
MatVariable read_or_refuse(const auto& read) {
    logged_problem.clear();
    MatVariable variable(read(), Mat_VarFree);
    if (!variable || !logged_problem.empty())
        throw InputError("the MAT file is damaged ({})", in_quotes(logged_problem));
    return variable;
}

hid_t checked(hid_t status) {
    if (status < 0) throw InputError("the MAT file is damaged ({})", h5::last_reason());
    return status;
}

bool holds_characters(hid_t object) {
    if (H5Aexists(object, "MATLAB_class") <= 0) return false;
    const h5::Handle attribute(checked(H5Aopen(object, "MATLAB_class", H5P_DEFAULT)));
    const h5::Handle type(checked(H5Aget_type(attribute)));
    std::array<char, 64> name{};
    if (H5Tis_variable_str(type) != 0 || H5Aget_storage_size(attribute) >= name.size())
        return false;
    checked(H5Aread(attribute, type, name.data()));
    return std::string_view(name.data()) == "char";
}

bool holds_numbers(hid_t object) {
    if (H5Iget_type(object) != H5I_DATASET || H5Aexists(object, "MATLAB_empty") > 0) return false;
    const H5T_class_t kind = H5Tget_class(h5::Handle(checked(H5Dget_type(object))));
    return (kind == H5T_INTEGER || kind == H5T_FLOAT) && !holds_characters(object);
}

Array read_numbers(hid_t dataset, Index file_bytes) {
    const h5::Handle space(checked(H5Dget_space(dataset)));
    const Index count = checked(H5Sget_simple_extent_npoints(space));
    if (count / most_compression > file_bytes)
        throw InputError("it declares {} values, more than the file can hold", count);
    std::vector<hsize_t> sizes(checked(H5Sget_simple_extent_ndims(space)));
    H5Sget_simple_extent_dims(space, sizes.data(), nullptr);
    const bool real = H5Tget_class(h5::Handle(checked(H5Dget_type(dataset)))) == H5T_FLOAT;
    std::string bytes(8 * count, '\0');
    checked(H5Dread(dataset, real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64, H5S_ALL, H5S_ALL,
                    H5P_DEFAULT, bytes.data()));
    // HDF5 sees MATLAB's column-major array with its dimensions reversed.
    return {real ? "f8" : "i8", {sizes.rbegin(), sizes.rend()}, true, std::move(bytes)};
}

SparseMatrix read_sparse(hid_t group, Index file_bytes) {
    const h5::Handle attribute(checked(H5Aopen(group, "MATLAB_sparse", H5P_DEFAULT)));
    if (H5Sget_simple_extent_npoints(h5::Handle(checked(H5Aget_space(attribute)))) != 1)
        throw InputError("expected one row count in MATLAB_sparse");
    Index rows = 0;
    checked(H5Aread(attribute, H5T_NATIVE_INT64, &rows));
    const auto member = [&](const char* name) {
        if (H5Lexists(group, name, H5P_DEFAULT) <= 0)
            return Array("f8", {0}, false, "");  // No entries.
        return read_numbers(h5::Handle(checked(H5Dopen2(group, name, H5P_DEFAULT))), file_bytes);
    };
    const Array offsets = member("jc");
    return compressed_matrix(rows, offsets.size() - 1, true, offsets, member("ir"), member("data"));
}

// A dense or sparse real matrix from a file of version 7.3, which is HDF5; none for any other kind
// of variable. matio misreads the class names in such files when Python has written them.
std::optional<Variable> read_mat_hdf5_matrix(const std::string& path, const std::string& name,
                                             Index file_bytes) {
    const h5::Handle file(checked(H5Fopen(path.c_str(), H5F_ACC_RDONLY, h5::file_access())));
    const h5::Handle object(checked(H5Oopen(file, name.c_str(), H5P_DEFAULT)));
    if (H5Aexists(object, "MATLAB_sparse") > 0) return read_sparse(object, file_bytes);
    if (holds_numbers(object)) return read_numbers(object, file_bytes);
    return {};
}

// `bytes` are the content of the file at `path`.
Variables open_mat(const std::string& path, std::string_view bytes) {
    check_complete(bytes);
    // The message is const in newer versions of matio only.
    Mat_LogInitFunc("ucmf_mpi", [](int level, auto* message) {
        if (level <= MATIO_LOG_LEVEL_CRITICAL && logged_problem.empty())
            logged_problem.assign(message, std::strcspn(message, "\n"));
    });
    mat_t* opened = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
    if (opened == nullptr) throw InputError("it is not a MAT file, or is damaged or truncated");
    const std::shared_ptr<mat_t> mat(opened, Mat_Close);

    Variables file{.first_index = 1};
    std::size_t count = 0;
    logged_problem.clear();
    char* const* names = Mat_GetDir(opened, &count);
    for (std::size_t at = 0; names != nullptr && at < count; ++at)
        if (names[at] != nullptr) file.names.emplace_back(names[at]);
    if (file.names.empty())
        throw InputError("the MAT file has no variables, or is damaged or truncated");
    file.load = [mat, path, file_bytes = std::ssize(bytes)](const std::string& name) -> Variable {
        if (Mat_GetVersion(mat.get()) == MAT_FT_MAT73)
            if (auto matrix = read_mat_hdf5_matrix(path, name, file_bytes))
                return std::move(*matrix);
        check_declared_size(
            *read_or_refuse([&] { return Mat_VarReadInfo(mat.get(), name.c_str()); }), file_bytes);
        return convert(*read_or_refuse([&] { return Mat_VarRead(mat.get(), name.c_str()); }));
    };
    return file;
}

bool is_mat(std::string_view bytes, const Reading& /*reading*/) {
    return bytes.starts_with("MATLAB ") && bytes.find("MAT-file") <= 16;
}

}  // namespace

extern const Format mat_format{
    "mat", is_mat,
    [](FileBytes& file, Reading& reading) {
        read_variables(open_mat(PlainFile(reading.path, file).path(), file.bytes), reading);
    },
    Serves::any};

}  // namespace ucmf::formats
