#include "ucmf/formats/arrays/pickle.hpp"

namespace ucmf::formats {
namespace {

using Kind = PickleValue::Kind;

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
    // The comments give the names that Python's pickletools uses.
    void step(char code) {
        const auto is = [code](std::string_view codes) { return codes.find(code) != npos; };
        if (is("\x80")) return skip(1);  // proto
        if (is("\x95")) return skip(8);  // frame

        if (is("G")) skip(8);           // binfloat, which no array needs
        if (is("NG")) return push({});  // none
        if (is("\x88\x89")) return push_integer(Index{is("\x88")});       // newtrue, newfalse
        if (is("K")) return push_integer(static_cast<Index>(number(1)));  // binint1
        if (is("M")) return push_integer(static_cast<Index>(number(2)));  // binint2
        if (is("J")) return push_integer(signed_number(4));               // binint
        if (is("\x8a")) return push_integer(signed_number(number(1)));    // long1
        if (is("UC\x8c")) return push_text(1);  // short_binstring, short_binbytes, short_binunicode
        if (is("TBX")) return push_text(4);     // binstring, binbytes, binunicode
        if (is("\x8e\x8d\x96")) return push_text(8);  // binbytes8, binunicode8, bytearray8

        if (is("(")) return open_mark();
        if (is("])}\x8f")) return collect(0);  // empty_list, empty_tuple, empty_dict, empty_set
        if (is("\x85\x86\x87")) return collect(code - '\x84');  // tuple1, tuple2, tuple3
        if (is("t")) return collect(close_mark());              // tuple
        if (is("a")) return extend(1);                          // append
        if (is("s")) return extend(2);                          // setitem
        if (is("eu\x90")) return extend(close_mark());          // appends, setitems, additems

        if (is("qr")) return remember(is("q") ? 1 : 4);        // binput, long_binput
        if (is("\x94")) return memoize();                      // memoize
        if (is("hj")) return recall(number(is("h") ? 1 : 4));  // binget, long_binget

        if (is("c")) return read_name();                                      // global
        if (is("\x93")) return push({Kind::name, 0, pop_items(2)[1]->text});  // stack_global
        if (is("R\x81")) return record_call();                                // reduce, newobj
        if (is("b")) return record_state();                                   // build
        throw InputError("the pickle has opcode {:#x}, which arrays and dicts do not need",
                         int{static_cast<unsigned char>(code)});
    }

    std::string_view take(std::uint64_t count) {
        if (count > rest_.size()) throw InputError("the pickle is truncated");
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }
    void skip(std::uint64_t count) { take(count); }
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
    void push_integer(Index value) { push({Kind::integer, value}); }
    void push_text(int length_bytes) { push({Kind::text, 0, take(number(length_bytes))}); }
    void collect(std::size_t count) { push({Kind::sequence, 0, {}, pop_items(count)}); }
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
    void remember(int slot_bytes) { memo_[number(slot_bytes)] = top(); }
    void memoize() { memo_.emplace(memo_.size(), top()); }
    void recall(std::uint64_t slot) {
        if (!memo_.contains(slot)) damaged();
        stack_.push_back(memo_[slot]);
    }
    void read_name() {
        line();  // Its module.
        push({Kind::name, 0, line()});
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

bool calls(const PickleValue& value, Spellings names) {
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

const PickleValue& attribute(const PickleValue& object, Spellings names) {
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
