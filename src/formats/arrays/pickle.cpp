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

}  // namespace

Pickle::Pickle(std::string_view bytes) {
    root_ = Machine(bytes, values_).run();
}

}  // namespace ucmf::formats
