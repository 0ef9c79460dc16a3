// How NumPy and SciPy describe their objects to pickle.
#include "ucmf/formats/arrays/pickle.hpp"

namespace ucmf::formats {
namespace {

using Kind = PickleValue::Kind;

bool calls(const PickleValue& value, std::initializer_list<std::string_view> names) {
    return value.kind == Kind::call && is_one_of(value.callee->text, names);
}

[[noreturn]] void unexpected(const PickleValue& value, const char* expected) {
    if (value.kind != Kind::call) throw InputError("expected {} in the pickle", expected);
    throw InputError("expected {} in the pickle, found a call of {}, which is never run", expected,
                     in_quotes(value.callee->text));
}

// Python 3 writes bytes for protocol 2 as a call that encodes a string as Latin-1.
std::string bytes_of(const PickleValue& value) {
    if (value.kind == Kind::text) return std::string(value.text);
    if (calls(value, {"bytes"})) return "";
    if (!calls(value, {"encode"})) unexpected(value, "bytes");
    const std::string_view utf8 = (*value.arguments)[0].text;
    std::string bytes;
    for (std::size_t at = 0; at < utf8.size(); ++at) {
        const auto lead = static_cast<unsigned char>(utf8[at]);
        const bool pair = lead >= 0x80 && at + 1 < utf8.size();
        bytes += static_cast<char>(pair ? lead << 6 | (utf8[++at] & 0x3f) : lead);
    }
    return bytes;
}

std::string type_of(const PickleValue& dtype) {
    if (!calls(dtype, {"dtype"}) || dtype.state == nullptr) unexpected(dtype, "a NumPy type");
    return std::string((*dtype.state)[1].text).append((*dtype.arguments)[0].text);
}

std::vector<Index> shape_of(const PickleValue& tuple) {
    return mapped(tuple.items, &PickleValue::as_integer);
}

Array array_of(const PickleValue& value) {
    if (calls(value, {"_frombuffer"})) {
        const PickleValue& given = *value.arguments;
        return {type_of(given[1]), shape_of(given[2]), given[3].text == "F", bytes_of(given[0])};
    }
    if (!calls(value, {"_reconstruct"}) || value.state == nullptr) unexpected(value, "an array");
    const PickleValue& state = *value.state;
    return {type_of(state[2]), shape_of(state[1]), state[3].as_integer() != 0, bytes_of(state[4])};
}

const PickleValue& attribute(const PickleValue& object,
                             std::initializer_list<std::string_view> names) {
    for (std::size_t at = 0; object.state != nullptr && at < object.state->items.size(); at += 2)
        if (is_one_of((*object.state)[at].text, names)) return (*object.state)[at + 1];
    throw InputError("the pickled matrix lacks '{}'", *names.begin());
}

}  // namespace

Index PickleValue::as_integer() const {
    if (kind == Kind::integer) return integer;
    if (!calls(*this, {"scalar"})) unexpected(*this, "an integer");
    return Array(type_of((*arguments)[0]), {}, false, bytes_of((*arguments)[1])).integers().front();
}

const PickleValue& PickleValue::operator[](std::size_t item) const {
    if (item >= items.size()) unexpected(*this, "a longer list");
    return *items[item];
}

Variable PickleValue::as_variable() const {
    const bool by_column = calls(*this, {"csc_matrix", "csc_array"});
    if (!by_column && !calls(*this, {"csr_matrix", "csr_array"})) return array_of(*this);
    const PickleValue& shape = attribute(*this, {"_shape", "shape"});
    return compressed_matrix(shape[0].as_integer(), shape[1].as_integer(), by_column,
                             array_of(attribute(*this, {"indptr"})),
                             array_of(attribute(*this, {"indices"})),
                             array_of(attribute(*this, {"data"})));
}

}  // namespace ucmf::formats
