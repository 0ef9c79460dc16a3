#include "ucmf/formats/arrays/pickle.hpp"

#include <unordered_map>

namespace ucmf::formats {
namespace {

using Kind = PickleValue::Kind;

enum class Action {
    skip,
    mark,
    none,
    truth,
    natural,
    integer,
    long_integer,
    text,
    tuple,
    extend,
    put,
    memoize,
    get,
    global,
    stack_global,
    call,
    build
};

struct Opcodes {
    std::string_view codes;
    Action action;
    int size = 0;  // The bytes of its operand, or the items that it takes from the stack.
};

constexpr int since_mark = -1;

// The comments give the names that Python's pickletools uses.
constexpr Opcodes opcodes[] = {
    {"\x80", Action::skip, 1},  // proto
    {"\x95", Action::skip, 8},  // frame
    {"(", Action::mark},
    {"N", Action::none},
    {"G", Action::none, 8},             // binfloat, which no array needs
    {"\x88\x89", Action::truth},        // newtrue, newfalse
    {"K", Action::natural, 1},          // binint1
    {"M", Action::natural, 2},          // binint2
    {"J", Action::integer, 4},          // binint
    {"\x8a", Action::long_integer, 1},  // long1
    {"UC\x8c", Action::text, 1},        // short_binstring, short_binbytes, short_binunicode
    {"TBX", Action::text, 4},           // binstring, binbytes, binunicode
    {"\x8e\x8d\x96", Action::text, 8},  // binbytes8, binunicode8, bytearray8
    {"])}\x8f", Action::tuple},         // empty_list, empty_tuple, empty_dict, empty_set
    {"\x85", Action::tuple, 1},
    {"\x86", Action::tuple, 2},
    {"\x87", Action::tuple, 3},
    {"t", Action::tuple, since_mark},
    {"a", Action::extend, 1},                // append
    {"s", Action::extend, 2},                // setitem
    {"eu\x90", Action::extend, since_mark},  // appends, setitems, additems
    {"q", Action::put, 1},                   // binput
    {"r", Action::put, 4},                   // long_binput
    {"\x94", Action::memoize},
    {"h", Action::get, 1},  // binget
    {"j", Action::get, 4},  // long_binget
    {"c", Action::global},
    {"\x93", Action::stack_global},
    {"R\x81", Action::call},  // reduce, newobj
    {"b", Action::build},
};

class Machine {
public:
    Machine(std::string_view bytes, std::deque<PickleValue>& values)
        : rest_(bytes), values_(values) {}

    const PickleValue* run() {
        if (!rest_.starts_with('\x80'))
            throw InputError("expected a pickle of protocol 2 or later");
        for (char code = 0; (code = take(1)[0]) != '.';) step(code);
        return pop();
    }

private:
    void step(char code) {
        const auto* known = std::ranges::find_if(
            opcodes, [&](const Opcodes& some) { return some.codes.find(code) != npos; });
        if (known == std::end(opcodes))
            throw InputError("the pickle has opcode {:#x}, which arrays and dicts do not need",
                             int{static_cast<unsigned char>(code)});
        const std::size_t size = known->size == since_mark ? close_mark() : known->size;
        switch (known->action) {
            case Action::skip:
                take(size);
                return;
            case Action::mark:
                return open_mark();
            case Action::none:
                take(size);
                return push({});
            case Action::truth:
                return push({Kind::integer, Index{code == '\x88'}});
            case Action::natural:
                return push({Kind::integer, static_cast<Index>(number(size))});
            case Action::integer:
                return push({Kind::integer, signed_number(size)});
            case Action::long_integer:
                return push({Kind::integer, signed_number(number(size))});
            case Action::text:
                return push({Kind::text, 0, take(number(size))});
            case Action::tuple:
                return push({Kind::sequence, 0, {}, pop_items(size)});
            case Action::extend:
                return extend(size);
            case Action::put:
                memo_[number(size)] = top();
                return;
            case Action::memoize:
                memo_.emplace(memo_.size(), top());
                return;
            case Action::get:
                return recall(number(size));
            case Action::global:
                line();
                return push({Kind::name, 0, line()});
            case Action::stack_global:
                return push({Kind::name, 0, pop_items(2)[1]->text});
            case Action::call:
                return record_call();
            case Action::build:
                return record_state();
        }
    }

    std::string_view take(std::uint64_t count) {
        if (count > rest_.size()) throw InputError("the pickle is truncated");
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }
    std::string_view line() {
        const std::string_view text = take(rest_.find('\n'));
        take(1);
        return text;
    }
    std::uint64_t number(std::uint64_t bytes) {
        if (bytes > 8) throw InputError("the pickle has an integer of over 64 bits");
        return little_endian(take(bytes));
    }
    Index signed_number(std::uint64_t bytes) {
        const std::uint64_t value = number(bytes);
        const std::uint64_t unused = (64 - 8 * bytes) % 64;
        return static_cast<Index>(value << unused) >> unused;
    }

    [[noreturn]] static void damaged() { throw InputError("the pickle is damaged"); }

    void push(PickleValue value) { stack_.push_back(&values_.emplace_back(std::move(value))); }
    PickleValue* top() const {
        if (stack_.empty()) damaged();
        return stack_.back();
    }
    const PickleValue* pop() { return pop_items(1)[0]; }
    std::vector<const PickleValue*> pop_items(std::size_t count) {
        if (count > stack_.size()) damaged();
        std::vector<const PickleValue*> items(stack_.end() - count, stack_.end());
        stack_.resize(stack_.size() - count);
        return items;
    }
    void extend(std::size_t count) {
        const std::vector<const PickleValue*> items = pop_items(count);
        top()->items.insert(top()->items.end(), items.begin(), items.end());
    }
    void open_mark() {
        if (std::ssize(marks_) == text::most_nesting)
            throw InputError("the pickle nests deeper than the limit of {}", text::most_nesting);
        marks_.push_back(stack_.size());
    }
    // The number of values since the last mark.
    std::size_t close_mark() {
        if (marks_.empty() || marks_.back() > stack_.size()) damaged();
        const std::size_t count = stack_.size() - marks_.back();
        marks_.pop_back();
        return count;
    }
    void recall(std::uint64_t slot) {
        if (!memo_.contains(slot)) damaged();
        stack_.push_back(memo_[slot]);
    }
    void record_call() {
        const std::vector<const PickleValue*> call = pop_items(2);
        push({.kind = Kind::call, .callee = call[0], .arguments = call[1]});
    }
    void record_state() {
        const PickleValue* state = pop();
        top()->state = state;
    }

    std::string_view rest_;
    std::deque<PickleValue>& values_;
    std::vector<PickleValue*> stack_;
    std::vector<std::size_t> marks_;
    std::unordered_map<std::uint64_t, PickleValue*> memo_;
};

// How NumPy and SciPy describe their objects to pickle.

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

Pickle::Pickle(std::string_view bytes) : root_(Machine(bytes, values_).run()) {}

}  // namespace ucmf::formats
